#include "compiler/ide/formatting.h"

#include "compiler/ide/insertion.h"
#include "compiler/syntax/formatter.h"

namespace gboml {

std::optional<std::pair<Span, std::string>> formattingEdit(const ParsedFile& file, std::string_view indentStep) {
    const SourceText& source = *file.source;
    std::optional<std::string> text = format(file, indentStep);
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

std::string headingIndentation(const ParsedFile& file, uint32_t offset, SectionKind kind, std::string_view indentStep) {
    std::vector<std::string_view> open; // The nodes that still wait for their `#VARIABLES`.
    std::string_view block;
    std::optional<std::string_view> step; // Of a section below its block's heading.
    auto enter = [&](SectionKind next) {
        if (next == SectionKind::Variables && !open.empty()) {
            block = open.back();
            open.pop_back();
        }
    };
    for (const SectionPtr& section : file.sections) {
        if (file.offsetOf(*section) >= offset)
            break;
        std::string_view own = indentationAt(*file.source, file.offsetOf(*section));
        enter(section->kind);
        if (section->kind == SectionKind::Node || section->kind == SectionKind::Hyperedge)
            block = own;
        else if (section->kind > SectionKind::Hyperedge && own.starts_with(block) &&
                 startsItsLine(*file.source, file.offsetOf(*section)))
            step = own.substr(block.size());
        if (section->kind == SectionKind::Node && !section->isImport)
            open.push_back(own);
    }
    enter(kind);
    if (kind > SectionKind::Hyperedge)
        return std::string(block).append(step.value_or(indentStep));
    return kind < SectionKind::Node || open.empty() ? "" : std::string(open.back()).append(indentStep);
}

std::vector<TextEdit> indentHeading(const ParsedFile& file, uint32_t offset, bool afterLineBreak,
                                    std::string_view indentStep) {
    const SourceText& source = *file.source;
    uint32_t line = source.lineOf(offset);
    if (afterLineBreak && line == 0)
        return {};
    Span typed = source.lineSpan(afterLineBreak ? line - 1 : line);
    std::vector<Token> tokens = tokenize(typed.in(source.text));
    const Heading* heading = tokens[0].kind == TokenKind::Heading ? headingOf(tokens[0].text) : nullptr;
    if (!heading || heading->spelling != tokens[0].text)
        return {};
    std::vector<TextEdit> edits;
    auto indent = [&](uint32_t start, const std::string& wanted) {
        if (std::string_view present = indentationAt(source, start); present != wanted)
            edits.push_back({{file.source, {start, start + static_cast<uint32_t>(present.size())}}, wanted});
    };
    std::string wanted = headingIndentation(file, typed.begin, heading->kind, indentStep);
    indent(typed.begin, wanted);
    // The line below follows a heading that was moved.
    if (uint32_t below = source.lineSpan(line).begin;
        afterLineBreak && !edits.empty() && startsItsLine(source, source.lineSpan(line).end))
        indent(below, wanted.append(tokens[tokens.size() - 2].text == ";" ? "" : indentStep));
    return edits;
}

} // namespace gboml
