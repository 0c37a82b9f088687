#include "cli/commands.h"
#include "cli/console.h"
#include "compiler/platform/system.h"
#include "compiler/solve/backends/discovery.h"

#include <fmt/core.h>

namespace gboml {

namespace {

void writeSolver(JsonWriter& json, const SolverDescription& solver) {
    json.beginObject().member("name", solver.name).member("available", solver.usable);
    json.member("builtIn", isBuiltIn(solver.name));
    if (solver.usable)
        json.member("version", solver.version);
    if (solver.library)
        json.member("library", solver.library->path).member("origin", solver.library->origin);
    if (!solver.problem.empty())
        json.member("problem", solver.problem);
    if (!solver.usable && !solver.library)
        json.member("advice", installationAdvice(solver.name));
    json.endObject();
}

std::string describe(const SolverDescription& solver) {
    std::string place =
        solver.library ? fmt::format("{} ({})", solver.library->path, solver.library->origin) : std::string("built in");
    if (solver.usable)
        return fmt::format("{:<8}{:<11}{}\n", solver.name, solver.version + " ", place);
    if (solver.problem.empty())
        return fmt::format("{:<8}{:<11}{}\n", solver.name, "not found", installationAdvice(solver.name));
    return fmt::format("{:<8}{:<11}{}: {}\n", solver.name, "unusable", place, solver.problem);
}

} // namespace

int runSolvers(const Invocation& invocation) {
    std::optional<std::string> named = solverOfLibrary(invocation.solverLibrary);
    if (!invocation.solverLibrary.empty() && !named)
        throw UsageError("the name of a solver's library starts with libhighs, libgurobi or libcplex");
    std::vector<SolverDescription> solvers;
    for (const std::string& name : solverNames())
        if (name != "auto")
            solvers.push_back(describeSolver(name, ownExecutable(), name == named ? invocation.solverLibrary : ""));
    if (!invocation.json) {
        for (const SolverDescription& solver : solvers)
            print(stdout, describe(solver));
        return Done;
    }
    printJson({}, [&](JsonWriter& json) {
        json.key("solvers").beginArray();
        for (const SolverDescription& solver : solvers)
            writeSolver(json, solver);
        json.endArray();
    });
    return Done;
}

} // namespace gboml
