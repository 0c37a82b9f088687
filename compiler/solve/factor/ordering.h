#pragma once

#include "compiler/solve/factor/assembly_tree.h"
#include "compiler/solve/factor/thread_pool.h"

#include <stdexcept>

namespace gboml::solving {

/// The matrix would take too much time or memory to factorise.
struct TooDense : std::runtime_error {
    TooDense() : runtime_error("the model is too densely coupled for this method") {}
};

/// The symmetric matrix [0 A'; A 0] without its diagonal: columns first, then rows.
SparseRows augmentedMatrix(const SparseRows& matrix, int columns);

/// From how many entries a row or column counts as dense, in an augmented matrix with this many nodes.
double denseLength(int nodes);

/// `graph` is an augmented matrix, whose nodes below `columns` are the program's columns; `hasDiagonal` tells which
/// nodes have bounds, and so a pivot that does not start as zero.
/// The result does not depend on the number of threads. Throws TooDense.
Ordering orderForElimination(const SparseRows& graph, int columns, const std::vector<char>& hasDiagonal,
                             ThreadPool& pool);

} // namespace gboml::solving
