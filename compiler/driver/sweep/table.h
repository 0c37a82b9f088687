#pragma once

#include "compiler/driver/sweep/scenario.h"
#include "compiler/sema/model/model.h"

namespace gboml::sweep {

/// Reads a table as spreadsheets save it. A relative `@file` in it starts from the table's folder.
/// Throws UsageError, naming the line and the cause.
ScenarioTable readScenarioTable(const Path& path);

/// Gives a heading the spelling of the one parameter that it differs from only in letter case. Throws UsageError.
void matchLetterCase(ScenarioTable& table, const Model& model);

} // namespace gboml::sweep
