#pragma once

#include "compiler/sema/model/model.h"

namespace gboml {

// What a result should say of its model, whatever diagnostics are shown.

/// One sentence for each series that is too short, and so has changed the program.
std::vector<std::string> shortDataRemarks(const Model& model);

/// For an infeasible model: that its shortened horizon may be the cause, and which sums did not shrink with it.
/// Nothing if the horizon is the written one or longer.
std::optional<std::string> shortHorizonRemark(const Model& model);

} // namespace gboml
