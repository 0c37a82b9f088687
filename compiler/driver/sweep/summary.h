#pragma once

#include "compiler/driver/sweep/plan.h"

namespace gboml::sweep {

/// Writes `summary.csv`, and `summary.html` if this build has the page. Unsolved scenarios are `pending`.
void writeSummary(const SweepFolder& folder, const SweepPlan& plan, const ScenarioResults& results);

/// Tells whoever watches the sweep.
void showProgress(const SweepPlan& plan, const ScenarioResults& results);

/// `writeSummary` while the sweep goes on, which a spreadsheet that holds the last summary open must not end.
void updateSummary(const SweepFolder& folder, const SweepPlan& plan, const ScenarioResults& results);

} // namespace gboml::sweep
