#include "compiler/sema/model/model.h"

#include <algorithm>

namespace gboml {

std::span<const double> Value::entries() const {
    if (kind == Vector)
        return series->values;
    return {&scalar, kind == Scalar ? 1U : 0U};
}

const Instance* Instance::child(Key wanted) const {
    auto found = std::ranges::lower_bound(childrenByName, wanted, {}, [](const auto& entry) { return entry.first; });
    return found != childrenByName.end() && found->first == wanted ? found->second : nullptr;
}

bool Instance::answersTo(Key wanted) const {
    return name.key == wanted || (block && block->head->name.key == wanted) ||
           std::ranges::any_of(imports, [&](const Section* import) { return import->name.key == wanted; });
}

std::string Instance::path() const {
    if (isRoot())
        return "global";
    return (parent->isRoot() ? "" : parent->path() + ".").append(name.text);
}

Totals Instance::totals() const {
    Totals sum{variables->columns, constraints->rows, !incomplete && variables->sound && constraints->sound};
    for (const Instance* part : children) {
        Totals inner = part->totals();
        sum = {addCounts(sum.columns, inner.columns), addCounts(sum.rows, inner.rows), sum.exact && inner.exact};
    }
    return sum;
}

VariableRef variableOf(const Instance& instance, const VariableUse& use) {
    const Instance* node = use.node == 0 ? &instance : instance.parent->child(use.node);
    return {node, node ? node->variables->find(use.name) : nullptr};
}

VariableRef followLinks(VariableRef reference) {
    while (reference.variable && reference.variable->linkNode != 0) {
        const Instance* node = reference.node->child(reference.variable->linkNode);
        reference = {node, node ? node->variables->find(reference.variable->linkName) : nullptr};
    }
    return reference;
}

Location Model::locate(Place place) const {
    if (auto file = files.find(place.section->file); file != files.end())
        return file->second->locate(*place.section, place.span);
    return context->locate(place);
}

} // namespace gboml
