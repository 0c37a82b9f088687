#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

namespace gboml {

/// What `describeRuns` gives, as a table for people.
std::string runsText(const nlohmann::json& list);

/// Likewise of `compareRuns`. Long lists are cut short.
std::string comparisonText(const nlohmann::json& comparison);

} // namespace gboml
