// A run that stalls says nothing about the program. What follows it, in order:
//  1. A warm run is repeated cold.
//  2. Two auxiliary programs, which always have an optimum, tell whether this one is infeasible or unbounded.
//  3. A careful run, with twice the digits.
//  4. The least violation again, with twice the digits: one far inside the tolerances also leaves no optimum to reach.
#include "compiler/solve/ipm/interior_solver.h"

#include "compiler/solve/presolve/presolve.h"

#include <cmath>
#include <fmt/core.h>

namespace gboml::solving {

namespace {

using Ending = BarrierResult::Ending;

} // namespace

BackendResult toAnswer(BarrierResult run) {
    if (run.ending == Ending::Stalled)
        throw Stall(std::move(run));
    if (run.ending == Ending::Infeasible || run.ending == Ending::Unbounded)
        return {.status = run.ending == Ending::Infeasible ? Status::Infeasible : Status::Unbounded, .proven = true};
    return {.status = run.ending == Ending::Optimal ? Status::Optimal : Status::Stopped,
            .values = std::move(run.values),
            .duals = std::move(run.duals),
            .warmStarted = run.warmStarted,
            .offFace = !run.onFace};
}

Stall::Stall(BarrierResult best)
    : runtime_error(
          fmt::format("it stalled at a gap of {:.0e}, with a primal error of {:.0e} and a dual one of {:.0e}; "
                      "a simplex solver such as cbc or highs may do better",
                      best.quality.gap, best.quality.primalError, best.quality.dualError)),
      best(std::move(best)) {}

void InteriorSolver::update(const LinearProgram& program, bool entriesChanged) {
    if (entriesChanged)
        system.setEntries(program);
    system.setCostsAndBounds(program);
}

BarrierResult InteriorSolver::run(const LinearProgram& program, const BarrierOptions& options, Monitor& monitor,
                                  IterateHistory* history) {
    BarrierResult run = solveByBarrier(system, options, monitor, history);
    if (run.ending == Ending::Stalled && run.warmStarted) {
        *history = {};
        run = solveByBarrier(system, options, monitor, history);
    }
    if (run.ending != Ending::Stalled)
        return run;

    // A run that came close was stopped by rounding, and not by the lack of an optimum.
    constexpr double close = 1e-4;
    bool verdictFirst = run.quality.worst() > close;
    if (std::optional<Ending> verdict = verdictFirst ? findVerdict(program, monitor) : std::nullopt)
        return {.ending = *verdict};
    fmt::print("Starting again, with more care\n");
    BarrierOptions careful = options;
    careful.careful = true;
    BarrierResult second = solveByBarrier(system, careful, monitor);
    if (second.ending != Ending::Stalled)
        return second;
    if (run.barelyInfeasible || second.barelyInfeasible)
        return {.ending = Ending::Infeasible};
    if (std::optional<Ending> verdict = verdictFirst ? std::nullopt : findVerdict(program, monitor))
        return {.ending = *verdict};
    if (isBarelyInfeasible(program, monitor))
        return {.ending = Ending::Infeasible};
    return std::move(second.quality.worst() < run.quality.worst() ? second : run);
}

std::optional<Ending> InteriorSolver::findVerdict(const LinearProgram& program, Monitor& monitor) const {
    fmt::print("Testing for infeasibility and for a ray\n");
    std::optional<double> violation = auxiliaryOptimum(leastViolation(program), monitor);
    if (violation > feasibilityTolerance)
        return Ending::Infeasible;
    if (violation && *violation < feasibilityTolerance / 10 &&
        auxiliaryOptimum(recessionCone(program), monitor).value_or(0) < -feasibilityTolerance)
        return Ending::Unbounded;
    return std::nullopt;
}

bool InteriorSolver::isBarelyInfeasible(const LinearProgram& program, Monitor& monitor) const {
    constexpr double finestTolerance = 1e-14;
    constexpr double dataRounding = 1e-14; // What the last digits of the data account for, relative to the terms.
    LinearProgram elastic = leastViolation(program);
    KktSystem own(elastic, pool);
    AuxiliaryMonitor quiet(monitor);
    BarrierResult run = solveByBarrier(own, {.tolerance = finestTolerance, .careful = true, .quiet = true}, quiet);
    if (run.ending != Ending::Optimal)
        return false;
    double terms = 0;
    for (int row = 0; row < elastic.rows(); ++row)
        for (int k = elastic.matrix.start[row]; k < elastic.matrix.start[row + 1]; ++k)
            terms += std::abs(run.duals[row] * elastic.matrix.value[k] * run.values[elastic.matrix.index[k]]);
    double proven = run.quality.dualObjective - run.quality.dualDoubt;
    return proven > std::max(run.quality.primalObjective / 2, dataRounding * std::max(terms, 1.0));
}

std::optional<double> InteriorSolver::auxiliaryOptimum(LinearProgram auxiliary, Monitor& monitor) const {
    Presolve presolve(std::move(auxiliary));
    KktSystem own(presolve.reduced(), pool);
    AuxiliaryMonitor quiet(monitor);
    for (bool careful : {false, true}) {
        BarrierResult run = solveByBarrier(own, {.careful = careful, .quiet = true}, quiet);
        if (run.ending == Ending::Optimal)
            return presolve.reduced().objective(run.values);
    }
    return std::nullopt;
}

} // namespace gboml::solving
