#pragma once

#include "compiler/driver/sweep/scenario.h"

namespace gboml::sweep {

/// Repeats every scenario for each value of one `--grid`: `PATH=1,2,5` or `PATH=FIRST:STEP:LAST`.
/// An empty table counts as one scenario that changes nothing. Throws UsageError.
void multiplyByGrid(ScenarioTable& table, const std::string& grid);

/// Orders the chosen scenarios so that each differs little from the one before, whose basis it can start from.
void orderByNeighbours(const ScenarioTable& table, std::vector<size_t>& chosen);

} // namespace gboml::sweep
