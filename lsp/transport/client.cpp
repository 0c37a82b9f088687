#include "lsp/transport/client.h"

#include <algorithm>
#include <array>
#include <fmt/compile.h>

namespace gboml {

namespace {

JsonWriter envelope() {
    JsonWriter json;
    json.beginObject().member("jsonrpc", "2.0");
    return json;
}

} // namespace

void Client::respond(const std::string& id, const JsonBody& result) {
    JsonWriter json = envelope();
    size_t before = json.key("id").raw(id).key("result").text.size();
    if (result)
        result(json);
    if (json.text.size() == before)
        json.raw("null");
    send(json.endObject().text);
}

void Client::refuse(const std::string& id, const RpcError& error) {
    JsonWriter json = envelope();
    json.key("id").raw(id).key("error").beginObject().member("code", static_cast<int>(error.code));
    send(json.member("message", error.what()).endObject().endObject().text);
}

void Client::call(std::string_view method, const JsonBody& params, const std::string& id) {
    JsonWriter json = envelope();
    if (!id.empty())
        json.member("id", id);
    json.member("method", method);
    if (params) {
        params(json.key("params").beginObject());
        json.endObject();
    }
    send(json.endObject().text);
}

void Client::notify(std::string_view method, const JsonBody& params) {
    call(method, params, "");
}

std::string Client::request(std::string_view method, const JsonBody& params) {
    std::string id = "gbomlc-" + std::to_string(++requests);
    call(method, params, id);
    return id;
}

void Client::showMessage(MessageType type, std::string_view message) {
    notify("window/showMessage",
           [&](JsonWriter& json) { json.member("type", static_cast<int>(type)).member("message", message); });
}

void Client::writePosition(JsonWriter& json, const SourceText& source, uint32_t offset) const {
    Position position = source.positionOf(offset, unit);
    json.beginObject().member("line", position.line).member("character", position.column).endObject();
}

void Client::writeRange(JsonWriter& json, const Location& location, std::string_view key) const {
    // In one piece, since ranges are most of what is sent on a keystroke.
    Position start = location.source->positionOf(location.span.begin, unit);
    Position end = location.source->positionOf(location.span.end, unit);
    std::array<char, 128> text;
    json.key(key).raw({text.data(), fmt::format_to(text.data(),
                                                   FMT_COMPILE(R"({{"start":{{"line":{},"character":{}}},)"
                                                               R"("end":{{"line":{},"character":{}}}}})"),
                                                   start.line, start.column, end.line, end.column)});
}

void Client::writeLocation(JsonWriter& json, const Location& location) const {
    writeRange(json.beginObject().member("uri", uris.of(location.source->path)), location);
    json.endObject();
}

void Client::writeEdit(JsonWriter& json, const Location& location, std::string_view replacement) const {
    writeRange(json.beginObject(), location);
    json.member("newText", replacement).endObject();
}

uint32_t Client::offsetOf(const SourceText& source, const Json& position) const {
    auto part = [&](const char* key) {
        return static_cast<uint32_t>(std::clamp<int64_t>(position[key].integer(), 0, UINT32_MAX));
    };
    return source.offsetOf({part("line"), part("character")}, unit);
}

Span Client::spanOf(const SourceText& source, const Json& range) const {
    uint32_t start = offsetOf(source, range["start"]), end = offsetOf(source, range["end"]);
    return {std::min(start, end), std::max(start, end)};
}

} // namespace gboml
