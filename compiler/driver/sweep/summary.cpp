#include "compiler/driver/sweep/summary.h"

#include "compiler/driver/sweep/csv.h"
#include "compiler/output/views/page.h"
#include "compiler/source/number_style.h"
#include "compiler/platform/disk.h"

#include <algorithm>
#include <fmt/core.h>
#include <map>
#include <nlohmann/json.hpp>
#include <set>

namespace gboml::sweep {

namespace {

using Json = nlohmann::json;

/// In the model's order. Scenarios may differ in what they have, so all are asked.
std::vector<std::string> namesIn(const ScenarioResults& results, NamedValues ScenarioResult::*member) {
    std::vector<std::string> names;
    std::set<std::string_view> seen;
    for (const std::optional<ScenarioResult>& result : results)
        if (result)
            for (const auto& [name, value] : (*result).*member)
                if (seen.insert(name).second)
                    names.push_back(name);
    return names;
}

std::map<std::string, double> byName(const NamedValues& values) {
    return {values.begin(), values.end()};
}

std::string numberCell(std::optional<double> number) {
    return number ? fmt::format("{}", *number) : "";
}

std::string numberCells(const std::vector<std::string>& names, const NamedValues& values) {
    std::map<std::string, double> known = byName(values);
    std::string cells;
    for (const std::string& name : names)
        cells += known.contains(name) ? fmt::format(",{}", known[name]) : ",";
    return cells;
}

std::string summaryCsv(const ScenarioTable& table, const ScenarioResults& results) {
    std::vector<std::string> costs = namesIn(results, &ScenarioResult::costs);
    std::vector<std::string> scalars = namesIn(results, &ScenarioResult::scalars);
    std::string text = "scenario,status,objective";
    for (const std::string& path : table.paths)
        text += ',' + textCell(path);
    for (const std::string& node : costs)
        text += fmt::format(",cost({})", node);
    for (const std::string& variable : scalars)
        text += ',' + variable;
    // Scripts may count the older columns from the left.
    bool integer = std::ranges::any_of(results, [](const auto& result) { return result && result->integer; });
    text += fmt::format(",solver,seconds,start,result,message{}\r\n", integer ? ",bound,gap" : "");

    for (size_t i = 0; i < results.size(); ++i) {
        const Scenario& scenario = table.scenarios[i];
        const ScenarioResult& result = orPending(results[i]);
        text += fmt::format("{},{},{}", textCell(scenario.name), result.status, numberCell(result.objective));
        for (const std::string& value : scenario.values)
            text += ',' + (plainNumber(value) ? value : textCell(value));
        text += numberCells(costs, result.costs) + numberCells(scalars, result.scalars);
        text += results[i]
                    ? fmt::format(",{},{:.3f},{}", result.solver, result.seconds, result.warmStarted ? "warm" : "cold")
                    : ",,,";
        text += fmt::format(",{},{}", result.objective ? SweepFolder::resultFile(scenario.name) : "",
                            textCell(result.message));
        text += (integer ? fmt::format(",{},{}", numberCell(result.bound), numberCell(result.gap)) : "") + "\r\n";
    }
    return text;
}

/// The shape is `SweepData` of editors/vscode/views/data.ts.
Json pageData(const std::string& title, const ScenarioTable& table, const ScenarioResults& results) {
    Json scenarios = Json::array();
    for (size_t i = 0; i < results.size(); ++i) {
        const ScenarioResult& result = orPending(results[i]);
        scenarios.push_back({{"name", table.scenarios[i].name},
                             {"settings", table.scenarios[i].values},
                             {"status", result.status},
                             {"objective", result.objective ? Json(*result.objective) : Json()},
                             {"gap", result.gap ? Json(*result.gap) : Json()},
                             {"costs", byName(result.costs)},
                             {"scalars", byName(result.scalars)}});
    }
    return {{"title", title}, {"parameters", table.paths}, {"scenarios", scenarios}};
}

} // namespace

void writeSummary(const SweepFolder& folder, const SweepPlan& plan, const ScenarioResults& results) {
    folder.write("summary.csv", summaryCsv(plan.table, results));
    if (hasPages())
        writePage(Page::Sweep, pageData(plan.title, plan.table, results), folder.pathOf("summary.html"));
}

void updateSummary(const SweepFolder& folder, const SweepPlan& plan, const ScenarioResults& results) {
    try {
        writeSummary(folder, plan, results);
    } catch (const FileInUse& error) {
        removeFile(error.kept);
    }
}

} // namespace gboml::sweep
