#include "python/native/call.h"

#include "compiler/output/results/summary.h"
#include "compiler/platform/disk.h"
#include "python/native/lists.h"

#include <algorithm>

namespace gboml::python {

std::vector<double> Call::array(const nlohmann::json& position) const {
    std::span<const double> items = arrays.at(position.get<size_t>());
    return {items.begin(), items.end()};
}

Settings Call::settings() const {
    const nlohmann::json& given = arguments.at("settings");
    Settings settings = settingsFromJson(given.at("options").dump(), Path::current());
    for (const nlohmann::json& entry : given.at("set")) {
        Assignment& assignment =
            settings.set.emplace_back(Assignment{entry.at("path"), entry.value("value", "an array")});
        assignment.folder = Path::current();
        if (entry.contains("array"))
            assignment.series = std::make_shared<Series>(array(entry["array"]));
    }
    for (const nlohmann::json& entry : given.at("add"))
        settings.additions.push_back(
            {entry.at("parent"), entry.at("text"), Path(entry.value("folder", "")).canonical()});
    return settings;
}

Host Call::host() const {
    return {path("program"), Path::current(), text("solverLibrary")};
}

void Call::tell(std::string_view kind, std::string_view line) const {
    JsonWriter event;
    event.beginObject().member("kind", kind).member("text", line).endObject();
    if (listener)
        listener(event.text.c_str());
}

namespace {

constexpr std::pair<std::string_view, Operation*> operations[]{
    {"open", openModel},
    {"reopen", reopenModel},
    {"fingerprint", fingerprintModel},
    {"check", checkModel},
    {"compile", compileModel},
    {"stats", countModel},
    {"layout", describeLayout},
    {"matrix", readMatrix},
    {"names", nameMatrix},
    {"export", exportModel},
    {"solve", solve},
    {"evaluate", evaluate},
    {"explain", explain},
    {"sensitivity", differentiate},
    {"sweep", runSweep},
    {"write", writeResults},
    {"guard", guardOutput},
    {"checkSaving", checkSaving},
    {"saveRun", saveResult},
    {"runs", listSavedRuns},
    {"loadRun", loadRun},
    {"removeRun", removeSavedRun},
    {"compareRuns", compareSavedRuns},
    {"parts", readParts},
    {"series", readSeries},
    {"solver", [](Call& call) { call.reply.solver = std::make_shared<Solver>(); }},
    {"stopper", [](Call& call) { call.reply.stop.emplace(); }},
    {"version", [](Call& call) { call.json.member("version", GBOMLC_VERSION); }},
};

Operation& operationNamed(std::string_view name) {
    const auto* found = std::ranges::find(operations, name, [](const auto& entry) { return entry.first; });
    if (found == std::end(operations))
        throw std::logic_error("the library has no operation " + std::string(name));
    return *found->second;
}

std::string failure(std::string_view kind, std::string_view message, std::span<const Diagnostic> diagnostics = {}) {
    JsonWriter json;
    json.beginObject().member("failure", kind).member("message", message);
    writeDiagnostics(json, diagnostics);
    return json.endObject().text;
}

/// No exception may pass into Python's own frames.
std::string answer(const std::function<std::string()>& work) {
    try {
        return work();
    } catch (const Rejected& rejected) {
        return failure("model", rejected.context, rejected.diagnostics);
    } catch (const UsageError& error) {
        return failure("usage", error.what());
    } catch (const DiskError& error) {
        return failure("disk", error.what());
    } catch (const Interrupted&) {
        return failure("interrupted", "");
    } catch (const nlohmann::json::type_error& error) {
        std::string_view cause = error.what();
        return failure("usage",
                       "an argument is of the wrong kind: its" + std::string(cause.substr(cause.find(']') + 1)));
    } catch (const std::bad_alloc&) {
        return failure("memory", "there is not enough memory for this model");
    } catch (const std::exception& error) {
        return failure("internal", error.what());
    }
}

void adopt(Handle& all, const Handle& one) {
    all.model = one.model ? one.model : all.model;
    all.compiled = one.compiled ? one.compiled : all.compiled;
    all.solver = one.solver ? one.solver : all.solver;
    all.stop = one.stop ? one.stop : all.stop;
}

} // namespace

#ifdef _WIN32
#define GBOMLC_EXPORT extern "C" __declspec(dllexport)
#else
#define GBOMLC_EXPORT extern "C" __attribute__((visibility("default")))
#endif

/// Runs an operation. `subjects` ends in a null pointer. The caller releases the result, which is null only without
/// memory.
GBOMLC_EXPORT Handle* gbomlc_call(const char* operation, const char* arguments, const Handle* const* subjects,
                                  const double* const* arrays, const size_t* lengths, size_t count,
                                  void (*listener)(const char*)) {
    auto* reply = new (std::nothrow) Handle;
    if (reply)
        reply->json = answer([&] {
            Call call{nlohmann::json::parse(arguments), {}, listener, {}, *reply, JsonWriter()};
            for (size_t i = 0; i < count; ++i)
                call.arrays.emplace_back(arrays[i], lengths[i]);
            for (; *subjects; ++subjects)
                adopt(call.subjects, **subjects);
            call.json.beginObject();
            operationNamed(operation)(call);
            return std::move(call.json.endObject().text);
        });
    return reply;
}

GBOMLC_EXPORT const char* gbomlc_json(const Handle* handle) {
    return handle->json.c_str();
}

/// Ends the calls that have this `stopper` among their subjects. Safe on any thread.
GBOMLC_EXPORT void gbomlc_stop(Handle* handle) {
    if (handle->stop)
        handle->stop->request_stop();
}

GBOMLC_EXPORT Object* gbomlc_lists(const Interpreter* python, const double* const* arrays, const size_t* lengths,
                                   size_t count) {
    return makeLists(*python, arrays, lengths, count);
}

GBOMLC_EXPORT void gbomlc_release(Handle* handle) {
    delete handle;
}

} // namespace gboml::python
