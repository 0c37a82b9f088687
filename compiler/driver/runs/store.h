// Runs are kept in `.gbomlc/runs` beside their model, or in the folder that the variable GBOMLC_RUNS names.
#pragma once

#include "compiler/driver/inputs.h"
#include "compiler/driver/runs/run_file.h"

namespace gboml {

/// Where the runs of the models in this folder are.
Path runsFolderOf(const Path& modelFolder);
/// Makes `.gbomlc/NAME` in a model's folder, which git ignores. Throws DiskError.
Path createOwnFolder(const Path& modelFolder, std::string_view name, const InputFiles& inputs);
/// Makes `runsFolderOf`.
Path createRunsFolder(const Path& modelFolder, const InputFiles& inputs);

/// The runs of a model, or of all models in and below a folder, oldest first. Those that cannot be read are among them.
/// Throws UsageError if there is no such place.
std::vector<SavedRun> listRuns(const Path& place);

/// By name or id. Throws UsageError, or DiskError if it cannot be read and `readable` is set.
SavedRun findRun(const Path& place, const std::string& wanted, bool readable = true);

/// Throws UsageError unless a run can be called so.
void requireRunName(const std::string& name);
/// An empty name leaves it to the size cap again.
void nameRun(SavedRun run, const std::string& name);
void removeRun(const SavedRun& run);

/// Removes the oldest runs without a name until the folder is within its limits. It spares `newest` and the last
/// solution of its model.
void pruneRuns(const SavedRun& newest, const Settings& settings);

} // namespace gboml
