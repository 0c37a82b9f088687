#include "cli/console.h"
#include "cli/loading.h"
#include "compiler/output/views/page.h"
#include "compiler/output/views/report.h"
#include "compiler/source/messages.h"

#include <fmt/core.h>

namespace gboml {

namespace {

void printSolution(const Compiled& compiled, const Solution& solution) {
    std::vector<std::vector<std::string>> costs{{"Node", "Cost"}}, scalars{{"Variable", "Value"}};
    for (const Instance& node : compiled.model->instances) {
        if (!node.objectives->entries.empty() || (node.isNode() && !node.children.empty()))
            costs.push_back({node.path(), shortNumber(nodeCost(compiled, node, solution.values))});
        for (const Variable& variable : node.variables->entries)
            if (!variable.isVector())
                scalars.push_back({fmt::format("{}.{}", node.path(), variable.name.text),
                                   shortNumber(solution.values[compiled.firstColumn({&node, &variable})])});
    }
    print(stdout, fmt::format("Objective: {}\n", shortNumber(solution.objective.value_or(NAN), 10)));
    for (const auto& table : {costs, scalars})
        if (table.size() > 1) {
            print(stdout, "\n");
            printTable(table);
        }
}

void printOutcome(const LoadedModel& loaded, const Solution& solution) {
    print(stdout, fmt::format("Status: {} ({}compiled in {:.2f} s, solved in {:.2f} s)\n", statusName(solution.status),
                              solution.solver.empty() ? "" : solution.solver + "; ", loaded.seconds, solution.seconds));
    if (solution.objective)
        printSolution(loaded.compiled, solution);
}

} // namespace

int runSolve(const Invocation& invocation) {
    for (const std::string& path : invocation.outputs) {
        if (!isResultPath(path))
            throw UsageError("cannot tell the format of " + quote(path) + "; `solve` writes .json, .csv and .html");
        if (isReportPath(path) && !hasPages())
            throw UsageError(std::string(noPagesAdvice));
        requireWritable(path);
    }
    LoadedModel loaded = loadModel(invocation);
    Solution solution = solveInteractively(invocation, loaded);
    for (const std::string& note : solution.notes)
        print(stderr, "note: " + note + "\n");
    if (!invocation.json)
        printOutcome(loaded, solution);
    std::fflush(stdout);
    if (!solution.error.empty())
        printError(solution.error);
    if (solution.status == Status::Infeasible || solution.status == Status::Unbounded ||
        solution.status == Status::InfeasibleOrUnbounded)
        print(stderr, "To see why, run `gbomlc explain` on the same file, with the same options.\n");
    Results results{loaded.compiled, solution, invocation.detailed ? DetailNames::usual() : DetailNames{}};
    for (const std::string& path : invocation.outputs) {
        if (solution.objective)
            writeResultFile(results, path, invocation.columnCsv ? CsvLayout::Columns : CsvLayout::Rows);
        print(stderr,
              solution.objective ? "Wrote " + path + "\n" : "Without a solution, " + path + " was not written.\n");
    }
    if (invocation.json)
        printJson(loaded.diagnostics(), [&](JsonWriter& json) { writeSolveSummary(json, solution, loaded.seconds); });
    return solution.objective ? Done : NoSolution;
}

} // namespace gboml
