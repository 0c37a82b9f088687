#include "compiler/solve/plan.h"

#include "compiler/solve/backends/discovery.h"
#include "compiler/solve/branch/search.h"

#include <algorithm>
#include <fmt/format.h>

namespace gboml::solving {

namespace {

/// Below this many nonzeros Cbc is done before a larger solver has loaded, and its simplex gives a vertex.
constexpr size_t smallLinear = 10000;
constexpr size_t smallInteger = 2000;

std::vector<Attempt> planAutomatically(const LinearProgram& program, bool oneCore) {
    auto size = static_cast<double>(program.nonzeros());
    if (program.integers.empty()) {
        if (size < smallLinear)
            return {{"cbc"}, {"highs", oneCore ? infinity : 1}, {"ipm"}, {"gurobi"}, {"cplex"}, {"xpress"}};
        // A model over time takes the interior-point method a tenth of this. One that takes longer has another shape.
        double patience = oneCore ? infinity : 5 + 1e-4 * size;
        return {{"gurobi"}, {"cplex"}, {"xpress"}, {"ipm"}, {"highs", patience}, {"cbc"}};
    }
    if (size < smallInteger)
        return {{"highs"}, {"cbc", 0.3}, {"gurobi"}, {"cplex"}, {"xpress"}};
    // The wait is what some twenty nodes take. A search that needs more may need a simplex solver's cuts.
    if (size >= smallLinear && program.integers.size() <= mostIntegersToBranchOn)
        return {{"gurobi"}, {"cplex"}, {"xpress"}, {"ipm"}, {"highs", 1 + 6e-5 * size}, {"cbc"}};
    // Neither open solver wins on all integer programs, and each searches on one core.
    return {{"gurobi"}, {"cplex"}, {"xpress"}, {"highs"}, {"cbc", 0}};
}

int coresFor(const SolveOptions& options) {
    return options.threads > 0 ? options.threads : usableCores();
}

std::string chosenSolver(const SolveOptions& options) {
    if (std::ranges::find(solverNames(), options.solver) == solverNames().end())
        throw BadOption(
            fmt::format("unknown solver `{}`; choose from {}", options.solver, fmt::join(solverNames(), ", ")));
    if (options.solver != "auto" || options.library.empty())
        return options.solver;
    if (std::optional<std::string> solver = solverOfLibrary(options.library))
        return *solver;
    throw BadOption(fmt::format("cannot tell which solver `{}` is; name it with --solver", options.library));
}

} // namespace

std::vector<Attempt> planAttempts(const LinearProgram& program, const SolveOptions& options) {
    std::string solver = chosenSolver(options);
    if (solver != "auto")
        return {{solver}};
    return planAutomatically(program, takeTurns(options));
}

bool takeTurns(const SolveOptions& options) {
    return coresFor(options) == 1;
}

std::optional<Request> requestFor(const std::string& solver, const SolveOptions& options) {
    // Cbc's parallel search is not repeatable, so it has to be asked for.
    int threads = solver == "cbc" && (options.threads == 0 || options.solver == "auto") ? 1 : coresFor(options);
    Request request{solver, "", {options.gap, threads, options.lastSolve, options.solverOptions}};
    request.settings.clean = options.solver == "auto";
    if (isBuiltIn(solver))
        return request;
    if (!options.library.empty())
        request.library = (Path::current() / options.library).text();
    else if (std::optional<SolverLibrary> found = findSolverLibrary(solver, options.program))
        request.library = found->path;
    else if (options.solver == "auto")
        return std::nullopt;
    else
        throw std::runtime_error(fmt::format("{} was not found: {}", solver, installationAdvice(solver)));
    return request;
}

} // namespace gboml::solving
