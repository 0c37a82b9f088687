#pragma once

#include <string>
#include <vector>

namespace gboml::sweep {

struct Scenario {
    std::string name;
    /// One `--set` value per path of the table; an empty one keeps the model's value.
    std::vector<std::string> values;
    /// Where it was written, such as `table.csv:4`, for messages.
    std::string origin;
};

struct ScenarioTable {
    std::vector<std::string> paths;
    std::vector<Scenario> scenarios;
    std::string origin; ///< Of the paths.
};

/// The summary is held in memory and rewritten as a whole, so a mistyped range must not make millions.
inline constexpr size_t scenarioLimit = 100'000;

} // namespace gboml::sweep
