#include "compiler/source/messages.h"
#include "lsp/handlers/features.h"

#include <algorithm>

namespace gboml {

namespace {

// The numbers are the protocol's.
enum OutlineKind : uint8_t {
    NamespaceSymbol = 3,
    ClassSymbol = 5,
    InterfaceSymbol = 11,
    FunctionSymbol = 12,
    VariableSymbol = 13,
    ConstantSymbol = 14
};

struct Outline {
    std::string name;
    OutlineKind kind;
    Span extent;
    Span selection;
    std::vector<Outline> children;
};

void addMembers(const ParsedFile& file, const Section* section, std::vector<Outline>& out) {
    if (!section)
        return;
    auto add = [&](const Name& name, OutlineKind kind, Span span) {
        if (name)
            out.push_back({std::string(name.text), kind, file.locate(*section, span).span,
                           file.locate(*section, name.span).span});
    };
    for (const ParameterSyntax& parameter : section->parameters)
        add(parameter.name, ConstantSymbol, parameter.span);
    for (const VariableSyntax& variable : section->variables)
        add(variable.name, VariableSymbol, variable.span);
    for (const StatementSyntax& statement : section->statements)
        add(statement.label, FunctionSymbol, statement.span);
}

void addBlock(const ParsedFile& file, const Block& block, std::vector<Outline>& out) {
    Span name = file.locate(*block.head, block.head->name ? block.head->name.span : block.head->heading).span;
    Outline outline{std::string(name.in(file.source->text)), block.isNode() ? ClassSymbol : InterfaceSymbol,
                    block.extent, name};
    addMembers(file, block.parameters, outline.children);
    for (int32_t child : block.children)
        addBlock(file, file.block(child), outline.children);
    for (const Section* section : {block.variables, block.expressions, block.constraints, block.objectives})
        addMembers(file, section, outline.children);
    for (const Outline& child : outline.children)
        outline.extent.end = std::max(outline.extent.end, child.extent.end);
    out.push_back(std::move(outline));
}

std::vector<Outline> outlineOf(const ParsedFile& file) {
    std::vector<Outline> out;
    addMembers(file, file.horizon, out);
    if (const Section* globals = file.globals) {
        out.push_back({"global", NamespaceSymbol, file.locate(*globals, {0, globals->contentEnd}).span,
                       file.locate(*globals, globals->heading).span});
        addMembers(file, globals, out.back().children);
    }
    for (int32_t block : file.topLevel)
        addBlock(file, file.block(block), out);
    return out;
}

void writeTree(const Client& client, const ParsedFile& file, const std::vector<Outline>& list, JsonWriter& result) {
    result.beginArray();
    for (const Outline& outline : list) {
        result.beginObject().member("name", outline.name).member("kind", static_cast<int>(outline.kind));
        client.writeRange(result, {file.source, outline.extent});
        client.writeRange(result, {file.source, outline.selection}, "selectionRange");
        writeTree(client, file, outline.children, result.key("children"));
        result.endObject();
    }
    result.endArray();
}

/// Whether the letters of the query occur in order.
bool matches(std::string_view query, const std::string& name) {
    for (char c : lowered(name))
        if (query.starts_with(c))
            query.remove_prefix(1);
    return query.empty();
}

struct FlatWriter {
    void write(const ParsedFile& file, const std::vector<Outline>& list, const std::string& container) {
        for (const Outline& outline : list) {
            std::string path = container.empty() ? outline.name : container + "." + outline.name;
            if (room > 0 && matches(query, query.find('.') == std::string::npos ? outline.name : path)) {
                room--;
                result.beginObject().member("name", outline.name).member("kind", static_cast<int>(outline.kind));
                client.writeLocation(result.member("containerName", container).key("location"),
                                     {file.source, outline.selection});
                result.endObject();
            }
            write(file, outline.children, path);
        }
    }

    const Client& client;
    JsonWriter& result;
    std::string query;
    size_t room = SIZE_MAX;
};

} // namespace

void documentSymbols(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    if (!file)
        return;
    if (session.client.feature("documentSymbol")["hierarchicalDocumentSymbolSupport"].isTrue())
        return writeTree(session.client, *file, outlineOf(*file), result);
    FlatWriter{session.client, result.beginArray()}.write(*file, outlineOf(*file), "");
    result.endArray();
}

void workspaceSymbols(Session& session, const Json& params, JsonWriter& result) {
    constexpr size_t mostSymbols = 5000;
    session.lookAtDisk(true);
    FlatWriter writer{session.client, result.beginArray(), lowered(params["query"].stringOr("")), mostSymbols};
    for (FileId id : session.models.workspace.models()) {
        ParsedPtr file = session.models.project.sources.parse(id);
        writer.write(*file, outlineOf(*file), "");
    }
    result.endArray();
}

} // namespace gboml
