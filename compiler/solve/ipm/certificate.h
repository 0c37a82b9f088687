#pragma once

#include "compiler/solve/ipm/start.h"

namespace gboml::solving {

/// Tests whether the rows' entries in `multipliers`, one per node, prove the program infeasible by Farkas's lemma.
/// Returns by how much the rows must then be broken in all, in the scaled program; or zero if nothing is proved.
double provenViolation(const KktSystem& system, const Iterate& point, std::span<const double> multipliers);

} // namespace gboml::solving
