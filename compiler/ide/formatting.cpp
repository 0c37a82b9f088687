#include "compiler/ide/formatting.h"

#include "compiler/syntax/formatter.h"

namespace gboml {

std::optional<std::pair<Span, std::string>> formattingEdit(const ParsedFile& file) {
    const SourceText& source = *file.source;
    std::optional<std::string> text = format(file);
    if (!text || *text == source.text)
        return std::nullopt;
    // Whole lines are replaced, so that no edit parts a character or a CRLF.
    auto [head, tail] = commonEnds(source.text, *text);
    auto size = static_cast<uint32_t>(source.text.size());
    uint32_t first = source.lineOf(static_cast<uint32_t>(head > 0 ? head - 1 : 0));
    uint32_t next = source.lineOf(size - static_cast<uint32_t>(tail)) + 1;
    Span span{source.lineSpan(first).begin, next < source.lineCount() ? source.lineSpan(next).begin : size};
    return std::pair(span, text->substr(span.begin, text->size() - (size - span.end) - span.begin));
}

} // namespace gboml
