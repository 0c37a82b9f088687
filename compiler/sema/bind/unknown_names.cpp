// The messages for failed look-ups: what the name is, if it exists out of reach, or else what was probably meant.

#include "compiler/sema/bind/lookup.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

template <class Syntax>
bool declares(const Section* section, std::vector<Syntax> Section::*list, Key name) {
    return section && std::ranges::any_of(section->*list, [&](const Syntax& entry) { return entry.name.key == name; });
}

bool declaresVariable(const Instance& node, Key name) {
    return node.block && declares(node.block->variables, &Section::variables, name);
}

bool declaresParameter(const Instance& owner, Key name) {
    return declares(owner.block ? owner.block->parameters : owner.head, &Section::parameters, name);
}

class Explainer {
public:
    Explainer(const Instance& from, Usage usage, const Section& section, const Reference& reference)
        : from(from), usage(usage), section(section), qualifier(reference.qualifier), name(reference.name),
          word(quote(name.text)) {}

    Problem explain() const {
        const Instance* owner = lookUp(from, usage, qualifier.key, name.key).owner;
        if (!owner && isDropped())
            return {Code::UnknownName,
                    {&section, qualifier.span},
                    quote(qualifier.text) + " is dropped, but still used here; drop " +
                        (usage == Usage::Link ? quote(from.path()) : "this constraint or its hyperedge") + " too"};
        if (!owner)
            return usage == Usage::Link ? unknownChild() : unknownQualifier();
        if (owner == &from && declaresParameter(from, name.key))
            return outOfReach(word + " is not defined yet; a parameter sees only those above it");
        if (owner->isRoot() && qualifier)
            return unknownGlobal(*owner);
        if (owner == &from)
            return unknownLocal();
        bool wantsVariable = owner->parent == &from || owner->parent == from.parent;
        std::string block = quote(owner->name.text);
        if (wantsVariable && owner->parameters->find(name.key))
            return outOfReach(fmt::format("{} is a parameter of {}; only its variables can be used here", word, block));
        if (!wantsVariable && declaresVariable(*owner, name.key))
            return outOfReach(fmt::format("{} is a variable of {}; a block sees only the parameters of the nodes "
                                          "around it",
                                          word, block));
        return misspelt(Code::UnknownName, name,
                        fmt::format("{} has no {} {}", block, wantsVariable ? "variable" : "parameter", word),
                        nearestIn(*owner, wantsVariable, !wantsVariable));
    }

private:
    Span whole() const { return {qualifier ? qualifier.span.begin : name.span.begin, name.span.end}; }

    bool isDropped() const {
        if (usage == Usage::Link)
            return std::ranges::count(from.droppedChildren, qualifier.key) > 0;
        return !from.isRoot() && !from.isNode() &&
               std::ranges::count(from.parent->droppedChildren, renamed(from, qualifier.key)) > 0;
    }

    Problem outOfReach(std::string message) const {
        return {Code::OutOfReach, {&section, whole()}, std::move(message)};
    }

    Problem misspelt(Code code, const Name& wrong, const std::string& message, const Nearest& nearest) const {
        Problem problem{code, {&section, wrong.span}, message + nearest.hint()};
        if (!nearest.best().empty())
            problem.fixes.push_back({"Change to " + quote(nearest.best()), wrong.span, nearest.best(), false,
                                     "Change all to " + quote(nearest.best())});
        return problem;
    }

    Nearest nearestIn(const Instance& owner, bool variables, bool parameters) const {
        Nearest nearest(name.text);
        if (variables)
            for (const Variable& variable : owner.variables->entries)
                if (variable.external || &owner == &from || usage == Usage::Link)
                    nearest.consider(variable.name.text);
        if (parameters)
            for (const Parameter& parameter : owner.parameters->entries)
                nearest.consider(parameter.name.text);
        return nearest;
    }

    Problem unknownGlobal(const Instance& root) const {
        Nearest nearest = nearestIn(root, false, true);
        Problem problem = misspelt(Code::UnknownGlobal, name, "the main file has no global " + word, nearest);
        problem.message += fmt::format("{} it under `#GLOBAL`, or pass `--set global.{}=VALUE`",
                                       nearest.best().empty() ? "; declare" : " Otherwise declare", name.text);
        problem.cause = mix(static_cast<Key>(problem.code), name.key);
        return problem;
    }

