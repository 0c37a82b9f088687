#pragma once

#include "compiler/solve/backends/backend.h"

// Where solvers' tolerances are known to turn into wrong answers.
namespace gboml::solving {

/// Whether the duals of a claimed optimum show a gain in a direction that no bound stops.
bool dualsShowRay(const LinearProgram& program, const BackendResult& optimum);

/// The largest magnitude, up to one.
double unitOf(const std::vector<double>& numbers);

/// The largest share by which the duals miss the cost of a column, where no bound that holds makes up the rest.
double priceError(const LinearProgram& program, const BackendResult& optimum);

/// Whether the rows still hold with the integer columns rounded. In `x <= 1e9 * b`, a `b` that passes for 0 frees `x`.
bool survivesRounding(const LinearProgram& program, std::vector<double> values);

/// Whether an integer column's coefficient dwarfs another of its row.
bool hasBigM(const LinearProgram& program);

/// The linear program that is left with the integer columns at their rounded values.
LinearProgram withIntegersFixed(LinearProgram program, std::span<const double> values);

/// Whether an equation of integer columns has no whole solution, which branching would never prove of free columns.
bool failsDivisibility(const LinearProgram& program);

/// The power of two to divide the costs by, if they lie where solvers take them for zero or for infinity; else 1.
double costUnit(const LinearProgram& program);

/// Whether solvers would take some number of the rows or bounds for zero or for infinity.
bool hasExtremeNumbers(const LinearProgram& program);

} // namespace gboml::solving
