#pragma once

#include "compiler/driver/sweep/cluster.h"
#include "compiler/driver/sweep/slurm.h"
#include "compiler/output/json_writer.h"

namespace gboml::sweep {

struct SweepRequest {
    PlanOptions plan;
    Path folder;
    std::optional<int> jobs;
    std::optional<ClusterOptions> cluster;
    /// Called once the scenarios are checked, before any is solved.
    std::function<void(const std::vector<Diagnostic>&)> warnings;
};

struct SweepReport {
    size_t pending() const;
    /// Whether some scenario ended without a solution.
    bool anyFailed() const;

    ScenarioTable table;
    ScenarioResults results;
    std::vector<Diagnostic> warnings;
    Path summary;
    int64_t horizon = 0;
    int64_t writtenHorizon = 0;
    std::vector<std::string> overrides;
    std::optional<PerFlow> per; ///< What costs are divided by, if anything.
};

/// Writes the members of the `sweep` object, except its diagnostics.
void writeSweepReport(JsonWriter& json, const SweepReport& report);

/// The rows of the table in `file`, if that is not empty, times each `PATH=VALUES`. Throws UsageError.
ScenarioTable scenariosOf(const Path& file, std::span<const std::string> grids);
ScenarioTable multiplied(ScenarioTable table, std::span<const std::string> grids);

/// For a sweep that was given no folder: one beside the model, which git ignores. The same paths lead to the same one.
/// Throws DiskError.
Path usualFolderFor(OpenModel& model, const Path& mainFile, const ScenarioTable& table);

// Both throw UsageError, Rejected, DiskError and SlurmError.

/// Solves what the folder lacks, and writes its summary. After a stop request the rest stays pending.
SweepReport runSweep(OpenModel& model, ScenarioTable table, const SweepRequest& request, const std::stop_token& stop);

/// One task of a job array. A stop request, as at Slurm's time limit, keeps the best solution so far.
/// Returns whether there is a solution.
bool runClusterTask(OpenModel& model, const std::string& batch, const SweepRequest& request,
                    const std::stop_token& stop);

} // namespace gboml::sweep
