#pragma once

#include "compiler/driver/sweep/plan.h"

namespace gboml::sweep {

struct LocalOptions {
    int jobs = 1;
    int threads = 0; ///< Per job. Zero shares out the cores.
};

/// Solves on this machine the scenarios without a final result, and keeps `results` and the summary up to date.
/// Throws what `SweepPlan::solve` does, once the other jobs have stopped.
void solveLocally(SweepPlan& plan, const SweepFolder& folder, ScenarioResults& results, LocalOptions options,
                  const std::stop_token& stop);

} // namespace gboml::sweep
