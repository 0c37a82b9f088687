#pragma once

#include "compiler/output/json_writer.h"
#include "compiler/source/source_text.h"
#include "lsp/transport/json.h"
#include "lsp/transport/uris.h"

namespace gboml {

using JsonBody = std::function<void(JsonWriter&)>;

enum class MessageType : uint8_t { Error = 1, Warning, Info };

/// The editor: what it can do, how it counts columns, and the way to it. For the main thread only.
class Client {
public:
    explicit Client(std::function<void(std::string_view)> send) : send(std::move(send)) {}

    /// `id` is JSON text, as it came. `result` writes one value, the `params` bodies the members of an object.
    void respond(const std::string& id, const JsonBody& result);
    void refuse(const std::string& id, const RpcError& error);
    void notify(std::string_view method, const JsonBody& params);
    /// Returns the request's id. The answer is not waited for.
    std::string request(std::string_view method, const JsonBody& params = {});
    void showMessage(MessageType type, std::string_view message);

    void writePosition(JsonWriter& json, const SourceText& source, uint32_t offset) const;
    /// Writes `"key": {start, end}`.
    void writeRange(JsonWriter& json, const Location& location, std::string_view key = "range") const;
    /// Writes `{uri, range}`.
    void writeLocation(JsonWriter& json, const Location& location) const;
    /// Writes `{range, newText}`.
    void writeEdit(JsonWriter& json, const Location& location, std::string_view replacement) const;
    uint32_t offsetOf(const SourceText& source, const Json& position) const;
    Span spanOf(const SourceText& source, const Json& range) const;

    /// The capabilities of one `textDocument` feature.
    Json feature(const char* name) const { return capabilities["textDocument"][name]; }

    Json capabilities;
    Json options; ///< The `initializationOptions`.
    ColumnUnit unit = ColumnUnit::Utf16;
    Uris uris;

private:
    void call(std::string_view method, const JsonBody& params, const std::string& id);

    std::function<void(std::string_view)> send;
    int64_t requests = 0;
};

} // namespace gboml
