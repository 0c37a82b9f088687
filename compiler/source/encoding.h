#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace gboml {

enum class Encoding : uint8_t { Utf8, Utf8WithMark, Utf16Little, Utf16Big, Windows1252 };

inline constexpr std::string_view byteOrderMark = "\xEF\xBB\xBF";

struct DecodedText {
    std::string text; ///< UTF-8 without a byte-order mark.
    Encoding encoding = Encoding::Utf8;
    std::string fault; ///< Why the bytes are no text; empty if they are.
};

DecodedText decodeText(std::string bytes);

/// The inverse of `decodeText`, for text that holds only characters of the decoded file and ASCII.
std::string encodeText(std::string_view text, Encoding encoding);

} // namespace gboml
