#include "compiler/solve/plan.h"

#include "compiler/solve/discovery.h"

#include <algorithm>
#include <fmt/format.h>

namespace gboml {

namespace {

class Planner {
public:
    explicit Planner(const SolveOptions& options)
        : options(options), cores(options.threads > 0 ? options.threads : usableCores()) {}

    /// Returns false if the solver is not installed.
    bool add(const std::string& solver, double delay = infinity) {
        std::string library;
        if (!isBuiltIn(solver) && !options.library.empty()) {
            library = std::filesystem::absolute(options.library);
        } else if (!isBuiltIn(solver)) {
            std::optional<SolverLibrary> found = findSolverLibrary(solver);
            if (!found)
                return false;
            library = found->path;
        }
        // Cbc's parallel search is not repeatable, so it has to be asked for.
        int threads = solver == "cbc" && options.threads == 0 ? 1 : cores;
        Settings settings{options.gap, threads, options.lastSolve, options.solverOptions};
        attempts.push_back({{solver, library, settings}, cores > 1 ? delay : infinity});
        return true;
    }

    std::vector<Attempt> attempts;

private:
    const SolveOptions& options;
    int cores;
};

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

const std::vector<std::string>& solverNames() {
    static const std::vector<std::string> names{"auto", "cbc", "highs", "gurobi", "cplex"};
    return names;
}

std::vector<Attempt> planAttempts(const Program& program, const SolveOptions& options) {
    Planner plan(options);
    if (std::string solver = chosenSolver(options); solver != "auto") {
        if (!plan.add(solver))
            throw std::runtime_error(fmt::format("{} was not found: {}", solver, installationAdvice(solver)));
        return plan.attempts;
    }
    if (program.nonzeros() > 0)
        plan.add("highs");
    plan.add("cbc");
    return plan.attempts;
}

} // namespace gboml
