#pragma once

#include "compiler/driver/runs/store.h"

namespace gboml {

/// What differs between two runs, in their inputs and in their results: the `Comparison` of
/// editors/vscode/views/data.ts. Throws DiskError.
nlohmann::json compareRuns(const SavedRun& first, const SavedRun& second);

/// Writes a comparison as a `.html` page. Throws UsageError rather than replace an input of either model.
void exportComparison(const SavedRun& first, const SavedRun& second, const Path& path);

} // namespace gboml
