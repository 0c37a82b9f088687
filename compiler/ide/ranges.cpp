// Folding ranges, selection ranges and links: what follows from the shape of the text alone.

#include "compiler/ide/ranges.h"

#include "compiler/ide/occurrences.h"

#include <algorithm>

namespace gboml {

std::vector<Span> enclosingSpans(const ParsedFile& file, uint32_t offset) {
    const Section& section = file.sectionAt(offset);
    std::vector<Span> spans{{0, static_cast<uint32_t>(file.source->text.size())}};
    auto consider = [&](Span span) {
        if (!span.empty() && span.touches(offset))
            spans.push_back(span);
    };
    auto local = [&](Span span) { consider(span.shifted(file.offsetOf(section))); };
    for (const Block& block : file.blocks)
        consider(block.extent);
    local({0, section.contentEnd});
    for (const ParameterSyntax& parameter : section.parameters)
        local(parameter.span);
    for (const VariableSyntax& variable : section.variables)
        local(variable.span);
    for (const StatementSyntax& statement : section.statements) {
        local(statement.span);
        local(statement.loop.range);
    }
    for (const Loop& loop : section.loops)
        local(loop.range);
    for (const Expr& expr : section.exprs)
        local(expr.span);
    for (const Token& token : tokenize(section.text))
        if (token.kind != TokenKind::Punctuation)
            local(token.span);
    std::ranges::sort(spans, std::greater(), [](Span span) { return span.end - span.begin; });
    std::vector<Span> nested;
    for (Span span : spans)
        if (nested.empty() ||
            (span != nested.back() && span.begin >= nested.back().begin && span.end <= nested.back().end))
            nested.push_back(span);
    return nested;
}

std::vector<Fold> foldsOf(const ParsedFile& file) {
    const SourceText& source = *file.source;
    std::map<uint32_t, std::pair<uint32_t, bool>> folds; // By first line: the last, and whether it is a comment.
    auto add = [&](Span span, bool comment) {
        if (uint32_t first = source.lineOf(span.begin), last = source.lineOf(span.end); last > first)
            folds.try_emplace(first, last, comment);
    };
    for (const Block& block : file.blocks)
        add(block.extent, false);
    for (const SectionPtr& section : file.sections) {
        add(file.locate(*section, {0, section->contentEnd}).span, false);
        for (const ParameterSyntax& parameter : section->parameters)
            add(file.locate(*section, parameter.span).span, false);
    }
    Span comments;
    Scanner scanner(source.text);
    for (Token token = scanner.next(); token.kind != TokenKind::End; token = scanner.next()) {
        if (token.kind != TokenKind::Comment || !token.startsLine)
            continue;
        if (comments.empty() || source.lineOf(token.span.begin) != source.lineOf(comments.end) + 1) {
            add(comments, true);
            comments.begin = token.span.begin;
        }
        comments.end = token.span.end;
    }
    add(comments, true);
    std::vector<Fold> sorted;
    sorted.reserve(folds.size());
    for (const auto& [first, fold] : folds)
        sorted.push_back({first, fold.first, fold.second});
    return sorted;
}

std::vector<FileLink> linksIn(Snapshot& snapshot, const ParsedFile& file) {
    std::vector<FileLink> links;
    for (const SectionPtr& section : file.sections)
        for (const PathLiteral& path : pathsIn(*section))
            if (const Resolution& found = snapshot.models.project.files.resolve(section->file, path.text); found.exists)
                links.push_back({file.locate(*section, {path.span.begin + 1, path.span.end - 1}).span, found.file});
    return links;
}

} // namespace gboml
