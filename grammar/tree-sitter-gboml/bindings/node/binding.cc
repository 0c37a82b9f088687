#include <napi.h>

struct TSLanguage;
extern "C" TSLanguage* tree_sitter_gboml();

// The package `tree-sitter` knows a language by this tag.
static const napi_type_tag languageTag = {0x8AF2E5212AD58ABF, 0xD5006CAD83ABBA16};

static Napi::Object initialise(Napi::Env env, Napi::Object exports) {
    auto language = Napi::External<TSLanguage>::New(env, tree_sitter_gboml());
    language.TypeTag(&languageTag);
    exports["name"] = Napi::String::New(env, "gboml");
    exports["language"] = language;
    return exports;
}

NODE_API_MODULE(tree_sitter_gboml_binding, initialise)
