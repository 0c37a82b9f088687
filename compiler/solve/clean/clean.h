#pragma once

#include "compiler/solve/backends/backend.h"

namespace gboml::solving {

/// Turns an optimum with exactly complementary duals into one to publish: of all optimal solutions one with the least
/// flow, exact zeros and bounds, the smallest prices, and marks on those that are not unique.
/// A stop request keeps the optimum, and adds a note on what was skipped.
void cleanOptimum(const LinearProgram& program, BackendResult& optimum, int threads, Monitor& monitor);

/// Rounds values that are within `coarsest` of a bound or of zero, as far as that breaks nothing.
void removeDust(const LinearProgram& program, std::vector<double>& values, double coarsest = 1e-6);

} // namespace gboml::solving
