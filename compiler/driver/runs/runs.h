// Keeping a solve, and bringing it back.
#pragma once

#include "compiler/driver/open_model.h"
#include "compiler/driver/runs/store.h"
#include "compiler/solve/solver.h"

namespace gboml {

/// Throws UsageError unless a run of this name could be kept, so that no long solve is lost.
void requireSavable(const CompiledModel& model, const std::string& name);

/// Keeps a solve, however it ended. Without a name it is subject to the size cap. An earlier run of the same name
/// stays, under its id. Throws DiskError.
SavedRun saveRun(const CompiledModel& model, const Solution& solution, const std::string& name = {});

struct RestoredRun {
    CompiledModel model;
    Solution solution;
};

/// Builds the model again from the run's own text and data, whatever has happened to the files. Throws DiskError, and
/// Interrupted after a stop request.
RestoredRun restoreRun(const SavedRun& run, const std::stop_token& stop = {});

/// Whether the run's model, under the same overrides, has changed since. Comments do not count. Throws DiskError.
bool isOutdated(const SavedRun& run, const Buffers& buffers = {});

/// `{runs, unreadable}`, with whether each run is `outdated` if that is asked for.
nlohmann::json describeRuns(const std::vector<SavedRun>& runs, bool withOutdated);

/// The scalar parameters of the model's last run that had a solution, by their `--set` paths. Empty if there is none.
std::map<std::string, double> lastGoodParameters(const Path& mainFile);

/// The inverse of `statusName`.
Status statusNamed(std::string_view name);

} // namespace gboml
