#pragma once

#include "compiler/driver/sweep/plan.h"

namespace gboml::sweep {

struct ClusterOptions {
    /// This command, from the word `sweep` on. Each task repeats it with `--slurm-task BATCH`.
    std::vector<std::string> arguments;
    std::vector<std::string> sbatchOptions;
    bool wait = false;
};

/// Collects what Slurm has finished, and submits what is neither finished nor in its queue. `jobs` is how many
/// tasks of one array may run at once. Throws SlurmError.
ScenarioResults solveOnCluster(const SweepPlan& plan, const SweepFolder& folder, const ClusterOptions& options,
                               std::optional<int> jobs, const std::stop_token& stop);

/// In a task of a job array: a table of the one scenario that is its own.
ScenarioTable scenarioOfTask(const Batch& batch);

} // namespace gboml::sweep
