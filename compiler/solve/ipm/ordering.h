#pragma once

#include "compiler/solve/ipm/thread_pool.h"
#include "compiler/solve/lp/linear_program.h"

namespace gboml::solving {

/// An elimination order for a symmetric matrix, in parts that have no entry in common and so can be factorised at
/// the same time. The last part, the top, holds what separates the others.
struct Ordering {
    std::vector<int> order;      ///< The node at each position.
    std::vector<int> partStart;  ///< Positions, with one more entry than there are parts.
    std::vector<int> frontStart; ///< Likewise for the runs of positions that are eliminated together.
};

/// The matrix would take too much time or memory to factorise.
struct TooDense : std::runtime_error {
    TooDense() : runtime_error("the model is too densely coupled for this method") {}
};

/// `graph` holds both triangles without the diagonal. Its nodes below `columns` are the program's columns and the
/// others its rows; `hasDiagonal` tells which have bounds, and so a pivot that does not start as zero.
/// The result does not depend on the number of threads. Throws TooDense.
Ordering orderForElimination(const SparseRows& graph, int columns, const std::vector<char>& hasDiagonal,
                             ThreadPool& pool);

} // namespace gboml::solving
