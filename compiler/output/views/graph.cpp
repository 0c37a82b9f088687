#include "compiler/output/views/graph.h"

#include "compiler/output/views/flow_terms.h"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

namespace gboml {

namespace {

using Json = nlohmann::json;

bool liesIn(const Model& model, const Section* section, const Location& location) {
    if (!section || section->file != location.source->file)
        return false;
    uint32_t offset = model.fileOf(*section).offsetOf(*section);
    return offset <= location.span.begin && location.span.begin < offset + section->text.size();
}

/// Whether the fault lies in the block's own text. One found in a single copy of a library block marks only that copy.
bool belongsTo(const Model& model, const Instance& instance, const Diagnostic& fault) {
    std::vector<const Section*> sections = instance.imports;
    sections.push_back(instance.head);
    if (const Block* block = instance.block)
        sections.insert(sections.end(), {block->head, block->parameters, block->variables, block->expressions,
                                         block->constraints, block->objectives});
    auto holdsFault = [&](const Section* section) {
        auto isHere = [&](const Location& location) { return liesIn(model, section, location); };
        return isHere(fault.location) || std::ranges::any_of(fault.imports, isHere);
    };
    bool namesOneCopy = !fault.instance.empty() && fault.otherInstances == 0;
    return std::ranges::any_of(sections, holdsFault) &&
           (!namesOneCopy || fault.instance.starts_with('`' + instance.path() + '`'));
}

Json blockOf(const Model& model, const Instance& instance, const PlaceWriter& place) {
    Totals totals = instance.totals();
    auto isOwnError = [&](const Diagnostic& fault) {
        return fault.severity == Severity::Error && belongsTo(model, instance, fault);
    };
    Json block{{"path", instance.path()},
               {"name", instance.name.text},
               {"kind", instance.isNode() ? "node" : "hyperedge"},
               {"place", place(locationOf(model, instance))},
               {"columns", totals.columns},
               {"rows", totals.rows},
               {"errors", std::ranges::count_if(model.diagnostics, isOwnError)}};
    if (!instance.parent->isRoot())
        block["parent"] = instance.parent->path();
    return block;
}

void addLinks(const Instance& hyperedge, Json& links) {
    const Section* section = hyperedge.block ? hyperedge.block->constraints : nullptr;
    if (!section)
        return;
    std::vector<FlowTerm> terms;
    for (const StatementSyntax& statement : section->statements)
        std::ranges::move(flowTermsOf(hyperedge, *section, statement).terms, std::back_inserter(terms));
    std::ranges::move(salvagedFlowTerms(hyperedge, *section), std::back_inserter(terms));

    std::set<std::pair<const Instance*, const Variable*>> seen;
    for (const FlowTerm& term : terms)
        if (seen.emplace(term.owner.node, term.owner.variable).second)
            links.push_back({{"hyperedge", hyperedge.path()},
                             {"node", term.owner.node->path()},
                             {"variable", term.owner.variable->name.text},
                             {"supplies", term.supplies}});
}

} // namespace

std::string titleOf(const Model& model) {
    return std::string(model.main->source->path.name());
}

Location locationOf(const Model& model, const Instance& block) {
    return model.locate({block.head, block.head->name.span});
}

Json graphView(const Model& model, const PlaceWriter& place) {
    Json blocks = Json::array();
    Json links = Json::array();
    std::set<Key> paths;
    for (const Instance& instance : model.instances) {
        // While it is being typed, a block may have no name, or another's.
        if (instance.isRoot() || !instance.name || !paths.insert(instance.pathKey).second)
            continue;
        blocks.push_back(blockOf(model, instance, place));
        if (!instance.isNode())
            addLinks(instance, links);
    }
    return {{"title", titleOf(model)}, {"horizon", model.horizon.value_or(0)}, {"blocks", blocks}, {"links", links}};
}

} // namespace gboml
