// Folding ranges, selection ranges and links: what follows from the shape of the text alone.

#include "lsp/handlers/features.h"
#include "lsp/handlers/occurrences.h"

#include <algorithm>

namespace gboml {

namespace {

/// The spans around an offset, outermost first.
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

} // namespace

void foldingRanges(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    if (!file)
        return;
    const SourceText& source = *file->source;
    std::map<uint32_t, std::pair<uint32_t, bool>> folds; // By first line: the last, and whether it is a comment.
    auto add = [&](Span span, bool comment) {
        if (uint32_t first = source.lineOf(span.begin), last = source.lineOf(span.end); last > first)
            folds.try_emplace(first, last, comment);
    };
    for (const Block& block : file->blocks)
        add(block.extent, false);
    for (const SectionPtr& section : file->sections) {
        add(file->locate(*section, {0, section->contentEnd}).span, false);
        for (const ParameterSyntax& parameter : section->parameters)
            add(file->locate(*section, parameter.span).span, false);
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
    result.beginArray();
    for (const auto& [first, fold] : folds) {
        result.beginObject().member("startLine", first).member("endLine", fold.first);
        if (fold.second)
            result.member("kind", "comment");
        result.endObject();
    }
    result.endArray();
}

void selectionRanges(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    if (!file)
        return;
    result.beginArray();
    for (const Json& position : params["positions"].items()) {
        std::vector<Span> spans = enclosingSpans(*file, session.client.offsetOf(*file->source, position));
        for (size_t i = spans.size(); i-- > 0;) {
            session.client.writeRange(result.beginObject(), {file->source, spans[i]});
            if (i > 0)
                result.key("parent");
        }
        for (size_t i = 0; i < spans.size(); i++)
            result.endObject();
    }
    result.endArray();
}

void documentLinks(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    if (!file)
        return;
    result.beginArray();
    for (const SectionPtr& section : file->sections)
        for (const PathLiteral& path : pathsIn(*section))
            if (const Resolution& found = session.models.project.files.resolve(section->file, path.text);
                found.exists) {
                session.client.writeRange(result.beginObject(),
                                          file->locate(*section, {path.span.begin + 1, path.span.end - 1}));
                result.member("target", session.client.uris.of(found.path)).endObject();
            }
    result.endArray();
}

} // namespace gboml
