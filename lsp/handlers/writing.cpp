// The requests that change text.

#include "compiler/ide/completion.h"
#include "compiler/ide/fixes.h"
#include "compiler/ide/formatting.h"
#include "compiler/ide/rename.h"
#include "lsp/handlers/features.h"

#include <fmt/core.h>

namespace gboml {

namespace {

/// A client that does not list its kinds knows only those of the protocol's first version.
int protocolKind(CompletionKind kind, bool allKinds) {
    constexpr int value = 12, file = 17, folder = 19, constant = 21;
    switch (kind) {
    case CompletionKind::Variable: return 6;
    case CompletionKind::Block: return 7;   // Class
    case CompletionKind::Globals: return 9; // Module
    case CompletionKind::Keyword: return 14;
    case CompletionKind::Snippet: return 15;
    case CompletionKind::File: return file;
    case CompletionKind::Folder: return allKinds ? folder : file;
    default: return allKinds ? constant : value;
    }
}

bool isWanted(const Json& params, std::string_view kind) {
    return params["context"]["only"].isNull() || params["context"]["only"].lists(kind);
}

void writeFix(const Client& client, const Diagnostic& diagnostic, const Fix& fix, JsonWriter& result) {
    result.beginObject().member("title", fix.title).member("kind", "quickfix");
    if (client.feature("codeAction")["isPreferredSupport"].isTrue())
        result.member("isPreferred", true);
    writeDiagnostic(client, result.key("diagnostics").beginArray(), diagnostic);
    result.endArray().key("edit").beginObject().key("changes").beginObject();
    client.writeEdit(result.key(client.uris.of(fix.edits[0].location.source->path)).beginArray(), fix.edits[0].location,
                     fix.edits[0].replacement);
    result.endArray().endObject().endObject().endObject();
}

void writeCommand(const Json& params, bool literal, std::string_view title, std::string_view command,
                  JsonWriter& result) {
    if (literal)
        result.beginObject().member("title", title).member("kind", "source").key("command");
    result.beginObject().member("title", title).member("command", command).key("arguments").beginArray().beginObject();
    result.member("uri", params["textDocument"]["uri"].string()).endObject().endArray().endObject();
    if (literal)
        result.endObject();
}

template <class Rename>
auto renaming(Session& session, const Json& params, Rename rename) {
    try {
        if (std::optional<Cursor> cursor = session.cursorOf(params))
            return rename(*cursor);
        throw RenameRefused("there is no name here");
    } catch (const RenameRefused& refusal) {
        throw RpcError(RpcError::RequestFailed, refusal.what());
    }
}

} // namespace

void completion(Session& session, const Json& params, JsonWriter& result) {
    std::optional<Cursor> cursor = session.cursorOf(params);
    if (!cursor)
        return;
    Json support = session.client.feature("completion");
    bool allKinds = !support["completionItemKind"]["valueSet"].isNull();
    bool snippets = support["completionItem"]["snippetSupport"].isTrue();
    int count = 0;
    result.beginObject().member("isIncomplete", false).key("items").beginArray();
    for (const CompletionItem& item : completionsAt(session, *cursor)) {
        bool isSnippet = item.kind == CompletionKind::Snippet;
        if (isSnippet && !snippets)
            continue;
        result.beginObject().member("label", item.label).member("kind", protocolKind(item.kind, allKinds));
        result.member("sortText", fmt::format("{:05}", count++));
        if (!item.detail.empty())
            result.member(isSnippet ? "filterText" : "detail", item.detail);
        if (isSnippet)
            result.member("insertTextFormat", 2);
        if (!item.text.empty())
            session.client.writeEdit(result.key("textEdit"), {cursor->file->source, item.replaced}, item.text);
        result.endObject();
    }
    result.endArray().endObject();
}

void codeActions(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    if (!file)
        return;
    Span range = session.client.spanOf(*file->source, params["range"]);
    // A client that describes its code actions without literals takes only commands.
    Json support = session.client.feature("codeAction");
    bool literal = support["codeActionLiteralSupport"].isObject();
    result.beginArray();
    if (auto shown = session.published.find(file->source->path);
        shown != session.published.end() && isWanted(params, "quickfix") && (literal || !support.isObject()))
        for (const auto& [diagnostic, fix] : fixesNear(session, *file, shown->second, range))
            writeFix(session.client, *diagnostic, fix, result);
    if (isWanted(params, "source")) {
        writeCommand(params, literal, "Solve the model", "gboml.solve", result);
        writeCommand(params, literal, "Explain the model: conflicts, unbounded variables, numerics", "gboml.explain",
                     result);
    }
    result.endArray();
}

void prepareRename(Session& session, const Json& params, JsonWriter& result) {
    Location name = renaming(session, params, [&](const Cursor& cursor) { return renamableAt(session, cursor); });
    session.client.writeRange(result.beginObject(), name);
    result.member("placeholder", name.span.in(name.source->text)).endObject();
}

void rename(Session& session, const Json& params, JsonWriter& result) {
    const std::string& name = params["newName"].string();
    std::vector<Location> places =
        renaming(session, params, [&](const Cursor& cursor) { return placesToRename(session, cursor, name); });
    result.beginObject().key("changes").beginObject();
    for (size_t i = 0; i < places.size();) {
        const auto& path = places[i].source->path;
        result.key(session.client.uris.of(path)).beginArray();
        for (; i < places.size() && places[i].source->path == path; i++)
            session.client.writeEdit(result, places[i], name);
        result.endArray();
    }
    result.endObject().endObject();
}

void formatting(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    result.beginArray();
    if (auto edit = file ? formattingEdit(*file) : std::nullopt)
        session.client.writeEdit(result, {file->source, edit->first}, edit->second);
    result.endArray();
}

} // namespace gboml
