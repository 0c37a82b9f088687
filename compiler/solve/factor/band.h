#pragma once

#include "compiler/solve/factor/thread_pool.h"
#include "compiler/solve/lp/linear_program.h"

namespace gboml::solving {

/// A quick elimination order for a long, narrow graph, with a few cuts that let threads share the factorisation.
/// `graph` is a symmetric pattern without the diagonal.
std::vector<int> orderAsBand(const SparseRows& graph, ThreadPool& pool);

} // namespace gboml::solving
