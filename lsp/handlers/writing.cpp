// The requests that change text.

#include "compiler/ide/assists.h"
#include "compiler/ide/completion.h"
#include "compiler/ide/fixes.h"
#include "compiler/ide/formatting.h"
#include "compiler/ide/moves.h"
#include "compiler/ide/rename.h"
#include "lsp/handlers/features.h"

#include <algorithm>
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
    case CompletionKind::Column: return 5; // Field
    case CompletionKind::File: return file;
    case CompletionKind::Folder: return allKinds ? folder : file;
    default: return allKinds ? constant : value;
    }
}

/// A kind is asked for by its own name or by that of a kind above it.
bool isWanted(const Json& params, const std::string& kind) {
    Json only = params["context"]["only"];
    return only.isNull() || std::ranges::any_of(only.items(), [&](const Json& asked) {
               return (kind + ".").starts_with(asked.stringOr("") + ".");
           });
}

Json editSupport(const Client& client) {
    return client.capabilities["workspace"]["workspaceEdit"];
}

/// With the version of each open document where the client takes that, so that it refuses edits that came too late.
void writeWorkspaceEdit(const Session& session, std::span<const TextEdit> edits, JsonWriter& result,
                        const Assist* creation = nullptr) {
    const Client& client = session.client;
    std::map<Path, std::vector<const TextEdit*>> byFile;
    for (const TextEdit& edit : edits)
        byFile[edit.location.source->path].push_back(&edit);
    bool versioned = creation || editSupport(client)["documentChanges"].isTrue();
    auto beginDocument = [&](const Path& path) {
        auto open =
            std::ranges::find(session.documents, path, [](const auto& entry) { return entry.second.source->path; });
        result.beginObject()
            .key("textDocument")
            .beginObject()
            .member("uri", open == session.documents.end() ? client.uris.of(path) : open->first);
        result.key("version").raw(open == session.documents.end() ? "null" : std::to_string(open->second.version));
        result.endObject().key("edits").beginArray();
    };
    versioned ? result.beginObject().key("documentChanges").beginArray()
              : result.beginObject().key("changes").beginObject();
    if (creation) {
        result.beginObject().member("kind", "create").member("uri", client.uris.of(creation->newFile)).endObject();
        beginDocument(creation->newFile);
        client.writeEdit(result, {std::make_shared<SourceText>(FileId{}, creation->newFile, ""), {}},
                         creation->newText);
        result.endArray().endObject();
    }
    for (const auto& [path, list] : byFile) {
        if (versioned)
            beginDocument(path);
        else
            result.key(client.uris.of(path)).beginArray();
        for (const TextEdit* edit : list)
            client.writeEdit(result, edit->location, edit->replacement);
        versioned ? result.endArray().endObject() : result.endArray();
    }
    (versioned ? result.endArray() : result.endObject()).endObject();
}

void writeFixes(Session& session, const ParsedFile& file, Span range, const Json& params, JsonWriter& result) {
    auto shown = session.published.find(file.source->path);
    if (shown == session.published.end())
        return;
    if (isWanted(params, "quickfix"))
        for (const auto& [diagnostic, fix, preferred] : fixesNear(session, file, shown->second, range)) {
            result.beginObject().member("title", fix.title).member("kind", "quickfix");
            if (preferred && session.client.feature("codeAction")["isPreferredSupport"].isTrue())
                result.member("isPreferred", true);
            writeDiagnostic(session.client, result.key("diagnostics").beginArray(), *diagnostic);
            writeWorkspaceEdit(session, fix.edits, result.endArray().key("edit"));
            result.endObject();
        }
    if (std::vector<TextEdit> edits = safeEditsOf(shown->second); !edits.empty() && isWanted(params, "source.fixAll")) {
        result.beginObject().member("title", "Apply all fixes that keep the matrix").member("kind", "source.fixAll");
        writeWorkspaceEdit(session, edits, result.key("edit"));
        result.endObject();
    }
}

