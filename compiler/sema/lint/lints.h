#pragma once

#include "compiler/sema/bind/context.h"

namespace gboml {

/// Who mentions each parameter and variable of a model. Built from the reads of its sections.
class Mentions {
public:
    enum : uint8_t { InDefinition = 1, InConstraint = 2, InObjective = 4, InLink = 8, InHyperedge = 16 };

    explicit Mentions(const Model& model);
    uint8_t of(const Instance& owner, Key name, bool isVariable) const;

private:
    std::unordered_map<Key, uint8_t> marks;
};

/// Reports parameters and variables of an instance that the model does not use.
void lintDeclarations(const Instance& instance, const Mentions& mentions, SectionAnalysis& analysis);

/// Reports constraints that are repeated or can never hold.
void lintConstraints(const Instance& instance, SectionAnalysis& analysis);

/// Reports each `where` of a known statement that nothing passes.
void lintFilters(const Statement& statement, SectionAnalysis& analysis);

/// Reports the stores of a node that may start at any level.
void lintStores(const Instance& node, const Mentions& mentions, SectionAnalysis& analysis);

/// Fills `list.pulls`, for `lintUnbounded`.
void findPulls(StatementList& list);

/// Reports variables that can lower the cost without limit. It proves this from signs alone, and so misses those that
/// could do it only together with others in an equation.
void lintUnbounded(const Model& model, std::vector<std::pair<const Instance*, Problem>>& problems);

} // namespace gboml
