#pragma once

#include "cli/sweep/folder.h"

namespace gboml::sweep {

/// Writes `summary.csv`, and `summary.html` if this build has the page. Unsolved scenarios are `pending`.
void writeSummary(const SweepFolder& folder, const std::string& title, const ScenarioTable& table,
                  const Outcomes& outcomes);

} // namespace gboml::sweep
