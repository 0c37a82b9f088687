#include "compiler/output/json_writer.h"

#include <array>
#include <charconv>
#include <cmath>
#include <utility>

namespace gboml {

namespace {

constexpr auto isPlain = [] {
    std::array<bool, 256> plain{};
    for (size_t c = 0x20; c < 0x80; c++)
        plain[c] = c != '"' && c != '\\';
    return plain;
}();

/// The length of the well-formed UTF-8 sequence at the start of `text`, or zero. File names need not be UTF-8.
size_t sequenceLength(std::string_view text) {
    auto byte = [&](size_t at) { return at < text.size() ? static_cast<unsigned char>(text[at]) : 0; };
    int lead = byte(0);
    size_t length = lead >= 0xC2 && lead < 0xE0   ? 2
                    : lead >= 0xE0 && lead < 0xF0 ? 3
                    : lead >= 0xF0 && lead < 0xF5 ? 4
                                                  : 0;
    for (size_t at = 1; at < length; at++)
        if ((byte(at) & 0xC0) != 0x80)
            return 0;
    bool outside = (lead == 0xE0 && byte(1) < 0xA0) || (lead == 0xED && byte(1) >= 0xA0) ||
                   (lead == 0xF0 && byte(1) < 0x90) || (lead == 0xF4 && byte(1) >= 0x90);
    return outside ? 0 : length;
}

} // namespace

void appendNumber(std::string& out, double value, bool asFloat) {
    char digits[32];
    bool whole = std::abs(value) < 1e15 && value == static_cast<double>(static_cast<int64_t>(value));
    char* end = whole ? std::to_chars(digits, std::end(digits), static_cast<int64_t>(value)).ptr
                      : std::to_chars(digits, std::end(digits), value).ptr;
    out.append(digits, end);
    if (whole && asFloat)
        out += ".0";
}

void JsonWriter::newLine() {
    text.append("\n").append(4 * levels.size(), ' ');
}

void JsonWriter::separate(bool onNewLine) {
    constexpr size_t pieceSize = 1 << 16;
    if (sink && text.size() >= pieceSize)
        finish();
    if (std::exchange(afterKey, false) || levels.empty())
        return;
    Level& level = levels.back();
    if (level.filled)
        text += ',';
    if (level.filled && indented && !onNewLine)
        text += ' ';
    level.filled = true;
    level.tall = level.tall || onNewLine;
    if (indented && onNewLine)
        newLine();
}

JsonWriter& JsonWriter::open(char bracket) {
    separate(true);
    text += bracket;
    levels.emplace_back();
    return *this;
}

JsonWriter& JsonWriter::close(char bracket) {
    bool tall = levels.back().tall;
    levels.pop_back();
    if (indented && tall)
        newLine();
    text += bracket;
    return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
    separate(true);
    afterKey = true;
    value(name);
    text += ':';
    if (indented)
        text += ' ';
    afterKey = true;
    return *this;
}

JsonWriter& JsonWriter::value(std::string_view string) {
    separate(false);
    text += '"';
    size_t plain = 0;
    for (size_t at = 0; at < string.size(); at++) {
        auto c = static_cast<unsigned char>(string[at]);
        if (isPlain[c])
            continue;
        if (size_t length = sequenceLength(string.substr(at))) {
            at += length - 1;
            continue;
        }
        text.append(string, plain, at - plain);
        plain = at + 1;
        if (c == '"' || c == '\\' || c == '\n')
            text.append({'\\', c == '\n' ? 'n' : string[at]});
        else if (c < 0x20)
            text.append("\\u00").append({"01"[c >> 4], "0123456789abcdef"[c & 15]});
        else
            text += "\uFFFD";
    }
    text.append(string, plain) += '"';
    return *this;
}

JsonWriter& JsonWriter::value(double number, bool asFloat) {
    if (!std::isfinite(number))
        return raw(std::isnan(number) ? "null" : number > 0 ? "1e999" : "-1e999");
    separate(false);
    appendNumber(text, number, asFloat);
    return *this;
}

JsonWriter& JsonWriter::raw(std::string_view json) {
    separate(false);
    text += json;
    return *this;
}

void JsonWriter::finish() {
    sink(text);
    text.clear();
}

} // namespace gboml
