#include "compiler/sema/bind/lookup.h"

#include <algorithm>

namespace gboml {

namespace {

bool salvages(const Section* section, Key name) {
    return section && std::ranges::find(section->salvaged, name, &Name::key) != section->salvaged.end();
}

Target inBlock(const Instance& owner, Key name, bool variables, bool parameters) {
    Target target{&owner};
    target.variable = variables ? owner.variables->find(name) : nullptr;
    target.parameter = parameters && !target.variable ? owner.parameters->find(name) : nullptr;
    target.excused = !target.found() && (owner.incomplete || (owner.block && salvages(owner.block->variables, name)) ||
                                         salvages(owner.block ? owner.block->parameters : owner.head, name));
    return target;
}

} // namespace

Key globalKey() {
    static const Key key = hashBytes("global");
    return key;
}

Key Target::fingerprint() const {
    if (parameter)
        return mix(owner->pathKey, parameter->value.key());
    if (variable)
        return mix(owner->pathKey, static_cast<Key>(variable->size), variable->isVector(), variable->external);
    return 0;
}

Key renamed(const Instance& hyperedge, Key name) {
    Key current = name;
    bool taken = false; // An inner list gave the original name to another node.
    for (size_t i = hyperedge.imports.size(); i-- > 0;) {
        const std::vector<Renaming>& list = hyperedge.imports[i]->renamings;
        auto from = [](const Renaming& renaming) { return renaming.from.key; };
        auto found = std::ranges::find(list, current, from);
        if (found == list.end() && !taken)
            found = std::ranges::find(list, name, from);
        current = found == list.end() ? current : found->to.key;
        taken = taken || std::ranges::any_of(list, [&](const Renaming& renaming) { return renaming.to.key == name; });
    }
    return current;
}

Target lookUp(const Instance& from, Usage usage, Key qualifier, Key name) {
    if (usage == Usage::Link) {
        const Instance* child = from.child(qualifier);
        return child && child->isNode() ? inBlock(*child, name, true, false) : Target{.excused = from.incomplete};
    }
    if (qualifier == 0)
        return inBlock(from, name, usage == Usage::Statement, true);
    if (qualifier == globalKey()) {
        const Instance* root = &from;
        while (root->parent)
            root = root->parent;
        return inBlock(*root, name, false, true);
    }
    if (from.isRoot())
        return {};
    Key meant = renamed(from, qualifier);
    Target sibling;
    if (const Instance* node = from.parent->child(meant);
        node && node->isNode() && !from.isNode() && usage == Usage::Statement)
        sibling = inBlock(*node, name, true, false);
    if (sibling.found())
        return sibling;
    if (from.answersTo(qualifier))
        return inBlock(from, name, usage == Usage::Statement, true);
    for (const Instance* ancestor = from.parent; !ancestor->isRoot(); ancestor = ancestor->parent)
        if (ancestor->answersTo(meant))
            return inBlock(*ancestor, name, false, true);
    // A node that lacks its `#VARIABLES` may have been meant as the parent.
    if (const Instance* node = from.parent->child(meant); node && node->incomplete)
        sibling.excused = true;
    // A broken `with` list may hold the renaming that would have helped.
    sibling.excused = sibling.excused || (!from.isNode() && std::ranges::any_of(from.imports, &Section::broken));
    return sibling;
}

} // namespace gboml
