#include "cli/console.h"
#include "cli/interactive.h"
#include "cli/solution.h"
#include "compiler/driver/runs/runs.h"
#include "compiler/driver/writing.h"
#include "compiler/platform/disk.h"
#include "compiler/source/messages.h"

#include <fmt/core.h>

namespace gboml {

int runSolve(const Invocation& invocation) {
    for (const Path& path : invocation.outputs)
        requireWritable(path, OutputKind::Results);
    CompiledModel model = compileInteractively(invocation);
    if (invocation.save)
        requireSavable(model, *invocation.save);
    Solution solution = solveInteractively(invocation, model);
    printSolve(invocation, model, solution);
    if (callsForExplanation(solution.status))
        print(stderr, "To see why, run `gbomlc explain` on the same file, with the same options.\n");
    std::string run;
    try {
        if (invocation.save) {
            run = saveRun(model, solution, *invocation.save).id;
            print(stderr, fmt::format("Saved the run {} as {}\n", run, quote(*invocation.save)));
        }
    } catch (const DiskError& error) {
        // The result files may lie on a disk that still has room.
        printError(error.what());
    }
    int status = finishSolve(invocation, model, solution, run);
    return invocation.save && run.empty() ? ModelErrors : status;
}

} // namespace gboml
