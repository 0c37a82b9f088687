// Where several solutions, or several sets of prices, are optimal, each may give another derivative: the cost has a
// kink. These are random directions from one optimum towards the others. A derivative that stays the same along both
// exists.
#pragma once

#include "compiler/solve/solver.h"

#include <span>

namespace gboml {

enum class TieSearch : uint8_t {
    TwoSided, ///< Only directions that are optimal both ways. It misses a tie that starts at this very solution.
    All       ///< Misses none, but a direction may be optimal neither way.
};

/// Per column. Integer columns stay. It misses no tie.
std::vector<double> towardsOtherValues(const Matrix& matrix, const Solution& solution);
/// Per row.
std::vector<double> towardsOtherDuals(const Matrix& matrix, const Solution& solution, TieSearch search);

/// Whether a row holds with equality.
bool isTight(const Matrix& matrix, RowId row, std::span<const double> values);

} // namespace gboml
