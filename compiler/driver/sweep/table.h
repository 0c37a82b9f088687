#pragma once

#include "compiler/driver/sweep/scenario.h"

namespace gboml::sweep {

/// Reads a table as spreadsheets save it. A relative `@file` in it starts from the table's folder.
/// Throws UsageError, naming the line and the cause.
ScenarioTable readScenarioTable(const Path& path);

} // namespace gboml::sweep
