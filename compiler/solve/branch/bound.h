#pragma once

#include "compiler/solve/ipm/newton.h"

namespace gboml::solving {

/// The dual objective, less its residuals at several times the present values. That is a bound on the optimum once the
/// method has converged. Before, it is only an estimate, as a column may yet move far for a small gain.
double estimatedBound(const Quality& quality);

/// What the duals of a point still show before it has converged. A reduced cost counts at the bound that it presses on,
/// and without one, far beyond any present value. Duals of the wrong sign are set to zero.
double safeBound(const LinearProgram& program, const KktSystem& system, std::span<const double> values,
                 std::vector<double>& duals);

} // namespace gboml::solving
