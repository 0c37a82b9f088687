#include "compiler/solve/backends/clp.h"
#include "compiler/solve/branch/search.h"
#include "compiler/solve/clean/clean.h"
#include "compiler/solve/ipm/interior_solver.h"
#include "compiler/solve/lp/verification.h"
#include "compiler/solve/presolve/presolve.h"

#include <fmt/core.h>

namespace gboml::solving {

namespace {

enum class Crossover : uint8_t { Off, Clean, On };

/// Our own interior-point method. Clp's simplex crosses over to a vertex where one is asked for.
class Ipm final : public Backend {
public:
    std::string version() override { return GBOMLC_VERSION; }

    void configure(const BackendOptions& wanted) override {
        if (!pool || wanted.threads != settings.threads) {
            interior.reset();
            pool = std::make_unique<ThreadPool>(wanted.threads);
        }
        settings = wanted;
        options = {};
        crossover = Crossover::Clean;
        for (const auto& [name, value] : settings.options) {
            bool valid = false;
            if (name == "tolerance") {
                options.tolerance = numericOption(name, value);
                valid = options.tolerance > 0 && options.tolerance < 1;
            } else if (name == "iterations") {
                options.iterations = static_cast<int>(std::clamp(wholeOption(name, value), -1LL, 1000000LL));
                valid = options.iterations >= 0;
            } else if (name == "crossover") {
                crossover = value == "on" ? Crossover::On : value == "off" ? Crossover::Off : Crossover::Clean;
                valid = crossover != Crossover::Clean || value == "clean";
            } else {
                throw BadOption(fmt::format("ipm has no option `{}`", name));
            }
            if (!valid)
                throw BadOption(fmt::format("ipm's option `{}` does not take the value `{}`", name, value));
        }
        options.exact = crossover == Crossover::Clean;
    }

    BackendResult solve(const LinearProgram& program, Start start, Monitor& monitor) override {
        monitor.progress("presolve", {}, {});
        start = prepare(program, start);
        const LinearProgram& reduced = presolve->reduced();
        if (reduced.contradictory)
            return {.status = Status::Infeasible, .proven = true};
        fmt::print("Presolved to {} rows, {} columns and {} nonzeros\n", reduced.rows(), reduced.columns(),
                   reduced.nonzeros());

        if (!program.integers.empty())
            return search(program, monitor);

        BackendResult outcome;
        if (start != Start::Cold && crossover == Crossover::On && simplex.hasBasis())
            outcome = simplex.solve(reduced, start, monitor);
        if (outcome.status != Status::Optimal && outcome.status != Status::Stopped)
            outcome = solveReduced(reduced, monitor);
        if (outcome.status == Status::Optimal || outcome.status == Status::Stopped)
            presolve->restore(outcome);
        if (settings.lastSolve) {
            interior.reset();
            presolve.reset();
        }
        if (outcome.status == Status::Optimal)
            polish(program, outcome, monitor);
        return outcome;
    }

private:
    void polish(const LinearProgram& program, BackendResult& optimum, Monitor& monitor) const {
        if (crossover == Crossover::Clean)
            clean(program, optimum, monitor);
        else if (crossover == Crossover::Off)
            removeDust(program, optimum.values);
        else // Clp leaves a perturbed vertex a hair off its bounds.
            removeDust(program, optimum.values, 1e-9);
    }

    /// The method's tolerances hold in the scaled program. Where numbers differ widely, a price may still be far off.
    void clean(const LinearProgram& program, BackendResult& optimum, Monitor& monitor) const {
        constexpr double worthCrossing = 1e-6, worthSaying = 1e-3;
        constexpr size_t quickToCross = 20'000; // Nonzeros.
        cleanOptimum(program, optimum, settings.threads, monitor);
        double error = priceError(program, optimum);
        fmt::print("The largest relative error of a price is {:.0e}\n", error);
        if (error > worthCrossing && program.nonzeros() <= quickToCross && program.rows() > 0) {
            AuxiliaryMonitor quiet(monitor, "cleaning");
            BackendResult vertex = Simplex().crossOver(program, optimum, quiet);
            if (vertex.status == Status::Optimal && program.holdsAt(vertex.values, feasibilityTolerance) &&
                priceError(program, vertex) < error) {
                vertex.bound = optimum.bound;
                vertex.warmStarted = optimum.warmStarted;
                cleanOptimum(program, optimum = std::move(vertex), settings.threads, monitor);
                error = priceError(program, optimum);
            }
        }
        if (error > worthSaying && !monitor.stopRequested())
            optimum.notes.push_back(
                fmt::format("some prices may be off by {:.2g}%, as the model's numbers differ widely; "
                            "`--solver-option crossover=on` gives exact ones",
                            100 * error));
    }

