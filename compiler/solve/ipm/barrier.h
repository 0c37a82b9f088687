#pragma once

#include "compiler/solve/backends/backend.h"
#include "compiler/solve/ipm/start.h"

namespace gboml::solving {

struct BarrierOptions {
    double tolerance = 1e-8; ///< On the relative gap and infeasibilities.
    int iterations = 1000;
    int threads = 1;
    bool careful = false; ///< Slower and more patient, for a program known to have an optimum.
};

/// Solves a linear program without fixed columns or free rows by a primal-dual interior-point method.
/// `Status::InfeasibleOrUnbounded` means only that the iterates diverge or stall, and needs another method's word.
/// An empty `ordering` is filled in, and serves again for programs of the same pattern.
/// A `history` is started from where it can be, and extended; it belongs to the ordering.
/// Throws std::runtime_error if the program is too dense.
BackendResult solveByBarrier(const LinearProgram& program, const BarrierOptions& options, Ordering& ordering,
                             Monitor& monitor, IterateHistory* history = nullptr);

} // namespace gboml::solving
