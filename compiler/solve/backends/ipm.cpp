#include "compiler/solve/backends/clp.h"
#include "compiler/solve/ipm/barrier.h"
#include "compiler/solve/ipm/presolve.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace gboml::solving {

namespace {

/// The largest magnitude, up to one.
double unitOf(const std::vector<double>& numbers) {
    double unit = 0;
    for (double number : numbers)
        unit = std::clamp(std::abs(number), unit, 1.0);
    return unit;
}

/// The method stops just short of the bounds. Users would rather read 0 than 3e-12, where that breaks nothing.
void removeDust(const LinearProgram& program, BackendResult& optimum) {
    double valueUnit = unitOf(optimum.values), costUnit = unitOf(program.cost);
    double objective = program.objective(optimum.values);
    double allowedChange = 3e-8 * std::max(valueUnit * costUnit, std::abs(objective));
    for (double dust : {1e-6, 1e-7, 1e-8, 1e-9}) {
        std::vector<double> values = optimum.values;
        for (int column = 0; column < program.columns(); ++column) {
            double lower = program.lower[column], upper = program.upper[column];
            for (double round : {lower, upper, std::clamp(0.0, lower, upper)})
                values[column] = std::abs(values[column] - round) <= dust * valueUnit ? round : values[column];
        }
        if (std::abs(program.objective(values) - objective) <= allowedChange &&
            program.holdsAt(values, valueUnit * feasibilityTolerance / 10)) {
            optimum.values = std::move(values);
            break;
        }
    }
    for (double& dual : optimum.duals)
        dual = std::abs(dual) <= 1e-10 * costUnit ? 0 : dual;
}

/// Our own interior-point method. Clp's simplex crosses over to a vertex where one is asked for.
class Ipm final : public Backend {
public:
    std::string version() override { return GBOMLC_VERSION; }

    void configure(const BackendOptions& settings) override {
        options = {.threads = settings.threads};
        crossover = false;
        lastSolve = settings.lastSolve;
        for (const auto& [name, value] : settings.options) {
            bool valid = false;
            if (name == "tolerance") {
                options.tolerance = numericOption(name, value);
                valid = options.tolerance > 0 && options.tolerance < 1;
            } else if (name == "iterations") {
                options.iterations = static_cast<int>(std::clamp(wholeOption(name, value), -1LL, 1000000LL));
                valid = options.iterations >= 0;
            } else if (name == "crossover") {
                crossover = value == "on";
                valid = crossover || value == "off";
            } else {
                throw BadOption(fmt::format("ipm has no option `{}`", name));
            }
            if (!valid)
                throw BadOption(fmt::format("ipm's option `{}` does not take the value `{}`", name, value));
        }
    }

    BackendResult solve(const LinearProgram& program, Start start, Monitor& monitor) override {
        if (!program.integers.empty())
            throw std::runtime_error("it solves linear programs only, and this model has integer variables");
        monitor.progress("presolve", {}, {});
        Presolve presolve(program);
        const LinearProgram& reduced = presolve.reduced();
        if (reduced.contradictory)
            return {.status = Status::Infeasible, .proven = true};
        fmt::print("Presolved to {} rows, {} columns and {} nonzeros\n", reduced.rows(), reduced.columns(),
                   reduced.nonzeros());

        BackendResult outcome;
        if (start != Start::Cold && last && reduced.hasPatternOf(*last))
            outcome = solveWarm(reduced, start, monitor);
        last.reset();
        bool warmFailed = outcome.warmStarted && outcome.status != Status::Optimal && outcome.status != Status::Stopped;
        if (outcome.status == Status::Error || warmFailed)
            outcome = solveCold(reduced, monitor);
        if (outcome.status == Status::Optimal && !lastSolve)
            last = reduced;
        if (outcome.status == Status::Optimal || outcome.status == Status::Stopped)
            presolve.restore(outcome);
        if (outcome.status == Status::Optimal && !crossover)
            removeDust(program, outcome);
        return outcome;
    }

private:
    BackendResult solveWarm(const LinearProgram& reduced, Start start, Monitor& monitor) {
        if (crossover && last && simplex.hasBasis()) {
            // Presolve may have turned a change of costs into one of bounds.
            return simplex.solve(reduced, reduced.hasRegionOf(*last) ? start : Start::NumbersChanged, monitor);
        }
        simplex.forgetBasis();
        if (crossover)
            return {};
        BackendResult outcome = solveByBarrier(reduced, options, ordering, monitor, &history);
        return outcome.warmStarted ? outcome : toVerdict(reduced, std::move(outcome), monitor);
    }

    BackendResult solveCold(const LinearProgram& reduced, Monitor& monitor) {
        simplex.forgetBasis();
        ordering = {};
        history = {};
        BackendResult outcome = solveByBarrier(reduced, options, ordering, monitor, lastSolve ? nullptr : &history);
        outcome = toVerdict(reduced, std::move(outcome), monitor);
        if (outcome.status == Status::Optimal && crossover && reduced.rows() > 0)
            return simplex.crossOver(reduced, outcome, monitor);
        return outcome;
    }

    /// The method only stalls on a program without an optimum. Two auxiliary programs that always have one tell why.
    BackendResult toVerdict(const LinearProgram& reduced, BackendResult outcome, Monitor& monitor) {
        if (outcome.status != Status::InfeasibleOrUnbounded)
            return outcome;
        std::optional<double> violation = auxiliaryOptimum(leastViolation(reduced), monitor);
        if (violation > feasibilityTolerance)
            return {.status = Status::Infeasible, .proven = true};
        if (violation && *violation < feasibilityTolerance / 10 &&
            auxiliaryOptimum(recessionCone(reduced), monitor).value_or(0) < -feasibilityTolerance)
            return {.status = Status::Unbounded, .proven = true};

        BarrierOptions careful = options;
        careful.careful = true;
        outcome = solveByBarrier(reduced, careful, ordering, monitor);
        if (outcome.status == Status::InfeasibleOrUnbounded)
            throw std::runtime_error("it did not converge; a simplex solver such as cbc or highs may do better");
        return outcome;
    }

    std::optional<double> auxiliaryOptimum(LinearProgram auxiliary, Monitor& monitor) const {
        Presolve presolve(std::move(auxiliary));
        Ordering itsOrdering;
        AuxiliaryMonitor quiet(monitor);
        for (bool careful : {false, true}) {
            BackendResult outcome = solveByBarrier(presolve.reduced(), {.threads = options.threads, .careful = careful},
                                                   itsOrdering, quiet);
            if (outcome.status == Status::Optimal)
                return presolve.reduced().objective(outcome.values);
        }
        return std::nullopt;
    }

    BarrierOptions options;
    bool crossover = false;
    bool lastSolve = false;
    std::optional<LinearProgram> last;
    Ordering ordering; ///< Of the last program, as is the history.
    IterateHistory history;
    Simplex simplex;
};

} // namespace

std::unique_ptr<Backend> makeIpm() {
    return std::make_unique<Ipm>();
}

} // namespace gboml::solving
