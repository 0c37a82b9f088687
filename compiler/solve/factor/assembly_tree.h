#pragma once

#include "compiler/solve/lp/linear_program.h"

namespace gboml::solving {

/// What eliminating the nodes of a graph in some order leads to. Children come before their parent, each subtree in
/// one piece.
struct EliminationTree {
    /// `graph` holds both triangles of a symmetric pattern, without the diagonal. Takes nearly linear time.
    EliminationTree(const SparseRows& graph, const std::vector<int>& wanted);

    std::vector<int> order;  ///< The node at each position. Equivalent to the order given.
    std::vector<int> parent; ///< By position; -1 for a root.
    std::vector<int> below;  ///< The entries of each factor column under its diagonal.
    double entries = 0;
    double operations = 0;
};

/// An elimination order, in parts that have no entry in common and so can be factorised at the same time.
/// The last part, the top, holds what separates the others.
struct Ordering {
    std::vector<int> order;      ///< The node at each position.
    std::vector<int> partStart;  ///< Positions, with one more entry than there are parts.
    std::vector<int> frontStart; ///< Likewise for the runs of positions that are eliminated together.
};

/// Joins nodes into fronts where that is worth the zeros stored, and subtrees into parts of similar cost.
Ordering groupIntoFronts(const EliminationTree& tree);

} // namespace gboml::solving
