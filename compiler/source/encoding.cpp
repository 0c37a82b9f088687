#include "compiler/source/encoding.h"

#include <algorithm>
#include <utf8.h>

namespace gboml {

namespace {

/// Bytes 80 to 9F; the rest of Windows-1252 is Latin-1. Unassigned bytes keep their value, so that they survive `fmt`.
constexpr std::u16string_view windowsBlock = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
static_assert(windowsBlock.size() == 32);

bool isUtf8(std::string_view bytes) {
    unsigned char all = 0;
    for (char c : bytes)
        all |= static_cast<unsigned char>(c);
    return all < 0x80 || utf8::is_valid(bytes.begin(), bytes.end());
}

DecodedText decodeUtf16(std::string_view bytes, Encoding encoding) {
    std::u16string units;
    size_t high = encoding == Encoding::Utf16Little ? 1 : 0;
    for (size_t i = 2; i + 1 < bytes.size(); i += 2)
        units += static_cast<char16_t>(static_cast<unsigned char>(bytes[i + high]) << 8 |
                                       static_cast<unsigned char>(bytes[i + 1 - high]));
    DecodedText result{{}, encoding};
    try {
        utf8::utf16to8(units.begin(), units.end(), std::back_inserter(result.text));
    } catch (const utf8::exception&) {
        result.fault = "it is damaged UTF-16";
    }
    if (bytes.size() % 2 != 0)
        result.fault = "it is UTF-16 that ends in half a character";
    return result;
}

std::string decodeWindows(std::string_view bytes) {
    std::string text;
    for (char c : bytes) {
        auto byte = static_cast<unsigned char>(c);
        utf8::append(byte >= 0x80 && byte < 0xA0 ? windowsBlock[byte - 0x80] : byte, std::back_inserter(text));
    }
    return text;
}

} // namespace

DecodedText decodeText(std::string bytes) {
    if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0"))
        return {{}, Encoding::Utf8, "it is a workbook, document or archive; save it as plain text or CSV"};
    DecodedText result;
    if (bytes.starts_with("\xFF\xFE")) {
        result = decodeUtf16(bytes, Encoding::Utf16Little);
    } else if (bytes.starts_with("\xFE\xFF")) {
        result = decodeUtf16(bytes, Encoding::Utf16Big);
    } else {
        if (bytes.starts_with(byteOrderMark)) {
            bytes.erase(0, byteOrderMark.size());
            result.encoding = Encoding::Utf8WithMark;
        }
        if (isUtf8(bytes))
            result.text = std::move(bytes);
        else
            result = {decodeWindows(bytes),
                      result.encoding == Encoding::Utf8 ? Encoding::Windows1252 : result.encoding};
    }
    if (result.text.find('\0') != std::string::npos)
        result.fault = "it is binary, UTF-32, or UTF-16 without a byte-order mark; save it as UTF-8 text";
    if (!result.fault.empty())
        result.text.clear();
    return result;
}

std::string encodeText(std::string_view text, Encoding encoding) {
    if (encoding == Encoding::Utf8 || encoding == Encoding::Utf8WithMark)
        return std::string(encoding == Encoding::Utf8 ? "" : byteOrderMark).append(text);
    std::u16string units = encoding == Encoding::Windows1252 ? u"" : u"\uFEFF";
    utf8::utf8to16(text.begin(), text.end(), std::back_inserter(units));
    std::string bytes;
    for (char16_t unit : units) {
        auto low = static_cast<char>(unit & 0xFF), high = static_cast<char>(unit >> 8);
        if (encoding == Encoding::Windows1252)
            bytes += unit < 0x100 ? low : static_cast<char>(0x80 + windowsBlock.find(unit));
        else if (encoding == Encoding::Utf16Little)
            bytes.append({low, high});
        else
            bytes.append({high, low});
    }
    return bytes;
}

} // namespace gboml
