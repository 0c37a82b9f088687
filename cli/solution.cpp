#include "cli/solution.h"

#include "cli/console.h"
#include "cli/interactive.h"
#include "compiler/driver/solving.h"
#include "compiler/driver/writing.h"
#include "compiler/output/results/per_unit.h"
#include "compiler/output/results/setup.h"
#include "compiler/output/results/statistics.h"
#include "compiler/sema/remarks.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/format.h>

namespace gboml {

namespace {

using Table = std::vector<std::vector<std::string>>;

std::vector<SeriesStatistics> statisticsOf(const CompiledModel& model, const Solution& solution) {
    return seriesStatistics(model.compiled, solution.values, model.settings.presentation.stepHours.value_or(1));
}

Table seriesTable(const CompiledModel& model, const Solution& solution) {
    Table table{{"Series", "Total", "Peak", "Full-load hours", "Cycles", "Unit", "Relative to"}};
    auto cell = [](std::optional<double> number) { return number ? shortNumber(*number, 5) : "-"; };
    for (const SeriesStatistics& one : statisticsOf(model, solution))
        table.push_back({one.path, shortNumber(one.total), shortNumber(one.peak), cell(one.fullLoadHours),
                         cell(one.cycles), one.unit.empty() ? "-" : one.unit,
                         !one.fullLoadHours && !one.cycles ? "-"
                         : one.capacity.empty()            ? "its peak"
                                                           : one.capacity});
    return table;
}

void printFigures(const CompiledModel& model, const Solution& solution, bool withSeries) {
    const Compiled& compiled = model.compiled;
    std::optional<PerUnit> per = perUnitOf(compiled, solution, model.settings.presentation);
    Table costs{{"Node", "Cost"}}, scalars{{"Variable", "Value"}};
    if (per && per->cost)
        costs[0].push_back(per->usualUnit.empty() ? "Per unit" : per->usualUnit);
    for (const Instance& node : compiled.model->instances) {
        if (!node.objectives->entries.empty() || (node.isNode() && !node.children.empty())) {
            double cost = nodeCost(compiled, node, solution.values);
            costs.push_back({node.path(), shortNumber(cost)});
            if (per && per->cost)
                costs.back().push_back(shortNumber(cost / per->amount * per->usualScale, 5));
        }
        for (const Variable& variable : node.variables->entries)
            if (!variable.isVector())
                scalars.push_back({fmt::format("{}.{}", node.path(), variable.name.text),
                                   shortNumber(solution.values[compiled.firstColumn({&node, &variable})])});
    }
    for (const Table& table : {costs, scalars, withSeries ? seriesTable(model, solution) : Table()})
        if (table.size() > 1) {
            print(stdout, "\n");
            printTable(table);
        }
}

void printObjective(const CompiledModel& model, const Solution& solution) {
    print(stdout, fmt::format("Objective: {}\n", shortNumber(solution.objective.value_or(NAN), 10)));
    if (solution.integer)
        print(stdout, fmt::format("With integers: {}\n", describeGap(solution)));
    if (std::optional<PerUnit> per = perUnitOf(model.compiled, solution, model.settings.presentation))
        print(stdout, fmt::format("Cost per unit: {} (for {}{} of {})\n", per->describe(), shortNumber(per->amount),
                                  per->unit.empty() ? "" : ' ' + per->unit, per->path));
}

} // namespace

void printSetup(const std::string& horizon, const std::vector<std::string>& overrides) {
    print(stdout, fmt::format("Horizon: {}\n", horizon));
    if (!overrides.empty())
        print(stdout, fmt::format("Overrides: {}\n", fmt::join(overrides, "; ")));
}

void printSolve(const Invocation& invocation, const CompiledModel& model, const Solution& solution) {
    // Short data has changed the figures, so it goes wherever they do.
    std::vector<std::string> shortData =
        invocation.json ? std::vector<std::string>() : shortDataRemarks(*model.compiled.model);
    for (const std::string& note : solution.notes)
        if (std::ranges::count(shortData, note) == 0)
            print(stderr, "note: " + note + "\n");
    if (!invocation.json) {
        print(stdout,
              fmt::format("Status: {} ({}compiled in {:.2f} s, solved in {:.2f} s)\n", statusName(solution.status),
                          solution.solver.empty() ? "" : solution.solver + "; ", model.seconds, solution.seconds));
        if (solution.objective)
            printObjective(model, solution);
        printSetup(describeHorizon(*model.compiled.model), describeOverrides(model.settings));
        for (const std::string& remark : shortData)
            print(stdout, "Note: " + remark + "\n");
        if (solution.objective)
            printFigures(model, solution, invocation.withSeries);
    }
    std::fflush(stdout);
    if (!solution.error.empty())
        printError(solution.error);
}

int finishSolve(const Invocation& invocation, const CompiledModel& model, const Solution& solution,
                const std::string& run) {
    ResultFormat format{invocation.detailed ? DetailNames::usual() : DetailNames{}, invocation.tidyCsv ? CsvLayout::Tidy
                                                                                    : invocation.columnCsv
                                                                                        ? CsvLayout::Columns
                                                                                        : CsvLayout::Rows};
    format.sensitivity = [&] { return sensitivityOf(model, solution, {hostOf(invocation)}); };
    for (const Path& path : invocation.outputs) {
        if (solution.objective)
            exportResults(model, solution, path, format);
        print(stderr, solution.objective ? "Wrote " + path.native() + "\n"
                                         : "Without a solution, " + path.native() + " was not written.\n");
    }
    if (invocation.json)
        printJson(model.diagnostics(), [&](JsonWriter& json) {
            writeSolve(json, model, solution);
            if (!run.empty())
                json.member("run", run);
            if (invocation.withSeries && solution.objective)
                writeStatistics(json, statisticsOf(model, solution));
        });
    return solution.objective ? Done : NoSolution;
}

} // namespace gboml
