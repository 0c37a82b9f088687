#include "cli/sweep/summary.h"

#include "cli/sweep/csv.h"
#include "cli/sweep/numbers.h"
#include "compiler/output/views/page.h"

#include <fmt/core.h>
#include <map>
#include <nlohmann/json.hpp>
#include <set>

namespace gboml::sweep {

namespace {

using Json = nlohmann::json;

/// In the model's order. Scenarios may differ in what they have, so all are asked.
std::vector<std::string> namesIn(const Outcomes& outcomes, NamedValues Outcome::*member) {
    std::vector<std::string> names;
    std::set<std::string_view> seen;
    for (const std::optional<Outcome>& outcome : outcomes)
        if (outcome)
            for (const auto& [name, value] : (*outcome).*member)
                if (seen.insert(name).second)
                    names.push_back(name);
    return names;
}

std::map<std::string, double> byName(const NamedValues& values) {
    return {values.begin(), values.end()};
}

std::string numberCells(const std::vector<std::string>& names, const NamedValues& values) {
    std::map<std::string, double> known = byName(values);
    std::string cells;
    for (const std::string& name : names)
        cells += known.contains(name) ? fmt::format(",{}", known[name]) : ",";
    return cells;
}

std::string summaryCsv(const ScenarioTable& table, const Outcomes& outcomes) {
    std::vector<std::string> costs = namesIn(outcomes, &Outcome::costs);
    std::vector<std::string> scalars = namesIn(outcomes, &Outcome::scalars);
    std::string text = "scenario,status,objective";
    for (const std::string& path : table.paths)
        text += ',' + textCell(path);
    for (const std::string& node : costs)
        text += fmt::format(",cost({})", node);
    for (const std::string& variable : scalars)
        text += ',' + variable;
    text += ",solver,seconds,start,result,message\r\n";

    for (size_t i = 0; i < outcomes.size(); ++i) {
        const Scenario& scenario = table.scenarios[i];
        const Outcome& outcome = orPending(outcomes[i]);
        text += fmt::format("{},{},{}", textCell(scenario.name), outcome.status,
                            outcome.objective ? fmt::format("{}", *outcome.objective) : "");
        for (const std::string& value : scenario.values)
            text += ',' + (plainNumber(value) ? value : textCell(value));
        text += numberCells(costs, outcome.costs) + numberCells(scalars, outcome.scalars);
        text += outcomes[i] ? fmt::format(",{},{:.3f},{}", outcome.solver, outcome.seconds,
                                          outcome.warmStarted ? "warm" : "cold")
                            : ",,,";
        text += fmt::format(",{},{}\r\n", outcome.objective ? SweepFolder::resultFile(scenario.name) : "",
                            textCell(outcome.message));
    }
    return text;
}

/// The shape is `SweepData` of editors/vscode/views/data.ts.
Json pageData(const std::string& title, const ScenarioTable& table, const Outcomes& outcomes) {
    Json scenarios = Json::array();
    for (size_t i = 0; i < outcomes.size(); ++i) {
        const Outcome& outcome = orPending(outcomes[i]);
        scenarios.push_back({{"name", table.scenarios[i].name},
                             {"settings", table.scenarios[i].values},
                             {"status", outcome.status},
                             {"objective", outcome.objective ? Json(*outcome.objective) : Json()},
                             {"costs", byName(outcome.costs)},
                             {"scalars", byName(outcome.scalars)}});
    }
    return {{"title", title}, {"parameters", table.paths}, {"scenarios", scenarios}};
}

} // namespace

void writeSummary(const SweepFolder& folder, const std::string& title, const ScenarioTable& table,
                  const Outcomes& outcomes) {
    folder.write("summary.csv", summaryCsv(table, outcomes));
    if (hasPages())
        writePage(Page::Sweep, pageData(title, table, outcomes), folder.pathOf("summary.html"));
}

} // namespace gboml::sweep
