#include "compiler/driver/sweep/scenario_result.h"

#include "compiler/source/messages.h"

#include <fmt/core.h>

namespace gboml::sweep {

const ScenarioResult& orPending(const std::optional<ScenarioResult>& result) {
    static const ScenarioResult pending{.status = "pending"};
    return result ? *result : pending;
}

std::vector<size_t> openScenarios(const ScenarioResults& results) {
    std::vector<size_t> open;
    for (size_t i = 0; i < results.size(); ++i)
        if (const std::optional<ScenarioResult>& result = results[i]; !result || !result->isFinal())
            open.push_back(i);
    return open;
}

std::string describeResult(const Scenario& scenario, const ScenarioResult& result) {
    return fmt::format("{}: {}{}{}{}", quote(scenario.name), result.status,
                       result.objective ? ' ' + shortNumber(*result.objective, 10) : "",
                       result.gap ? fmt::format(", gap {:.3g}%", 100 * *result.gap) : "",
                       result.isFinal() ? "" : " (" + result.message + ')');
}

} // namespace gboml::sweep