void writeAssists(Session& session, const ParsedPtr& file, Span range, const Json& params, JsonWriter& result) {
    // In the order of AssistKind.
    static const std::string kinds[] = {"refactor.extract", "refactor.inline", "refactor.move", "refactor.rewrite"};
    if (std::ranges::none_of(kinds, [&](const std::string& kind) { return isWanted(params, kind); }))
        return;
    for (const Assist& assist : assistsAt(session, file, range)) {
        const std::string& kind = kinds[static_cast<size_t>(assist.kind)];
        bool creates = !assist.newFile.empty();
        if (!isWanted(params, kind) || (creates && !editSupport(session.client)["resourceOperations"].lists("create")))
            continue;
        result.beginObject().member("title", assist.title).member("kind", kind);
        writeWorkspaceEdit(session, assist.edits, result.key("edit"), creates ? &assist : nullptr);
        result.endObject();
    }
}

std::string indentStepOf(const Json& params) {
    Json options = params["options"];
    if (options["insertSpaces"].exists() && !options["insertSpaces"].isTrue())
        return "\t";
    return std::string(options["tabSize"].isNumber() ? std::clamp<int64_t>(options["tabSize"].integer(), 1, 16) : 4,
                       ' ');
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
    bool afterColon = params["context"]["triggerCharacter"].stringOr("") == ":";
    int count = 0;
    result.beginObject().member("isIncomplete", false).key("items").beginArray();
    for (const CompletionItem& item : completionsAt(session, *cursor)) {
        bool isSnippet = item.kind == CompletionKind::Snippet;
        // Only within a path does a colon call for a list.
        if ((isSnippet && !snippets) || (afterColon && item.kind != CompletionKind::Column))
            continue;
        result.beginObject().member("label", item.label).member("kind", protocolKind(item.kind, allKinds));
        result.member("sortText", fmt::format("{:05}", count++));
        if (!item.detail.empty())
            result.member(isSnippet ? "filterText" : "detail", item.detail);
        if (isSnippet)
            result.member("insertTextFormat", 2).member("insertTextMode", 1); // As it is.
        if (!item.documentation.empty())
            result.member("documentation", item.documentation);
        if (item.indentation) {
            session.client.writeEdit(result.key("additionalTextEdits").beginArray(), item.indentation->location,
                                     item.indentation->replacement);
            result.endArray();
        }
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
    if (literal || !support.isObject()) {
        writeFixes(session, *file, range, params, result);
        writeAssists(session, file, range, params, result);
    }
    if (params["context"]["only"].items().empty())
        writeSweepActions(session, {file, range.begin}, params["textDocument"]["uri"].string(), literal, result);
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
    std::vector<TextEdit> edits;
    edits.reserve(places.size());
    for (const Location& place : places)
        edits.push_back({place, name});
    writeWorkspaceEdit(session, edits, result);
}

void willRenameFiles(Session& session, const Json& params, JsonWriter& result) {
    std::vector<Move> moves;
    for (const Json& file : params["files"].items()) {
        std::optional<Path> from = pathOfUri(file["oldUri"].string()), to = pathOfUri(file["newUri"].string());
        // The new name may differ from the old in letter case alone.
        if (from && to)
            moves.push_back({from->canonical(), to->parent().canonical() / to->name()});
    }
    session.lookAtDisk(true);
    if (std::vector<TextEdit> edits = editsForMoves(session, moves); !edits.empty())
        writeWorkspaceEdit(session, edits, result);
}

void formattingOnType(Session& session, const Json& params, JsonWriter& result) {
    result.beginArray();
    if (std::optional<Cursor> cursor = session.cursorOf(params))
        for (const TextEdit& edit :
             indentHeading(*cursor->file, cursor->offset, params["ch"].string() == "\n", indentStepOf(params)))
            session.client.writeEdit(result, edit.location, edit.replacement);
    result.endArray();
}

void formatting(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    result.beginArray();
    if (auto edit = file ? formattingEdit(*file, indentStepOf(params)) : std::nullopt)
        session.client.writeEdit(result, {file->source, edit->first}, edit->second);
    result.endArray();
}

} // namespace gboml
