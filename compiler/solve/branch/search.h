#pragma once

#include "compiler/solve/ipm/interior_solver.h"

namespace gboml::solving {

/// With more integer columns than this, a search needs the cuts and the cheap nodes of a simplex solver.
inline constexpr size_t mostIntegersToBranchOn = 64;

struct SearchOptions {
    BarrierOptions barrier; ///< For the programs with all integers fixed.
    double gap = defaultGap;
    /// Takes each better solution, in the terms of the program searched.
    std::function<void(BackendResult)> onSolution;
};

/// Branch and bound over the interior-point method, for a few integer columns on top of a large linear program.
/// `solver` was made for this program. The duals returned are those with the integers fixed. Throws Stall.
BackendResult branchAndBound(LinearProgram program, InteriorSolver& solver, const SearchOptions& options,
                             Monitor& monitor);

} // namespace gboml::solving
