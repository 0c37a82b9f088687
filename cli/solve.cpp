#include "cli/console.h"
#include "cli/interactive.h"
#include "compiler/driver/writing.h"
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
    if (solution.integer)
        print(stdout, fmt::format("With integers: {}\n", describeGap(solution)));
    for (const auto& table : {costs, scalars})
        if (table.size() > 1) {
            print(stdout, "\n");
            printTable(table);
        }
}

void printStatus(const CompiledModel& model, const Solution& solution) {
    print(stdout, fmt::format("Status: {} ({}compiled in {:.2f} s, solved in {:.2f} s)\n", statusName(solution.status),
                              solution.solver.empty() ? "" : solution.solver + "; ", model.seconds, solution.seconds));
    if (solution.objective)
        printSolution(model.compiled, solution);
}

} // namespace

int runSolve(const Invocation& invocation) {
    for (const Path& path : invocation.outputs)
        requireWritable(path, OutputKind::Results);
    CompiledModel model = compileInteractively(invocation);
    Solution solution = solveInteractively(invocation, model);
    for (const std::string& note : solution.notes)
        print(stderr, "note: " + note + "\n");
    if (!invocation.json)
        printStatus(model, solution);
    std::fflush(stdout);
    if (!solution.error.empty())
        printError(solution.error);
    if (callsForExplanation(solution.status))
        print(stderr, "To see why, run `gbomlc explain` on the same file, with the same options.\n");
    ResultFormat format{invocation.detailed ? DetailNames::usual() : DetailNames{},
                        invocation.columnCsv ? CsvLayout::Columns : CsvLayout::Rows};
    for (const Path& path : invocation.outputs) {
        if (solution.objective)
            exportResults(model, solution, path, format);
        print(stderr, solution.objective ? "Wrote " + path.native() + "\n"
                                         : "Without a solution, " + path.native() + " was not written.\n");
    }
    if (invocation.json)
        printJson(model.diagnostics(), [&](JsonWriter& json) { writeSolveSummary(json, solution, model.seconds); });
    return solution.objective ? Done : NoSolution;
}

} // namespace gboml
