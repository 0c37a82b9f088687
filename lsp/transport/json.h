#pragma once

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace gboml {

/// Becomes the error response of the request that is being handled.
struct RpcError : std::runtime_error {
    enum Code : int {
        ParseError = -32700,
        InvalidRequest = -32600,
        MethodNotFound = -32601,
        InvalidParams = -32602,
        InternalError = -32603,
        NotInitialized = -32002,
        RequestFailed = -32803
    };

    RpcError(Code code, const std::string& message) : std::runtime_error(message), code(code) {}
    Code code;
};

/// A part of a received message. It hides the JSON library, whose header would double the build time of every feature.
/// What is absent reads as null; a value of the wrong type throws RpcError.
class Json {
public:
    /// Nothing for malformed text.
    static std::optional<Json> parse(const std::string& text);

    Json operator[](const char* key) const;
    /// The entries of an array; none for anything else.
    std::vector<Json> items() const;

    bool exists() const { return value != nullptr; }
    bool isNull() const;
    bool isObject() const;
    bool isString() const;
    bool isNumber() const;
    bool isTrue() const;
    /// Whether this is an array with that string in it.
    bool lists(std::string_view wanted) const;

    const std::string& string() const;
    std::string stringOr(const std::string& fallback) const { return isString() ? string() : fallback; }
    double number() const;
    int64_t integer() const;
    std::string dump() const;

private:
    std::shared_ptr<const void> value;
    const char* name = "value"; ///< For errors.
};

} // namespace gboml
