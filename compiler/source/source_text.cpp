#include "compiler/source/source_text.h"

#include <algorithm>
#include <cassert>
#include <cstring>

namespace gboml {

namespace {

uint32_t width(char byte, ColumnUnit unit) {
    if (unit == ColumnUnit::Bytes)
        return 1;
    if ((byte & 0xC0) == 0x80)
        return 0;
    return unit == ColumnUnit::Utf16 && (byte & 0xF8) == 0xF0 ? 2 : 1;
}

} // namespace

uint32_t widthOf(std::string_view text, ColumnUnit unit) {
    uint32_t total = 0;
    for (char byte : text)
        total += width(byte, unit);
    return total;
}

SourceText::SourceText(FileId file, Path path, std::string text, Encoding encoding)
    : file(file), path(std::move(path)), text(std::move(text)), encoding(encoding), lineStarts{0} {
    findLines(0, this->text.size());
}

void SourceText::findLines(size_t from, size_t to) {
    for (size_t i = from; i < to; i++)
        if (text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n'))
            lineStarts.push_back(static_cast<uint32_t>(i + 1));
}

SourcePtr SourceText::edited(Span span, std::string_view replacement) const {
    assert(span.begin <= span.end && span.end <= text.size());
    auto next = std::make_shared<SourceText>(file, path, "", encoding);
    next->text.reserve(text.size() + replacement.size());
    next->text.append(text, 0, span.begin).append(replacement).append(text, span.end);
    // The byte before the edit is read again, since the edit may join or part a CR and an LF.
    uint32_t from = span.begin > 0 ? span.begin - 1 : 0;
    next->lineStarts.reserve(lineStarts.size() + 1);
    next->lineStarts.assign(lineStarts.begin(), std::ranges::upper_bound(lineStarts, from));
    next->findLines(from, span.begin + replacement.size());
    size_t kept = next->lineStarts.size();
    next->lineStarts.insert(next->lineStarts.end(), std::ranges::upper_bound(lineStarts, span.end), lineStarts.end());
    auto shift = static_cast<uint32_t>(next->text.size() - text.size());
    for (size_t i = kept; i < next->lineStarts.size(); i++)
        next->lineStarts[i] += shift;
    return next;
}

uint32_t SourceText::lineOf(uint32_t offset) const {
    return static_cast<uint32_t>(std::ranges::upper_bound(lineStarts, offset) - lineStarts.begin() - 1);
}

Span SourceText::lineSpan(uint32_t line) const {
    assert(line < lineCount());
    Span span{lineStarts[line], line + 1 < lineCount() ? lineStarts[line + 1] : static_cast<uint32_t>(text.size())};
    while (span.end > span.begin && (text[span.end - 1] == '\n' || text[span.end - 1] == '\r'))
        span.end--;
    return span;
}

Position SourceText::positionOf(uint32_t offset, ColumnUnit unit) const {
    offset = std::min(offset, static_cast<uint32_t>(text.size()));
    uint32_t line = lineOf(offset);
    return {line, widthOf(Span{lineStarts[line], offset}.in(text), unit)};
}

uint32_t SourceText::offsetOf(Position position, ColumnUnit unit) const {
    if (position.line >= lineCount())
        return static_cast<uint32_t>(text.size());
    Span line = lineSpan(position.line);
    uint32_t offset = line.begin;
    for (uint32_t column = 0; offset < line.end && (column < position.column || (text[offset] & 0xC0) == 0x80);)
        column += width(text[offset++], unit);
    return offset;
}

std::string Location::brief() const {
    return std::string(source->path.name()) + ":" + std::to_string(line());
}

std::pair<size_t, size_t> commonEnds(std::string_view a, std::string_view b) {
    constexpr size_t chunk = 512;
    size_t shorter = std::min(a.size(), b.size()), head = 0, tail = 0;
    while (head + chunk <= shorter && std::memcmp(&a[head], &b[head], chunk) == 0)
        head += chunk;
    while (head < shorter && a[head] == b[head])
        head++;
    while (head + tail + chunk <= shorter &&
           std::memcmp(&a[a.size() - tail - chunk], &b[b.size() - tail - chunk], chunk) == 0)
        tail += chunk;
    while (head + tail < shorter && a[a.size() - tail - 1] == b[b.size() - tail - 1])
        tail++;
    return {head, tail};
}

} // namespace gboml
