#include "lsp/transport/json.h"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace gboml {

namespace {

const nlohmann::json& treeOf(const std::shared_ptr<const void>& value) {
    static const nlohmann::json null;
    return value ? *static_cast<const nlohmann::json*>(value.get()) : null;
}

/// Writing a tree recurses, so its depth is limited.
bool isShallow(std::string_view text) {
    constexpr int deepest = 200;
    int depth = 0;
    bool inString = false;
    for (size_t at = 0; at < text.size() && depth <= deepest; at++) {
        char c = text[at];
        at += c == '\\' ? 1 : 0;
        inString = inString != (c == '"');
        depth += inString ? 0 : c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
    }
    return depth <= deepest;
}

/// Editors hold text that is not Unicode: half an emoji, or bytes of another encoding. Refusing the message would leave
/// the two sides with different documents, so each such unit becomes one other character.
std::string mended(std::string text) {
    auto surrogate = [&](size_t at, std::string_view kinds) {
        return at + 6 <= text.size() && text[at] == '\\' && text[at + 1] == 'u' && (text[at + 2] | 0x20) == 'd' &&
               kinds.find(static_cast<char>(text[at + 3] | 0x20)) != std::string_view::npos;
    };
    for (size_t at = 0; at < text.size(); at++) {
        auto lead = static_cast<unsigned char>(text[at]);
        if (surrogate(at, "89ab") && surrogate(at + 6, "cdef")) {
            at += 11;
        } else if (surrogate(at, "89abcdef")) {
            text.replace(at, 6, "\\uFFFD");
        } else if (lead == '\\') {
            at++;
        } else if (lead >= 0x80) {
            size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
            if (nlohmann::json::accept('"' + text.substr(at, length) + '"'))
                at += length - 1;
            else
                text[at] = '?';
        }
    }
    return text;
}

} // namespace

std::optional<Json> Json::parse(const std::string& text) {
    if (!isShallow(text))
        return std::nullopt;
    auto tree = std::make_shared<nlohmann::json>(nlohmann::json::parse(text, nullptr, false));
    if (tree->is_discarded())
        *tree = nlohmann::json::parse(mended(text), nullptr, false);
    if (tree->is_discarded())
        return std::nullopt;
    Json json;
    json.value = tree;
    return json;
}

Json Json::operator[](const char* key) const {
    Json part;
    part.name = key;
    if (auto found = treeOf(value).find(key); found != treeOf(value).end())
        part.value = {value, &*found};
    return part;
}

std::vector<Json> Json::items() const {
    std::vector<Json> parts;
    if (treeOf(value).is_array())
        for (const nlohmann::json& item : treeOf(value))
            parts.emplace_back().value = {value, &item};
    return parts;
}

bool Json::isNull() const {
    return treeOf(value).is_null();
}

bool Json::isObject() const {
    return treeOf(value).is_object();
}

bool Json::isString() const {
    return treeOf(value).is_string();
}

bool Json::isNumber() const {
    return treeOf(value).is_number();
}

bool Json::isTrue() const {
    return treeOf(value).is_boolean() && treeOf(value).get<bool>();
}

bool Json::lists(std::string_view wanted) const {
    return std::ranges::any_of(items(), [&](const Json& item) { return item.isString() && item.string() == wanted; });
}

const std::string& Json::string() const {
    if (!isString())
        throw RpcError(RpcError::InvalidParams, std::string("`") + name + "` must be a string");
    return treeOf(value).get_ref<const std::string&>();
}

double Json::number() const {
    if (!isNumber())
        throw RpcError(RpcError::InvalidParams, std::string("`") + name + "` must be a number");
    return treeOf(value).get<double>();
}

int64_t Json::integer() const {
    constexpr double largest = 9e15;
    return static_cast<int64_t>(std::clamp(number(), -largest, largest));
}

std::string Json::dump() const {
    return treeOf(value).dump();
}

} // namespace gboml
