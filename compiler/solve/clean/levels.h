#pragma once

#include "compiler/solve/lp/linear_program.h"

namespace gboml::solving {

/// Marks the columns that carry over from one period to the next, such as a store's level: an equation has one beside
/// the next column, with the opposite sign, and the same holds for its neighbour.
std::vector<char> findLevels(const LinearProgram& program);

} // namespace gboml::solving
