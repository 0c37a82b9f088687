#include "compiler/driver/solving.h"

#include "compiler/solve/backends/discovery.h"
#include "compiler/source/messages.h"

namespace gboml {

namespace {

SolveOptions checkedOptions(const CompiledModel& model, const SolveRequest& request) {
    SolveOptions options = solveOptionsOf(model.settings, request.host);
    options.lastSolve = request.lastSolve;
    // Solvers write files too, such as Gurobi's `LogFile` and HiGHS's `solution_file`.
    for (const auto& [name, value] : options.solverOptions)
        if (std::string key = lowered(name);
            key.ends_with("file") && !key.starts_with("read") && !key.starts_with("input"))
            model.inputs.refuseReplacing(request.host.folder / value);
    return options;
}

bool isInstalled(const SolveOptions& options) {
    return isBuiltIn(options.solver) || !options.library.empty() || findSolverLibrary(options.solver, options.program);
}

} // namespace

SolveOptions solveOptionsOf(const Settings& settings, const Host& host) {
    SolveOptions options;
    options.solver = settings.solver.value_or(options.solver);
    options.timeLimit = settings.timeLimit;
    options.gap = settings.gap;
    options.threads = settings.threads.value_or(0);
    options.solverOptions = settings.solverOptions;
    options.program = host.program;
    options.folder = host.folder;
    options.library = host.solverLibrary;
    return options;
}

SolveAnswer solveModel(Solver& solver, const CompiledModel& model, const SolveRequest& request) {
    SolveOptions options = checkedOptions(model, request);
    auto attempt = [&] { return solver.solve(model.compiled.matrix, options, request.observer, request.stop); };
    SolveAnswer answer;
    if (request.mayFallBack && !isInstalled(options))
        answer.fallBack = options.solver + " was not found";
    else if (answer = {attempt()}; request.mayFallBack && answer.licenceRefused)
        answer.fallBack = answer.error;
    if (!answer.fallBack.empty()) {
        // Options are written for one solver, and another would refuse them.
        options.solver = "auto";
        options.solverOptions.clear();
        options.library.clear();
        answer = {attempt(), answer.fallBack};
    }
    if (answer.badOption)
        throw UsageError(answer.error);
    return answer;
}

Explanation explainModel(const CompiledModel& model, const SolveRequest& request) {
    Explanation explanation =
        explainModel(model.compiled, checkedOptions(model, request), request.observer, request.stop);
    if (explanation.diagnosis.badOption)
        throw UsageError(explanation.diagnosis.error);
    return explanation;
}

bool callsForExplanation(Status status) {
    return status == Status::Infeasible || status == Status::Unbounded || status == Status::InfeasibleOrUnbounded;
}

} // namespace gboml
