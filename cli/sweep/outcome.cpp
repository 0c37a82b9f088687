#include "cli/sweep/outcome.h"

#include "compiler/source/messages.h"

#include <fmt/core.h>

namespace gboml::sweep {

const Outcome& orPending(const std::optional<Outcome>& outcome) {
    static const Outcome pending{.status = "pending"};
    return outcome ? *outcome : pending;
}

std::vector<size_t> openScenarios(const Outcomes& outcomes) {
    std::vector<size_t> open;
    for (size_t i = 0; i < outcomes.size(); ++i)
        if (const std::optional<Outcome>& outcome = outcomes[i]; !outcome || !outcome->isFinal())
            open.push_back(i);
    return open;
}

std::string describeOutcome(const Scenario& scenario, const Outcome& outcome) {
    return fmt::format("{}: {}{}{}", quote(scenario.name), outcome.status,
                       outcome.objective ? ' ' + shortNumber(*outcome.objective, 10) : "",
                       outcome.isFinal() ? "" : " (" + outcome.message + ')');
}

} // namespace gboml::sweep
