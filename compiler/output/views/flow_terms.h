#pragma once

#include "compiler/sema/model/model.h"

namespace gboml {

/// A variable in a hyperedge's constraint, read as a flow into or out of the hyperedge.
struct FlowTerm {
    VariableRef written; ///< As the constraint names it.
    VariableRef owner;   ///< At the end of its links.
    Place place;
    bool supplies = false;
};

/// A constraint read as "supply meets use". The language does not say which side is which: the larger side of an
/// inequality supplies, and so does the left side of an equation, unless its variables' names say the opposite.
struct FlowTerms {
    std::vector<FlowTerm> terms; ///< One per variable, in written order.
    std::vector<Span> constants; ///< The summands without variables.
    bool leftSupplies = true;
};

FlowTerms flowTermsOf(const Instance& hyperedge, const Section& section, const StatementSyntax& statement);

/// The same for the references of statements too broken to parse, so that a graph keeps its shape during an edit.
std::vector<FlowTerm> salvagedFlowTerms(const Instance& hyperedge, const Section& section);

} // namespace gboml
