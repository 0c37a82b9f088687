#include "compiler/ide/insertion.h"

#include <fmt/core.h>

namespace gboml {

namespace {

TextEdit insertion(const ParsedFile& file, uint32_t offset, std::string text) {
    return {{file.source, {offset, offset}}, std::move(text)};
}

/// On a line of its own below the one that ends at `end`, unless more stands on that line.
TextEdit insertBelow(const ParsedFile& file, uint32_t end, std::string_view indentation, const std::string& text) {
    if (std::optional<uint32_t> lineEnd = endOfLineAfter(*file.source, end))
        return insertion(file, *lineEnd, fmt::format("{}{}{}", lineEndIn(*file.source), indentation, text));
    return insertion(file, end, " " + text);
}

} // namespace

std::string_view lineEndIn(const SourceText& source) {
    size_t at = source.text.find_first_of("\r\n");
    return at == std::string::npos || source.text[at] == '\n' ? "\n" : source.text[at + 1] == '\n' ? "\r\n" : "\r";
}

std::string_view indentationAt(const SourceText& source, uint32_t offset) {
    std::string_view line = source.lineSpan(source.lineOf(offset)).in(source.text);
    return line.substr(0, line.find_first_not_of(" \t"));
}

bool startsItsLine(const SourceText& source, uint32_t offset) {
    return source.lineSpan(source.lineOf(offset)).begin + indentationAt(source, offset).size() >= offset;
}

std::string_view indentStepIn(const ParsedFile& file) {
    for (uint32_t line = 0; line < file.source->lineCount(); line++) {
        Span span = file.source->lineSpan(line);
        if (std::string_view step = indentationAt(*file.source, span.begin);
            !step.empty() && step.size() < span.end - span.begin)
            return step[0] == '\t' ? "\t" : step.substr(0, 4);
    }
    return "    ";
}

std::optional<uint32_t> endOfLineAfter(const SourceText& source, uint32_t offset) {
    Token next = Scanner(source.text, offset).next();
    if (next.kind == TokenKind::End || next.kind == TokenKind::Comment || next.startsLine)
        return source.lineSpan(source.lineOf(offset)).end;
    return std::nullopt;
}

std::optional<Span> statementAround(const ParsedFile& file, uint32_t offset) {
    const Section& section = file.sectionAt(offset);
    std::optional<Span> found;
    auto search = [&](const auto& list) {
        for (const auto& syntax : list)
            if (Span span = file.locate(section, syntax.span).span; span.touches(offset))
                found = span;
    };
    search(section.parameters);
    search(section.variables);
    search(section.statements);
    if (Span head = file.locate(section, {0, section.importFile.span.end}).span;
        section.importFile && head.touches(offset))
        found = head;
    return found;
}

TextEdit insertAbove(const ParsedFile& file, uint32_t offset, const std::string& statement) {
    const SourceText& source = *file.source;
    if (!startsItsLine(source, offset))
        return insertion(file, offset, statement + " ");
    uint32_t line = source.lineOf(offset);
    while (line > 0 && Scanner(source.lineSpan(line - 1).in(source.text)).next().kind == TokenKind::Comment)
        line--;
    return insertion(file, source.lineSpan(line).begin,
                     fmt::format("{}{}{}", indentationAt(source, offset), statement, lineEndIn(source)));
}

TextEdit appendTo(const ParsedFile& file, const Section& section, const std::string& statement) {
    uint32_t heading = file.offsetOf(section), end = heading + section.contentEnd;
    uint32_t last = statementAround(file, end - 1).value_or(Span{heading, end}).begin;
    std::string indentation(indentationAt(*file.source, last));
    if (file.source->lineOf(last) == file.source->lineOf(heading))
        indentation += indentStepIn(file);
    return insertBelow(file, end, indentation, statement);
}

TextEdit addParameter(const ParsedFile& file, const Block* block, const std::string& definition,
                      std::optional<uint32_t> user) {
    const SourceText& source = *file.source;
    if (const Section* section = block ? block->parameters : file.globals) {
        std::optional<Span> reader =
            user && &file.sectionAt(*user) == section ? statementAround(file, *user) : std::nullopt;
        return reader ? insertAbove(file, reader->begin, definition) : appendTo(file, *section, definition);
    }
    // The new section goes before the one that follows the block's heading, or the horizon.
    const Section* above = block ? block->head : file.horizon ? file.horizon : file.sections[0].get();
    auto next = static_cast<uint32_t>(file.offsetOf(*above) + above->text.size());
    std::string_view heading = block ? "#PARAMETERS" : "#GLOBAL";
    if (!startsItsLine(source, next))
        return insertion(file, next, fmt::format("{} {} ", heading, definition));
    return insertAbove(file, next,
                       fmt::format("{}{}{}{}{}", heading, lineEndIn(source), indentationAt(source, next),
                                   indentStepIn(file), definition));
}

} // namespace gboml
