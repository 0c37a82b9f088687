#pragma once

#include "cli/sweep/study.h"

namespace gboml::sweep {

struct LocalOptions {
    int jobs = 1;
    int threads = 0; ///< Per job. Zero shares out the cores.
};

/// Solves on this machine the scenarios without a final outcome, and keeps `outcomes` and the summary up to date.
/// Throws what `Study::solve` does, once the other jobs have stopped.
void solveLocally(Study& study, const SweepFolder& folder, Outcomes& outcomes, LocalOptions options,
                  const std::stop_token& stop);

} // namespace gboml::sweep
