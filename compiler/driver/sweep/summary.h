#pragma once

#include "compiler/driver/sweep/plan.h"

namespace gboml::sweep {

/// Writes `summary.csv`, and `summary.html` if this build has the page. Unsolved scenarios are `pending`.
void writeSummary(const SweepFolder& folder, const SweepPlan& plan, const ScenarioResults& results);

} // namespace gboml::sweep
