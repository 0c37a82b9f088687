#pragma once

#include "compiler/expand/compiled.h"
#include "compiler/solve/conflict/oracle.h"

namespace gboml {

/// The least that an infeasible model's limits and demands must give way. Only rows with a constant may: zero satisfies
/// all the others, so there is always an answer.
struct Violation {
    double total = 0;           ///< Each statement's, in units of its largest constant.
    std::vector<double> shifts; ///< Per row: what must be added to its `rhs`.
    std::vector<double> values;
    std::vector<double> duals; ///< Of `total`. Empty with integers.
};

/// For each row, the cost of shifting it by one; zero where it must hold.
std::vector<double> violationWeights(const Compiled& compiled);

/// Throws what the oracle does.
Violation leastViolation(const Matrix& matrix, std::span<const double> weights, bool withIntegers,
                         solving::Oracle& oracle);

/// A way to move the constants of some rows together.
struct Lever {
    std::vector<std::pair<size_t, double>> shifts; ///< Rows, ascending, with what one unit adds to their `rhs`.
    double least = -solving::infinity;
    double most = solving::infinity;
};

/// The moves of the levers, with the least sum of magnitudes, that make the rows feasible. Nothing if none do.
std::optional<std::vector<double>> leastMoves(const Matrix& matrix, std::span<const Lever> levers,
                                              solving::Oracle& oracle);

} // namespace gboml
