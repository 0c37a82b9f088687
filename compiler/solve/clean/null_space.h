#pragma once

#include "compiler/solve/lp/linear_program.h"

namespace gboml::solving {

/// A random combination of the rows that adds up to zero, the same on every call. A row's weight in it is zero exactly
/// when the row takes part in no linear dependence.
std::vector<double> randomDependence(const SparseRows& matrix, int columns);

} // namespace gboml::solving
