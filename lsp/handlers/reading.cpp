// The requests that annotate a document.

#include "compiler/ide/hints.h"
#include "compiler/ide/hover.h"
#include "compiler/ide/ranges.h"
#include "compiler/ide/semantic_tokens.h"
#include "compiler/ide/signature.h"
#include "lsp/handlers/features.h"

namespace gboml {

void hover(Session& session, const Json& params, JsonWriter& result) {
    std::optional<Cursor> cursor = session.cursorOf(params);
    bool markdown = session.client.feature("hover")["contentFormat"].lists("markdown");
    std::optional<HoverText> found = cursor ? hoverAt(session, *cursor, markdown) : std::nullopt;
    if (!found)
        return;
    result.beginObject().key("contents").beginObject().member("kind", markdown ? "markdown" : "plaintext");
    session.client.writeRange(result.member("value", found->text).endObject(), found->subject);
    result.endObject();
}

void signatureHelp(Session& session, const Json& params, JsonWriter& result) {
    std::optional<Cursor> cursor = session.cursorOf(params);
    std::optional<Signature> signature = cursor ? signatureAt(session, *cursor) : std::nullopt;
    if (!signature)
        return;
    std::string_view label = signature->label;
    bool offsets =
        session.client.feature("signatureHelp")["signatureInformation"]["parameterInformation"]["labelOffsetSupport"]
            .isTrue();
    auto document = [&](std::string text) {
        std::erase(text, '`');
        result.member("documentation", text);
    };
    result.beginObject().key("signatures").beginArray().beginObject().member("label", label);
    document(signature->documentation);
    result.key("parameters").beginArray();
    for (const auto& [span, documentation] : signature->parts) {
        result.beginObject().key("label");
        auto column = [&](uint32_t offset) { return widthOf(label.substr(0, offset), session.client.unit); };
        if (offsets)
            result.beginArray().value(column(span.begin)).value(column(span.end)).endArray();
        else
            result.value(span.in(label));
        document(documentation);
        result.endObject();
    }
    result.endArray().endObject().endArray().member("activeSignature", 0);
    result.member("activeParameter", signature->active.value_or(signature->parts.size())).endObject();
}

void inlayHints(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    if (!file)
        return;
    result.beginArray();
    for (const InlayHint& hint :
         inlayHintsIn(session, file, session.client.spanOf(*file->source, params["range"]), session.hintDetail)) {
        session.client.writePosition(result.beginObject().key("position"), *file->source, hint.offset);
        result.member("label", hint.label).member("paddingLeft", true).endObject();
    }
    result.endArray();
}

void codeLenses(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    if (!file)
        return;
    result.beginArray();
    for (const CodeLens& lens : codeLensesOf(session, file)) {
        session.client.writeRange(result.beginObject(), {file->source, lens.span});
        result.key("command").beginObject().member("title", lens.title);
        result.member("command", lens.solves ? "gboml.solve" : "");
        if (lens.solves) {
            result.key("arguments").beginArray().beginObject().member("uri", params["textDocument"]["uri"].string());
            result.endObject().endArray();
        }
        result.endObject().endObject();
    }
    result.endArray();
}

/// The types are in the order of TokenRole.
void writeSemanticLegend(JsonWriter& json) {
    json.raw(
        R"({"tokenTypes":["keyword","comment","string","number","operator","function","namespace","class","parameter",)"
        R"("variable","property","enumMember"],"tokenModifiers":["declaration","readonly","defaultLibrary"]})");
}

void semanticTokens(Session& session, const Json& params, JsonWriter& result) {
    constexpr int declaration = 1, readonly = 2, defaultLibrary = 4;
    ParsedPtr file = session.parsedOf(params);
    if (!file)
        return;
    const SourceText& source = *file->source;
    ColumnUnit unit = session.client.unit;
    Span range = params["range"].isNull() ? Span{0, UINT32_MAX} : session.client.spanOf(source, params["range"]);
    uint32_t previous = 0, previousLine = 0;
    result.beginObject().key("data").beginArray();
    for (const SemanticToken& token : semanticTokensIn(session, *file, range)) {
        uint32_t line = source.lineOf(token.span.begin);
        uint32_t from = line == previousLine ? previous : source.lineSpan(line).begin;
        result.value(line - previousLine).value(widthOf(Span{from, token.span.begin}.in(source.text), unit));
        result.value(widthOf(token.span.in(source.text), unit)).value(static_cast<int>(token.role));
        result.value((token.declares ? declaration : 0) | (token.role == TokenRole::Parameter ? readonly : 0) |
                     (token.builtIn ? defaultLibrary : 0));
        previous = token.span.begin;
        previousLine = line;
    }
    result.endArray().endObject();
}

void foldingRanges(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    if (!file)
        return;
    result.beginArray();
    for (const Fold& fold : foldsOf(*file)) {
        result.beginObject().member("startLine", fold.firstLine).member("endLine", fold.lastLine);
        if (fold.isComment)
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
    for (const FileLink& link : linksIn(session, *file)) {
        session.client.writeRange(result.beginObject(), {file->source, link.span});
        result.member("target", session.client.uris.of(session.models.project.files.pathOf(link.target))).endObject();
    }
    result.endArray();
}

} // namespace gboml