    BackendResult search(const LinearProgram& program, Monitor& monitor) {
        const LinearProgram& reduced = presolve->reduced();
        if (reduced.integers.size() > mostIntegersToBranchOn)
            throw std::runtime_error(fmt::format("it takes at most {} integer variables, and this model has {}",
                                                 mostIntegersToBranchOn, program.integers.size()));
        monitor.progress("ordering", {}, {});
        InteriorSolver nodes(reduced, *pool);
        auto announce = [&](BackendResult solution) {
            presolve->restore(solution);
            monitor.incumbent(solution.values);
        };
        BackendResult outcome =
            branchAndBound(reduced, nodes, {options, settings.gap.value_or(defaultGap), announce}, monitor);
        if (outcome.values.empty())
            return outcome;
        presolve->restore(outcome);
        if (outcome.status != Status::Optimal)
            return outcome;
        LinearProgram fixed = withIntegersFixed(program, outcome.values);
        AuxiliaryMonitor quiet(monitor, "cleaning");
        if (crossover == Crossover::On && fixed.rows() > 0) {
            BackendResult vertex = simplex.crossOver(fixed, outcome, quiet);
            simplex.forgetBasis();
            vertex.bound = outcome.bound;
            return vertex.status == Status::Optimal ? vertex : outcome;
        }
        polish(fixed, outcome, quiet);
        return outcome;
    }

    /// Presolves, and keeps what still applies of the last solve. Returns how the reduced program has changed.
    Start prepare(const LinearProgram& program, Start start) {
        if (!interior || !presolve)
            start = Start::Cold;
        if (start == Start::CostsChanged && presolve->changeCosts(program.cost, program.offset)) {
            interior->update(presolve->reduced(), false);
            return start;
        }
        std::unique_ptr<Presolve> last = std::exchange(presolve, std::make_unique<Presolve>(program));
        const LinearProgram& reduced = presolve->reduced();
        if (start != Start::Cold && !reduced.contradictory && reduced.hasPatternOf(last->reduced())) {
            interior->update(reduced, reduced.matrix.value != last->reduced().matrix.value);
            return reduced.hasRegionOf(last->reduced()) ? Start::CostsChanged : Start::NumbersChanged;
        }
        interior.reset();
        return Start::Cold;
    }

    BackendResult solveReduced(const LinearProgram& reduced, Monitor& monitor) {
        simplex.forgetBasis();
        if (!interior) {
            monitor.progress("ordering", {}, {});
            history = {};
            interior = std::make_unique<InteriorSolver>(reduced, *pool);
        }
        const Ldl& factor = interior->kkt().factor();
        fmt::print("Factor: {} entries and {:.1e} operations, in {} parts\n", factor.entries(), factor.operations(),
                   factor.parts());
        BackendResult outcome;
        try {
            outcome = toAnswer(interior->run(reduced, options, monitor, settings.lastSolve ? nullptr : &history));
        } catch (const Stall& stall) {
            return finishBySimplex(reduced, stall, monitor);
        }
        fmt::print("Factorised at up to {:.1e} operations a second\n",
                   factor.operations() / interior->kkt().factorSeconds());
        if (outcome.status != Status::Optimal || crossover != Crossover::On || reduced.rows() == 0)
            return outcome;
        BackendResult vertex = simplex.crossOver(reduced, outcome, monitor);
        if (vertex.status != Status::Stopped)
            return vertex;
        outcome.notes.emplace_back("the solution is optimal, but the solve was stopped before it reached a vertex");
        return outcome;
    }

    /// From a point that is nearly optimal, a crossover is short. From any other, the stall is the answer.
    BackendResult finishBySimplex(const LinearProgram& reduced, const Stall& stall, Monitor& monitor) {
        constexpr double nearlyOptimal = 1e-3;
        if (!(stall.best.quality.worst() <= nearlyOptimal) || crossover == Crossover::Off)
            throw std::runtime_error(stall.what());
        fmt::print("Crossing over from the best point\n");
        BackendResult vertex =
            simplex.crossOver(reduced, {.values = stall.best.values, .duals = stall.best.duals}, monitor);
        if (vertex.status == Status::Optimal && !reduced.holdsAt(vertex.values, feasibilityTolerance))
            throw std::runtime_error(stall.what());
        vertex.notes.emplace_back("the interior-point method stalled near the optimum, and a crossover finished it");
        return vertex;
    }

    BackendOptions settings;
    BarrierOptions options;
    Crossover crossover = Crossover::Clean;
    std::unique_ptr<ThreadPool> pool;
    // All of the last program.
    std::unique_ptr<Presolve> presolve;
    std::unique_ptr<InteriorSolver> interior;
    IterateHistory history;
    Simplex simplex;
};

} // namespace

std::unique_ptr<Backend> makeIpm() {
    return std::make_unique<Ipm>();
}

} // namespace gboml::solving
