#include "compiler/solve/session.h"

#include <algorithm>
#include <cmath>

namespace gboml::solving {

namespace {

std::unique_ptr<Backend> makeBackend(const std::string& solver, const std::string& library) {
    if (solver == "highs")
        return makeHighs(library);
    if (solver == "gurobi")
        return makeGurobi(library);
    if (solver == "cplex")
        return makeCplex(library);
    return solver == "ipm" ? makeIpm() : makeCbc();
}

/// Each column at its cheapest bound: the optimum if there are no rows, and infinite where there is no such bound.
std::vector<double> cheapestValues(const Program& program) {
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

} // namespace

Session::Session(std::string solver, std::string library)
    : solver(std::move(solver)), library(std::move(library)), backend(makeBackend(this->solver, this->library)) {}

Outcome Session::solve(Program program, const Settings& settings, Monitor& monitor) {
    backend->configure(settings);
    if (program.contradictory)
        return {.status = Status::Infeasible};
    if (program.rows() == 0) {
        std::vector<double> values = cheapestValues(program);
        if (!allFinite(values))
            return {.status = Status::Unbounded};
        return {.status = Status::Optimal, .values = std::move(values)};
    }

    Start start = startFor(program);
    previous.reset();
    Outcome outcome = backend->solve(program, start, monitor);
    bool noOptimum = outcome.status == Status::Infeasible || outcome.status == Status::Unbounded;
    if (outcome.status == Status::InfeasibleOrUnbounded || (noOptimum && !outcome.proven))
        return {.status = settle(program, outcome.status, settings, monitor)};
    if (outcome.status == Status::Optimal && program.integers.empty() && !settings.lastSolve)
        previous = std::move(program);
    return outcome;
}

Start Session::startFor(const Program& program) const {
    if (!previous || !program.hasPatternOf(*previous))
        return Start::Cold;
    return program.hasRegionOf(*previous) ? Start::CostsChanged : Start::NumbersChanged;
}

Status Session::settle(const Program& program, Status claim, Settings settings, Monitor& monitor) const {
    if (claim != Status::Unbounded && allFinite(cheapestValues(program)))
        return Status::Infeasible;

    // Neither auxiliary program can be unbounded, so the answers to them are unambiguous.
    settings.lastSolve = true;
    AuxiliaryMonitor quiet(monitor);
    auto solveOnce = [&](const Program& auxiliary) {
        std::unique_ptr<Backend> fresh = makeBackend(solver, library);
        fresh->configure(settings);
        return fresh->solve(auxiliary, Start::Cold, quiet);
    };
    Program withoutCost = program;
    std::ranges::fill(withoutCost.cost, 0);
    Status feasibility = solveOnce(withoutCost).status;
    if (feasibility == Status::Infeasible || feasibility == Status::InfeasibleOrUnbounded)
        return Status::Infeasible;
    if (feasibility != Status::Optimal)
        return Status::InfeasibleOrUnbounded;
    if (claim != Status::Infeasible)
        return Status::Unbounded;

    Program cone = recessionCone(program);
    Outcome ray = solveOnce(cone);
    if (ray.status == Status::Stopped)
        return Status::InfeasibleOrUnbounded;
    if (ray.status == Status::Optimal && cone.objective(ray.values) < -1e-9)
        return Status::Unbounded;
    throw std::runtime_error("it calls the model infeasible, yet finds a solution once the objective is left out");
}

} // namespace gboml::solving
