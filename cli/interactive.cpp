#include "cli/interactive.h"

#include "cli/console.h"
#include "compiler/platform/system.h"
#include "compiler/platform/terminal.h"

namespace gboml {

Host hostOf(const Invocation& invocation) {
    return {ownExecutable(), Path::current(), invocation.solverLibrary};
}

CompiledModel compileInteractively(const Invocation& invocation) {
    CompiledModel model = OpenModel(invocation.files[0]).compile(invocation.settings, {}, invocation.outputs);
    if (!invocation.json)
        printDiagnostics(stderr, model.diagnostics(), Severity::Warning);
    return model;
}

Solution solveInteractively(const Invocation& invocation, const CompiledModel& model) {
    InterruptGuard interrupt;
    ProgressLine progress(invocation.verbose);
    Solver solver;
    return solveModel(solver, model, {hostOf(invocation), progress.observer, interrupt.token(), true});
}

Explanation explainInteractively(const Invocation& invocation, const CompiledModel& model) {
    InterruptGuard interrupt;
    ProgressLine progress(invocation.verbose);
    return explainModel(model, {hostOf(invocation), progress.observer, interrupt.token()});
}

} // namespace gboml
