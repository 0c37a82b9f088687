#pragma once

#include "compiler/sema/model/model.h"
#include "compiler/solve/solver.h"

namespace gboml {

/// Changes with anything that a solution may depend on, but not with comments or file names. Sweep folders store it,
/// so it must stay the same from one release to the next.
Key fingerprintOf(const Model& model, const SolveOptions& options = {});

} // namespace gboml
