// Finds the paths in settings that lead nowhere, and suggests what each may have meant.

#include "compiler/sema/analyzer.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

const Instance* instanceAt(const Model& model, Key path) {
    auto found = std::ranges::find(model.instances, path, &Instance::pathKey);
    return found == model.instances.end() ? nullptr : &*found;
}

/// What lies in a dropped block goes with it, so settings about it do no harm.
bool liesInDropped(const std::string& path, const TreeEdits& edits) {
    return std::ranges::any_of(edits.removals,
                               [&](const Removal& removal) { return path.starts_with(removal.path + '.'); });
}

std::span<const StatementSyntax> writtenConstraints(const Instance& instance) {
    const Section* section = instance.block ? instance.block->constraints : nullptr;
    return section ? std::span(section->statements) : std::span<const StatementSyntax>();
}

void checkOverride(Model& model, const Override& given) {
    Key name = given.definition().name.key;
    const Instance* owner = instanceAt(model, given.ownerPath);
    if (owner && (owner->parameters->find(name) || lookUp(*owner, Usage::Definition, 0, name).excused))
        return;
    Nearest nearest(given.path);
    std::string sameName;
    for (const Instance& instance : model.instances)
        for (const Parameter& parameter : instance.parameters->entries) {
            std::string path = fmt::format("{}.{}", instance.path(), parameter.name.text);
            nearest.consider(path);
            if (sameName.empty() && parameter.name.key == given.definition().name.key)
                sameName = "; did you mean " + quote(path) + "?";
        }
    std::string hint = given.path == "T"        ? "; `--horizon` replaces `T`"
                       : nearest.best().empty() ? sameName
                                                : nearest.hint();
    model.unknownOverrides.emplace(given.path, "the model has no parameter " + quote(given.path) + hint);
}

void checkRemoval(Model& model, const Removal& removal) {
    auto isLabelled = [&](const StatementSyntax& syntax) { return syntax.label.key == removal.name; };
    const Instance* owner = instanceAt(model, removal.ownerPath);
    if (owner && (std::ranges::count(owner->droppedChildren, removal.name) > 0 ||
                  std::ranges::any_of(writtenConstraints(*owner), isLabelled)))
        return;
    Nearest nearest(removal.path);
    std::string sameName;
    auto consider = [&](const std::string& path, const Name& name) {
        nearest.consider(path);
        if (sameName.empty() && name.key == removal.name)
            sameName = "; did you mean " + quote(path) + "?";
    };
    for (const Instance& instance : model.instances) {
        if (!instance.isRoot())
            consider(instance.path(), instance.name);
        for (const StatementSyntax& syntax : writtenConstraints(instance))
            if (syntax.label)
                consider(fmt::format("{}.{}", instance.path(), syntax.label.text), syntax.label);
    }
    model.unknownBlocks.emplace(removal.path, "the model has no node, hyperedge or labelled constraint " +
                                                  quote(removal.path) +
                                                  (nearest.best().empty() ? sameName : nearest.hint()));
}

} // namespace

void findUnknownPaths(Model& model, const AnalysisOptions& options) {
    const TreeEdits& edits = options.edits;
    if ((options.overrides.empty() && edits.removals.empty() && edits.insertions.empty()) ||
        std::ranges::any_of(model.instances, &Instance::incomplete))
        return;
    for (const Override& given : options.overrides)
        if (!liesInDropped(given.path, edits))
            checkOverride(model, given);
    for (const Removal& removal : edits.removals)
        if (!liesInDropped(removal.path, edits))
            checkRemoval(model, removal);
    for (const Insertion& insertion : edits.insertions)
        if (const Instance* owner = instanceAt(model, insertion.ownerPath);
            !(owner && (owner->isRoot() || owner->isNode())) && !liesInDropped(insertion.path + '.', edits))
            model.unknownBlocks.emplace(insertion.path,
                                        "the model has no node " + quote(insertion.path) + " to add to");
}

} // namespace gboml
