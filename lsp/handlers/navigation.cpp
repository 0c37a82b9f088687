// The requests that lead from one place to others.

#include "compiler/ide/navigation.h"
#include "compiler/ide/occurrences.h"
#include "compiler/ide/symbols.h"
#include "lsp/handlers/features.h"

namespace gboml {

namespace {

int protocolKind(OutlineKind kind) {
    switch (kind) {
    case OutlineKind::Globals: return 3;    // Namespace
    case OutlineKind::Node: return 5;       // Class
    case OutlineKind::Hyperedge: return 11; // Interface
    case OutlineKind::Statement: return 12; // Function
    case OutlineKind::Variable: return 13;
    default: return 14; // Constant
    }
}

void writeTree(const Client& client, const ParsedFile& file, const std::vector<Outline>& list, JsonWriter& result) {
    result.beginArray();
    for (const Outline& outline : list) {
        result.beginObject().member("name", outline.name).member("kind", protocolKind(outline.kind));
        client.writeRange(result, {file.source, outline.extent});
        client.writeRange(result, {file.source, outline.selection}, "selectionRange");
        writeTree(client, file, outline.children, result.key("children"));
        result.endObject();
    }
    result.endArray();
}

void writeList(const Client& client, const std::vector<ListedSymbol>& symbols, JsonWriter& result) {
    result.beginArray();
    for (const ListedSymbol& symbol : symbols) {
        result.beginObject().member("name", symbol.name).member("kind", protocolKind(symbol.kind));
        client.writeLocation(result.member("containerName", symbol.container).key("location"), symbol.location);
        result.endObject();
    }
    result.endArray();
}

} // namespace

void definition(Session& session, const Json& params, JsonWriter& result) {
    std::optional<Cursor> cursor = session.cursorOf(params);
    if (!cursor)
        return;
    result.beginArray();
    for (const Location& location : definitionsAt(session, *cursor))
        session.client.writeLocation(result, location);
    result.endArray();
}

void references(Session& session, const Json& params, JsonWriter& result) {
    std::optional<Cursor> cursor = session.cursorOf(params);
    if (!cursor)
        return;
    result.beginArray();
    for (const Mention& mention : mentionsAt(session.models, *cursor))
        if (!mention.declares || params["context"]["includeDeclaration"].isTrue())
            session.client.writeLocation(result, mention.location);
    result.endArray();
}

void highlights(Session& session, const Json& params, JsonWriter& result) {
    constexpr int read = 2, write = 3;
    std::optional<Cursor> cursor = session.cursorOf(params);
    if (!cursor)
        return;
    result.beginArray();
    for (const Mention& mention : mentionsAt(session.models, *cursor, true)) {
        session.client.writeRange(result.beginObject(), mention.location);
        result.member("kind", mention.declares ? write : read).endObject();
    }
    result.endArray();
}

void documentSymbols(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    if (!file)
        return;
    if (session.client.feature("documentSymbol")["hierarchicalDocumentSymbolSupport"].isTrue())
        writeTree(session.client, *file, outlineOf(*file), result);
    else
        writeList(session.client, symbolsOf(*file), result);
}

void workspaceSymbols(Session& session, const Json& params, JsonWriter& result) {
    session.lookAtDisk(true);
    writeList(session.client, findSymbols(session, params["query"].stringOr("")), result);
}

} // namespace gboml
