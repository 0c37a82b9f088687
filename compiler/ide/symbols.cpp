#include "compiler/ide/symbols.h"

#include "compiler/source/messages.h"

#include <algorithm>

namespace gboml {

namespace {

void addMembers(const ParsedFile& file, const Section* section, std::vector<Outline>& out) {
    if (!section)
        return;
    auto add = [&](const Name& name, OutlineKind kind, Span span) {
        if (name)
            out.push_back({std::string(name.text), kind, file.locate(*section, span).span,
                           file.locate(*section, name.span).span});
    };
    for (const ParameterSyntax& parameter : section->parameters)
        add(parameter.name, OutlineKind::Parameter, parameter.span);
    for (const VariableSyntax& variable : section->variables)
        add(variable.name, OutlineKind::Variable, variable.span);
    for (const StatementSyntax& statement : section->statements)
        add(statement.label, OutlineKind::Statement, statement.span);
}

void addBlock(const ParsedFile& file, const Block& block, std::vector<Outline>& out) {
    Span name = file.locate(*block.head, block.head->name ? block.head->name.span : block.head->heading).span;
    Outline outline{std::string(name.in(file.source->text)),
                    block.isNode() ? OutlineKind::Node : OutlineKind::Hyperedge, block.extent, name};
    addMembers(file, block.parameters, outline.children);
    for (int32_t child : block.children)
        addBlock(file, file.block(child), outline.children);
    for (const Section* section : {block.variables, block.expressions, block.constraints, block.objectives})
        addMembers(file, section, outline.children);
    for (const Outline& child : outline.children)
        outline.extent.end = std::max(outline.extent.end, child.extent.end);
    out.push_back(std::move(outline));
}

/// Whether the letters of the query occur in order.
bool matches(std::string_view query, const std::string& name) {
    for (char c : lowered(name))
        if (query.starts_with(c))
            query.remove_prefix(1);
    return query.empty();
}

struct SymbolSearch {
    void add(const ParsedFile& file, const std::vector<Outline>& list, const std::string& container) {
        for (const Outline& outline : list) {
            std::string path = container.empty() ? outline.name : container + "." + outline.name;
            if (found.size() < most && matches(query, query.find('.') == std::string::npos ? outline.name : path))
                found.push_back({outline.name, outline.kind, container, {file.source, outline.selection}});
            add(file, outline.children, path);
        }
    }

    std::string query;
    size_t most = SIZE_MAX;
    std::vector<ListedSymbol> found;
};

} // namespace

std::vector<Outline> outlineOf(const ParsedFile& file) {
    std::vector<Outline> out;
    addMembers(file, file.horizon, out);
    if (const Section* globals = file.globals) {
        out.push_back({"global", OutlineKind::Globals, file.locate(*globals, {0, globals->contentEnd}).span,
                       file.locate(*globals, globals->heading).span});
        addMembers(file, globals, out.back().children);
    }
    for (int32_t block : file.topLevel)
        addBlock(file, file.block(block), out);
    return out;
}

std::vector<ListedSymbol> symbolsOf(const ParsedFile& file) {
    SymbolSearch search;
    search.add(file, outlineOf(file), "");
    return std::move(search.found);
}

std::vector<ListedSymbol> findSymbols(Snapshot& snapshot, std::string_view query) {
    constexpr size_t mostSymbols = 5000;
    SymbolSearch search{lowered(query), mostSymbols};
    for (FileId id : snapshot.models.workspace.models()) {
        ParsedPtr file = snapshot.models.project.sources.parse(id);
        search.add(*file, outlineOf(*file), "");
    }
    return std::move(search.found);
}

} // namespace gboml