    Problem unknownLocal() const {
        if (declaresVariable(from, name.key))
            return outOfReach(word + " is a variable; definitions and sizes see only parameters");
        if (from.block && declares(from.block->expressions, &Section::parameters, name.key))
            return outOfReach(word + " is an `#EXPRESSION` entry, which declares nothing; write the expression out");
        for (const Instance* outer = from.parent; outer && !qualifier; outer = outer->parent)
            if (outer->parameters->find(name.key))
                return needsPrefix(outer->isRoot() ? "global" : outer->name.text,
                                   outer->isRoot() ? "a global" : "a parameter of " + quote(outer->name.text));
        Nearest nearest = nearestIn(from, usage == Usage::Statement, true);
        if (!from.isRoot() && !from.isNode() && usage == Usage::Statement && !qualifier && nearest.best().empty())
            for (const Instance* node : from.parent->children)
                if (node->isNode() && node->variables->find(name.key))
                    return needsPrefix(node->name.text, "a node's variable");
        if (!qualifier)
            for (const Loop& loop : section.loops)
                if (loop.scope.touches(name.span.begin) && loop.index.key != name.key)
                    nearest.consider(loop.index.text);
        return misspelt(Code::UnknownName, name, "unknown name " + word, nearest);
    }

    Problem needsPrefix(std::string_view prefix, const std::string& what) const {
        std::string full = fmt::format("{}.{}", prefix, name.text);
        Problem problem = outOfReach(fmt::format("{} is {}; write {}", word, what, quote(full)));
        problem.fixes.push_back({"Change to " + quote(full), name.span, full});
        return problem;
    }

    Problem unknownChild() const {
        if (!qualifier)
            return outOfReach("a link names a child node's variable, as in `Child." + std::string(name.text) + "`");
        Nearest nearest(qualifier.text);
        for (const Instance* child : from.children)
            if (child->isNode())
                nearest.consider(child->name.text);
        return misspelt(Code::UnknownName, qualifier,
                        fmt::format("{} has no child node {}", quote(from.name.text), quote(qualifier.text)), nearest);
    }

    Problem unknownQualifier() const {
        std::string block = quote(qualifier.text);
        Key meant = from.isRoot() ? qualifier.key : renamed(from, qualifier.key);
        const Instance* sibling = from.isRoot() ? nullptr : from.parent->child(meant);
        if (from.child(meant))
            return outOfReach(block + (from.isRoot() ? " is a block, and a global sees only earlier globals"
                                                     : " is a child; reach its variables through a link with `<-`"));
        if (sibling)
            return outOfReach(!sibling->isNode() ? block + " is a hyperedge, whose parameters are its own"
                              : from.isNode()
                                  ? block + " is a sibling, which a node cannot see; connect the two with "
                                            "a `#HYPEREDGE`"
                                  : block + " is a node, which only the constraints of a hyperedge can use");
        for (const Section* import : from.imports)
            for (const Renaming& renaming : import->renamings)
                if (meant != qualifier.key && renaming.to.key == meant)
                    return unknownNode(*import, renaming.to);
        return unknownNode(section, qualifier);
    }

    Problem unknownNode(const Section& home, const Name& wrong) const {
        Nearest nearest(wrong.text);
        nearest.consider("global");
        for (const Instance* outer = &from; !outer->isRoot(); outer = outer->parent)
            nearest.consider(outer->name.text);
        if (!from.isRoot() && !from.isNode())
            for (const Instance* node : from.parent->children)
                if (node->isNode())
                    nearest.consider(node->name.text);
        Problem problem = misspelt(Code::UnknownName, wrong, "unknown node " + quote(wrong.text), nearest);
        problem.place.section = &home;
        return problem;
    }

    const Instance& from;
    Usage usage;
    const Section& section;
    const Name& qualifier;
    const Name& name;
    std::string word;
};

} // namespace

Problem explainUnknown(const Instance& from, Usage usage, const Section& section, const Reference& reference) {
    return Explainer(from, usage, section, reference).explain();
}

} // namespace gboml
