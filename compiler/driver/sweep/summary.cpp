#include "compiler/driver/sweep/summary.h"

#include "compiler/driver/sweep/csv.h"
#include "compiler/output/views/page.h"
#include "compiler/output/views/reading.h"
#include "compiler/platform/disk.h"
#include "compiler/source/number_style.h"

#include <algorithm>
#include <fmt/format.h>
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

std::string summaryCsv(const SweepPlan& plan, const ScenarioResults& results) {
    const ScenarioTable& table = plan.table;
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
    bool divides = std::ranges::any_of(plan.flows, [](const auto& flow) { return flow.has_value(); });
    text += fmt::format(",solver,seconds,start,result,message{}{},horizon,overrides\r\n", integer ? ",bound,gap" : "",
                        divides ? ",amount,cost_per_unit" : "");
    std::string setup =
        fmt::format(",{},{}\r\n", plan.horizon, textCell(fmt::format("{}", fmt::join(plan.overrides, "; "))));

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
        text += integer ? fmt::format(",{},{}", numberCell(result.bound), numberCell(result.gap)) : "";
        text += divides ? fmt::format(",{},{}", numberCell(result.amount), numberCell(result.costPerUnit)) : "";
        text += setup;
    }
    return text;
}

/// The shape is `SweepData` of editors/vscode/views/data.ts.
Json pageData(const SweepPlan& plan, const ScenarioResults& results) {
    const ScenarioTable& table = plan.table;
    Json scenarios = Json::array();
    for (size_t i = 0; i < results.size(); ++i) {
        const ScenarioResult& result = orPending(results[i]);
        scenarios.push_back({{"name", table.scenarios[i].name},
                             {"settings", table.scenarios[i].values},
                             {"status", result.status},
                             {"objective", result.objective ? Json(*result.objective) : Json()},
                             {"bound", result.bound ? Json(*result.bound) : Json()},
                             {"gap", result.gap ? Json(*result.gap) : Json()},
                             {"perUnit", result.costPerUnit.value_or(NAN)},
                             {"message", result.message},
                             {"costs", byName(result.costs)},
                             {"scalars", byName(result.scalars)}});
    }
    Json data{{"title", plan.title},         {"parameters", table.paths}, {"scenarios", scenarios},
              {"named", table.named},        {"horizon", plan.horizon},   {"writtenHorizon", plan.writtenHorizon},
              {"overrides", plan.overrides}, {"units", plan.units},       {"currency", plan.currency}};
    for (const std::optional<PerFlow>& flow : plan.flows)
        if (flow && !data.contains("per"))
            data["per"] = describePerFlow(*flow);
    return data;
}

} // namespace

void writeSummary(const SweepFolder& folder, const SweepPlan& plan, const ScenarioResults& results) {
    folder.write("summary.csv", summaryCsv(plan, results));
    if (hasPages())
        writePage(Page::Sweep, pageData(plan, results), folder.pathOf("summary.html"));
}

void showProgress(const SweepPlan& plan, const ScenarioResults& results) {
    if (plan.options.watch)
        plan.options.watch(pageData(plan, results).dump(-1, ' ', false, Json::error_handler_t::replace));
}

void updateSummary(const SweepFolder& folder, const SweepPlan& plan, const ScenarioResults& results) {
    try {
        writeSummary(folder, plan, results);
    } catch (const FileInUse& error) {
        removeFile(error.kept);
    }
}

} // namespace gboml::sweep
