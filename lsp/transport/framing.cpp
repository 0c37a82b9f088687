#include "lsp/transport/framing.h"

#include "compiler/source/messages.h"

#include <charconv>

namespace gboml {

namespace {

constexpr size_t longestHeader = 1 << 16, longestBody = size_t{1} << 30;

std::optional<size_t> lengthIn(std::string_view header) {
    constexpr std::string_view field = "content-length:";
    // The last one counts: after a broken message, its remains stand before the next header.
    size_t at = lowered(header).rfind(field);
    at = at == std::string::npos ? at : header.find_first_not_of(" \t", at + field.size());
    size_t length = 0;
    if (at == std::string::npos ||
        std::from_chars(&header[at], header.data() + header.size(), length).ec != std::errc() || length > longestBody)
        return std::nullopt;
    return length;
}

} // namespace

std::optional<std::string> Framing::next() {
    std::string_view rest = std::string_view(input).substr(consumed);
    size_t end = rest.find("\r\n\r\n"), gap = 4;
    if (size_t bare = rest.substr(0, end).find("\n\n"); bare != std::string_view::npos) {
        end = bare;
        gap = 2;
    }
    if (end != std::string_view::npos) {
        std::optional<size_t> length = lengthIn(rest.substr(0, end));
        if (rest.size() >= end + gap + length.value_or(0)) {
            consumed += end + gap + length.value_or(0);
            return std::string(rest.substr(end + gap, length.value_or(0)));
        }
    } else if (rest.size() > 2 * longestHeader) {
        consumed += rest.size() - longestHeader;
    }
    input.erase(0, consumed);
    consumed = 0;
    return std::nullopt;
}

std::string Framing::frame(std::string_view body) {
    return ("Content-Length: " + std::to_string(body.size()) + "\r\n\r\n").append(body);
}

} // namespace gboml
