#pragma once

#include "compiler/solve/backends/backend.h"

namespace gboml::solving {

struct Prices {
    std::vector<double> duals;
    /// Whether other optimal duals differ: per row, and in each column's reduced cost.
    std::vector<char> ambiguousRows, ambiguousColumns;
};

/// Finds which duals are not unique, and makes those of equations as small as they can be. Nothing if stopped.
/// The marks are exact for a point inside the optimal face; a degenerate vertex may get more of them.
std::optional<Prices> settlePrices(const LinearProgram& program, const BackendResult& optimum, Monitor& monitor);

} // namespace gboml::solving
