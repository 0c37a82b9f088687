#pragma once

#include "compiler/platform/path.h"
#include "compiler/source/series.h"

#include <string>
#include <vector>

namespace gboml::sweep {

struct Scenario {
    std::string name;
    /// One `--set` value per path of the table; an empty one keeps the model's value.
    std::vector<std::string> values;
    /// Where it was written, such as `table.csv:4`, for messages.
    std::string origin;
    /// Numbers from a program, by path, in place of the values that they are not null for.
    std::vector<SeriesPtr> series;
};

struct ScenarioTable {
    std::vector<std::string> paths;
    std::vector<Scenario> scenarios;
    std::string origin; ///< Of the paths.
    bool named = true;  ///< False if all scenarios come from grids.
    Path file;          ///< Empty if it was not read from one.
};

/// The column that lists what a scenario drops, separated by spaces.
inline constexpr std::string_view dropColumn = "drop";

/// The summary is held in memory and rewritten as a whole, so a mistyped range must not make millions.
inline constexpr size_t scenarioLimit = 100'000;

} // namespace gboml::sweep
