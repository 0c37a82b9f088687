#include "compiler/solve/backends/runner.h"

#include "compiler/solve/clean/clean.h"
#include "compiler/solve/lp/huge_bounds.h"
#include "compiler/solve/lp/verification.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace gboml::solving {

namespace {

std::unique_ptr<Backend> makeBackend(const std::string& solver, const std::string& library) {
    if (solver == "highs")
        return makeHighs(library);
    if (solver == "gurobi")
        return makeGurobi(library);
    if (solver == "cplex")
        return makeCplex(library);
    if (solver == "xpress")
        return makeXpress(library);
    return solver == "ipm" ? makeIpm() : makeCbc();
}

/// The tightest tolerances on integrality that each solver takes.
std::vector<std::pair<std::string, std::string>> strictOptions(const std::string& solver) {
    if (solver == "highs")
        return {{"mip_feasibility_tolerance", "1e-10"}};
    if (solver == "gurobi")
        return {{"IntFeasTol", "1e-9"}, {"IntegralityFocus", "1"}};
    if (solver == "cplex")
        return {{"MIP.Tolerances.Integrality", "0"}};
    if (solver == "xpress")
        return {{"MIPTOL", "1e-9"}, {"FEASTOL", "1e-9"}};
    return {{"integerTolerance", "1e-13"}, {"primalTolerance", "1e-10"}, {"scaling", "off"}};
}

/// Each column at its cheapest bound: the optimum if there are no rows, and infinite where there is no such bound.
std::vector<double> cheapestValues(const LinearProgram& program) {
    std::vector<double> values(program.columns());
    for (int column = 0; column < program.columns(); ++column) {
        double cost = program.cost[column];
        double wanted = cost == 0 ? 0 : -cost * infinity;
        values[column] = std::clamp(wanted, program.lower[column], program.upper[column]);
    }
    return values;
}

bool allFinite(const std::vector<double>& values) {
    return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

/// A licence seat is held only while a request runs.
struct SeatGuard {
    ~SeatGuard() { backend.release(); }
    Backend& backend;
};

} // namespace

BackendRunner::BackendRunner(std::string solver, std::string library)
    : solver(std::move(solver)), library(std::move(library)), backend(makeBackend(this->solver, this->library)) {}

std::string BackendRunner::version() {
    SeatGuard seat{*backend};
    return backend->version();
}

BackendResult BackendRunner::solve(LinearProgram program, const BackendOptions& settings, Monitor& monitor) {
    SeatGuard seat{*backend};
    backend->configure(settings);
    HugeBounds hugeBounds(program);
    if (!hugeBounds.any())
        return solveAsGiven(std::move(program), settings, monitor);
    while (true) {
        BackendResult outcome = solveAsGiven(hugeBounds.relaxed(), settings, monitor);
        if (hugeBounds.accept(outcome))
            return outcome;
    }
}

BackendResult BackendRunner::solveAsGiven(LinearProgram program, const BackendOptions& settings, Monitor& monitor) {
    if (program.contradictory || (!program.integers.empty() && failsDivisibility(program)))
        return {.status = Status::Infeasible};
    if (program.rows() == 0) {
        std::vector<double> values = cheapestValues(program);
        if (!allFinite(values))
            return {.status = Status::Unbounded};
        double objective = program.objective(values);
        BackendResult optimum{.status = Status::Optimal, .values = std::move(values), .bound = objective};
        optimum.ambiguousReducedCosts.resize(program.columns()); // None is; bounds that coincide are marked later.
        return optimum;
    }

    Start start = startFor(program);
    previous.reset();
    BackendResult outcome = backend->solve(program, start, monitor);
    if (!program.integers.empty() && solver != "ipm") // Ours takes no solution before it has fixed the integers.
        outcome = confirmIntegers(program, std::move(outcome), settings, monitor);
    else if (outcome.status == Status::Optimal && program.integers.empty() && dualsShowRay(program, outcome) &&
             hasRay(program, settings, monitor).value_or(false))
        return {.status = Status::Unbounded};
    bool noOptimum = outcome.status == Status::Infeasible || outcome.status == Status::Unbounded;
    if (outcome.status == Status::InfeasibleOrUnbounded || (noOptimum && !outcome.proven))
        return {.status = settle(program, outcome.status, settings, monitor)};
    if (outcome.status != Status::Optimal)
        return outcome;
    if (!program.integers.empty() && solver != "ipm")
        priceWithIntegersFixed(program, settings, monitor, outcome);
    else if (settings.clean && settings.options.empty() && solver != "ipm" && !outcome.duals.empty())
        cleanOptimum(program, outcome, settings.threads, monitor);
    if (program.integers.empty() && !settings.lastSolve)
        previous = std::move(program);
    return outcome;
}

/// Uses a built-in solver, which needs no licence and takes none of the user's options for another.
void BackendRunner::priceWithIntegersFixed(const LinearProgram& program, const BackendOptions& settings,
                                           Monitor& monitor, BackendResult& optimum) {
    optimum.duals.clear();
    monitor.incumbent(optimum.values);
    if (optimum.bound)
        monitor.bound(*optimum.bound);
    monitor.progress("pricing with the integers fixed", program.objective(optimum.values), {});
    LinearProgram fixed = withIntegersFixed(program, optimum.values);
    AuxiliaryMonitor quiet(monitor);
    std::unique_ptr<Backend> linear = makeIpm();
    linear->configure({.threads = settings.threads, .lastSolve = true});
    BackendResult priced;
    try {
        priced = linear->solve(fixed, Start::Cold, quiet);
    } catch (const std::runtime_error& error) {
        fmt::print("The program with the integers fixed failed: {}\n", error.what());
    }
    if (priced.status != Status::Optimal) {
        optimum.notes.emplace_back("there are no prices, as the program with the integers fixed was not solved");
        return;
    }
    double claimed = program.objective(optimum.values);
    if (settings.clean && program.objective(priced.values) <= claimed + 1e-9 * std::abs(claimed))
        optimum.values = std::move(priced.values);
    optimum.duals = std::move(priced.duals);
    optimum.ambiguousDuals = std::move(priced.ambiguousDuals);
    optimum.ambiguousReducedCosts = std::move(priced.ambiguousReducedCosts);
}

Start BackendRunner::startFor(const LinearProgram& program) const {
    if (!previous || !program.hasPatternOf(*previous))
        return Start::Cold;
    return program.hasRegionOf(*previous) ? Start::CostsChanged : Start::NumbersChanged;
}

/// Leaves the back end's basis as it is.
BackendResult BackendRunner::solveAside(const LinearProgram& program, BackendOptions settings, Monitor& monitor) const {
    settings.lastSolve = true;
    AuxiliaryMonitor quiet(monitor);
    std::unique_ptr<Backend> fresh = makeBackend(solver, library);
    fresh->configure(settings);
    return fresh->solve(program, Start::Cold, quiet);
}

BackendResult BackendRunner::confirmIntegers(const LinearProgram& program, BackendResult claim,
                                             const BackendOptions& settings, Monitor& monitor) const {
    auto holds = [&](BackendResult& outcome) {
        if (survivesRounding(program, outcome.values))
            return true;
        BackendResult mended = solveAside(withIntegersFixed(program, outcome.values), settings, monitor);
        double claimed = program.objective(outcome.values);
        double allowed = std::max(settings.gap.value_or(0), defaultGap) * std::max(1.0, std::abs(claimed));
        if (mended.status != Status::Optimal || program.objective(mended.values) > claimed + allowed)
            return false;
        outcome.values = std::move(mended.values);
        return true;
    };
    if (claim.status == Status::Optimal ? holds(claim) : claim.status != Status::Infeasible || !hasBigM(program))
        return claim;
    BackendOptions strict = settings;
    strict.options = strictOptions(solver);
    strict.options.insert(strict.options.end(), settings.options.begin(), settings.options.end());
    BackendResult second = solveAside(program, strict, monitor);
    bool decided = second.status == Status::Optimal ? holds(second) : second.status != Status::Stopped;
    return decided ? second : claim;
}

/// Nothing if the solver gives no answer.
std::optional<bool> BackendRunner::hasRay(const LinearProgram& program, const BackendOptions& settings,
                                          Monitor& monitor) const {
    LinearProgram cone = recessionCone(program);
    BackendResult ray = solveAside(cone, settings, monitor);
    return ray.status == Status::Optimal ? std::optional(cone.objective(ray.values) < -1e-9) : std::nullopt;
}

Status BackendRunner::settle(const LinearProgram& program, Status claim, const BackendOptions& settings,
                             Monitor& monitor) const {
    if (claim != Status::Unbounded && allFinite(cheapestValues(program)))
        return Status::Infeasible;

    // Neither auxiliary program can be unbounded, so the answers to them are unambiguous.
    LinearProgram withoutCost = program;
    std::ranges::fill(withoutCost.cost, 0);
    Status feasibility = solveAside(withoutCost, settings, monitor).status;
    if (feasibility == Status::Infeasible || feasibility == Status::InfeasibleOrUnbounded)
        return Status::Infeasible;
    if (feasibility != Status::Optimal)
        return Status::InfeasibleOrUnbounded;
    if (claim == Status::Unbounded)
        return Status::Unbounded;
    std::optional<bool> ray = hasRay(program, settings, monitor);
    if (ray == false)
        throw std::runtime_error("it finds no optimum, though the model has solutions and is not unbounded");
    return ray ? Status::Unbounded : Status::InfeasibleOrUnbounded;
}

} // namespace gboml::solving
