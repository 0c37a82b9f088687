#include "cli/console.h"
#include "cli/interactive.h"
#include "compiler/output/results/sensitivity_text.h"

namespace gboml {

int runSensitivity(const Invocation& invocation) {
    constexpr size_t mostShown = 20;
    CompiledModel model = compileInteractively(invocation);
    Solution solution = solveInteractively(invocation, model);
    Sensitivity sensitivity = sensitivityOf(model, solution, {hostOf(invocation)});
    for (const std::string& note : solution.notes)
        print(stderr, "note: " + note + "\n");
    if (!solution.error.empty())
        printError(solution.error);
    if (callsForExplanation(solution.status))
        print(stderr, "To see why, run `gbomlc explain` on the same file, with the same options.\n");
    if (invocation.json)
        printJson(model.diagnostics(), [&](JsonWriter& json) {
            writeSolve(json, model, solution);
            writeSensitivity(json, sensitivity);
        });
    else
        print(stdout, describeSensitivity(solution, sensitivity, invocation.all ? SIZE_MAX : mostShown));
    return solution.objective ? Done : NoSolution;
}

} // namespace gboml
