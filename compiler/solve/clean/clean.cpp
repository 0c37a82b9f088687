#include "compiler/solve/clean/clean.h"

#include "compiler/solve/clean/least_flow.h"
#include "compiler/solve/clean/prices.h"
#include "compiler/solve/lp/verification.h"

#include <algorithm>
#include <cmath>
#include <future>

namespace gboml::solving {

namespace {

/// A stop request is heard only between stages, and those of a larger program can outlast the parent's patience.
constexpr size_t safeFromKill = 200000;

} // namespace

void removeDust(const LinearProgram& program, std::vector<double>& values, double coarsest) {
    constexpr double objectiveTolerance = 3e-8;
    for (int column = 0; column < program.columns(); ++column)
        values[column] = std::clamp(values[column], program.lower[column], program.upper[column]);
    double unit = unitOf(values);
    double objective = program.objective(values);
    double allowedChange = objectiveTolerance * std::max(unit * unitOf(program.cost), std::abs(objective));
    for (double dust : {1e-6, 1e-7, 1e-8, 1e-9, 1e-12}) {
        if (dust > coarsest)
            continue;
        std::vector<double> rounded = values;
        for (int column = 0; column < program.columns(); ++column) {
            double lower = program.lower[column], upper = program.upper[column];
            for (double round : {lower, upper, std::clamp(0.0, lower, upper)})
                rounded[column] = std::abs(rounded[column] - round) <= dust * unit ? round : rounded[column];
        }
        if (rounded == values || (std::abs(program.objective(rounded) - objective) <= allowedChange &&
                                  program.holdsAt(rounded, unit * feasibilityTolerance / 5))) {
            values = std::move(rounded);
            return;
        }
    }
}

void cleanOptimum(const LinearProgram& program, BackendResult& optimum, int threads, Monitor& monitor) {
    // On the face, a tiny value is a true one, and must not pass for a bound that holds.
    removeDust(program, optimum.values, optimum.offFace ? 1e-6 : 1e-9);
    double objective = program.objective(optimum.values);
    if (program.nonzeros() > safeFromKill) {
        monitor.incumbent(optimum.values);
        monitor.bound(objective);
    }
    monitor.progress("cleaning", objective, {});

    // Both start from the optimum as it is, and any optimal values go with any optimal duals.
    auto pricing = std::async(threads > 1 ? std::launch::async : std::launch::deferred,
                              [&] { return settlePrices(program, optimum, monitor); });
    std::optional<std::vector<double>> values = leastFlow(program, optimum, threads, monitor);
    std::optional<Prices> prices = pricing.get();

    std::string cause = monitor.stopRequested() ? "the solve was stopped" : "rounding errors were too large";
    if (values)
        optimum.values = std::move(*values);
    else
        optimum.notes.push_back("the solution is optimal, but " + cause +
                                (monitor.stopRequested() ? " before it was cleaned" : " to clean it") +
                                ": it may have tiny values and needless opposite flows");
    removeDust(program, optimum.values);
    if (prices) {
        optimum.duals = std::move(prices->duals);
        optimum.ambiguousDuals = std::move(prices->ambiguousRows);
        optimum.ambiguousReducedCosts = std::move(prices->ambiguousColumns);
    } else {
        optimum.notes.emplace_back("prices were not tested for being unique");
    }
}

} // namespace gboml::solving
