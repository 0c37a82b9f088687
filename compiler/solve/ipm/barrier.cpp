// Mehrotra's predictor-corrector method with Gondzio's centrality correctors.
#include "compiler/solve/ipm/barrier.h"

#include "compiler/solve/ipm/certificate.h"
#include "compiler/solve/ipm/face.h"

#include <cassert>
#include <cmath>
#include <fmt/core.h>

namespace gboml::solving {

namespace {

using Ending = BarrierResult::Ending;

/// What still counts as optimal when rounding keeps the method from its tolerance.
constexpr double acceptableError = 5e-7;
/// A proven violation below this, in the scaled program, could still pass for a solution.
constexpr double clearViolation = 1e-6;

/// That of columns must be tiny: it brakes a column that has far to go at almost no gain, such as an oversized store.
constexpr Regularisation usualRegularisation{.column = 1e-14, .freeColumn = 1e-10, .row = 1e-8};
constexpr Regularisation preciseRegularisation{.column = 1e-18, .freeColumn = 1e-16, .row = 1e-14};
/// Where it holds the residuals up, it is lowered as far as the factorisation's digits allow.
constexpr Regularisation leastRegularisation{.column = 1e-14, .freeColumn = 1e-12, .row = 1e-12};
constexpr Regularisation leastPreciseRegularisation{.column = 1e-20, .freeColumn = 1e-18, .row = 1e-20};
/// Where rounding spoils a step, it is raised.
constexpr Regularisation mostRegularisation{.column = 1e-8, .freeColumn = 1e-8, .row = 1e-6};
/// Rounding only starts to matter below this gap.
constexpr double endgameGap = 1e-2;

/// Steps without progress after which a run ends: with an acceptable point in hand, without one, and when careful.
constexpr int patienceWhenAcceptable = 4, patience = 10, carefulPatience = 40;
/// Steps past the tolerance that may be spent on telling which bounds hold.
constexpr int mostExtraSteps = 3;

/// Far from the optimum the relative errors say little, and close to it the absolute ones have hit their floor.
/// So a fall in either kind counts as progress.
class ProgressWatch {
public:
    int stepsWithoutProgress(const Quality& now) {
        constexpr double realFall = 0.8;
        constexpr double leastReference = 1e-3; // A start can have no residual at all.
        constexpr double floor = 1e-6;          // A primal residual counts alone while the point is far from feasible.
        if (!first)
            first = now;
        auto share = [&](double value, double initial) { return value / std::max(initial, leastReference); };
        std::array measures{now.worst(),
                            std::max({share(now.primalResidual, first->primalResidual),
                                      share(now.dualResidual, first->dualResidual), share(now.mu, first->mu)}),
                            std::max(share(now.primalResidual, first->primalResidual), floor)};
        ++steps;
        for (size_t k = 0; k < measures.size(); ++k) {
            if (measures[k] < realFall * least[k]) {
                least[k] = measures[k];
                steps = 0;
            }
        }
        return steps;
    }

private:
    std::optional<Quality> first;
    std::array<double, 3> least{infinity, infinity, infinity};
    int steps = 0;
};

class Barrier {
public:
    Barrier(KktSystem& system, const BarrierOptions& options, Iterate start)
        : system(system), bound(*system.bound), options(options), point(std::move(start)), newton(system, point),
          step(system), trial(system), best(system.nodes()) {}

    BarrierResult run(Monitor& monitor, IterateHistory* history) {
        if (!options.quiet)
            fmt::print("Step  Primal objective    Dual objective  Primal error  Dual error       Gap\n");
        ProgressWatch watch;
        result.quality.gap = infinity;
        for (int extraSteps = 0;; ++result.iterations) {
            Quality now = newton.measure();
            report(now, monitor);
            if (!std::isfinite(now.primalObjective + now.dualObjective + now.mu))
                return conclude(Ending::Stalled);
            if (now.worst() <= result.quality.worst())
                keep(now);
            if (options.isEnough && options.isEnough(now, point.unknown)) {
                keep(now);
                return conclude(Ending::Enough);
            }
            int idle = watch.stepsWithoutProgress(now);
            if (!isAcceptable() && (idle > 0 || now.dualObjective > now.primalObjective) && provesInfeasibility())
                return conclude(Ending::Infeasible);
            bool converged = result.quality.worst() <= options.tolerance;
            bool lastChance = converged && extraSteps++ == mostExtraSteps;
            bool worthTrying = idle > 0 || lastChance || (converged && partition.doubtful == 0);
            bool done = !options.exact ? converged : worthTrying ? reachesFace(now) : takesShortCut(now);
            if (done || lastChance)
                return conclude(Ending::Optimal);
            if (idle > (options.careful ? carefulPatience : isAcceptable() ? patienceWhenAcceptable : patience))
                return conclude(Ending::Stalled);
            if (monitor.stopRequested() || result.iterations >= options.iterations) {
                if (!isAcceptable())
                    keep(now);
                return conclude(Ending::Stopped);
            }
            if (history)
                history->record(system, point, now.gap);
            iterate(now);
        }
    }

private:
    void report(const Quality& now, Monitor& monitor) const {
        if (!options.quiet)
            fmt::print("{:4} {:17.9e} {:17.9e} {:13.1e} {:11.1e} {:9.1e}\n", result.iterations, now.primalObjective,
                       now.dualObjective, now.primalError, now.dualError, now.gap);
        monitor.progress("interior point", now.primalObjective, now.gap);
    }

    bool isAcceptable() const { return result.quality.worst() <= std::max(acceptableError, options.tolerance); }

    void keep(const Quality& now) {
        result.quality = now;
        std::ranges::copy(point.unknown, best.begin());
    }

    BarrierResult conclude(Ending ending) {
        result.ending = isAcceptable() && ending != Ending::Enough ? Ending::Optimal : ending;
        BackendResult unscaled = system.unscale(face ? face->unknown : best);
        result.onFace = face.has_value();
        result.values = std::move(unscaled.values);
        result.duals = std::move(unscaled.duals);
        return std::move(result);
    }

    /// Without a solution, the duals run off along a certificate.
    bool provesInfeasibility() {
        double violation =
            std::max(provenViolation(system, point, point.unknown), provenViolation(system, point, step.unknown));
        result.barelyInfeasible |= violation > 0;
        return violation > clearViolation;
    }

    bool reachesFace(const Quality& now) {
        bool isNear = now.worst() <= std::max(acceptableError, options.tolerance);
        if (!isNear || std::ssize(partition.tight) != system.bounds())
            return false;
        std::optional<FacePoint> found = projectOntoFace(system, point, partition.tight);
        if (found && (!face || found->error <= face->error))
            face = std::move(found);
        return face && face->isExact();
    }

    /// The last steps are the dearest, and are needless if the bounds that hold are known already. This tries once,
    /// and accepts only a point that its own duals show to be optimal.
    bool takesShortCut(const Quality& now) {
        constexpr int fewDoubts = 3;
        if (now.worst() > acceptableError || partition.doubtful > fewDoubts ||
            std::ssize(partition.tight) != system.bounds() || std::exchange(triedShortCut, true))
            return false;
        std::optional<FacePoint> found = projectOntoFace(system, point, partition.tight);
        if (!found || !found->isExact() || found->dualError > feasibilityTolerance)
            return false;
        face = std::move(found);
        return true;
    }

    double meanProductAfter(const Direction& direction) const {
        ChunkTotals totals = system.forChunks([&](Chunk chunk, ChunkTotals& own) {
            double sum = 0;
#pragma omp simd reduction(+ : sum)
            for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k)
                sum += (point.slack[k] + direction.primalStep * direction.slack[k]) *
                       (point.dual[k] + direction.dualStep * direction.dual[k]);
            own.sum[0] = sum;
        });
        return totals.sum[0] / std::max(system.bounds(), 1);
    }

    /// Near the optimum, rounding can spoil a factorisation. A step that would raise the residuals is not taken, but
    /// found again: first with refinement, and then with more regularisation.
    void iterate(const Quality& now) {
        constexpr double raise = 100, decay = 3;
        constexpr double shortestDamping = 0.95, carefulDamping = 0.9, longestDamping = 0.9995;
        regularisation.column = std::max(regularisation.column / decay, least.column);
        if (regularisation.row > usualRegularisation.row)
            regularisation.row /= decay;
        // A step must halve each residual, unless that is negligible beside the gap.
        double negligible = std::max(now.gap / 30, options.tolerance / 10);
        allowed = {std::max(now.primalResidual / 2, negligible), std::max(now.dualResidual / 2, negligible)};
        newton.factorise(regularisation);
        findStep(now);
        while (now.gap < endgameGap || now.dualObjective > now.primalObjective || options.careful) {
            StepErrors errors = newton.errorsOf(step);
            bool primalSpoilt =
                errors.primalRounding > allowed.primal && regularisation.column < mostRegularisation.column;
            bool dualSpoilt = errors.dualRounding > allowed.dual && regularisation.row < mostRegularisation.row;
            if (!primalSpoilt && !dualSpoilt) {
                releaseBrakes(now, errors);
                break;
            }
            if (std::exchange(refining, true)) {
                // A tiny pivot on one side swamps the equations of the other.
                regularisation.column *= primalSpoilt ? raise : 1;
                regularisation.row *= dualSpoilt ? raise : 1;
                newton.factorise(regularisation);
            }
            findStep(now);
        }
        double damping = std::clamp(std::min(step.primalStep, step.dualStep),
                                    options.careful ? carefulDamping : shortestDamping, longestDamping);
        advance(damping * step.primalStep, damping * step.dualStep);
    }

    std::optional<Accuracy> refinement() const {
        constexpr double margin = 0.3;
        return refining ? std::optional(Accuracy{margin * allowed.primal, margin * allowed.dual}) : std::nullopt;
    }

    /// Lowers the regularisation that keeps much of a residual in place.
    void releaseBrakes(const Quality& now, const StepErrors& errors) {
        constexpr double much = 0.3, release = 30, noise = 1e-15;
        if (errors.primalBrake > std::max({much * now.primalResidual, errors.primalRounding, noise}))
            regularisation.row = std::max(regularisation.row / release, least.row);
        if (errors.dualBrake > std::max({much * now.dualResidual, errors.dualRounding, noise})) {
            regularisation.freeColumn = std::max(regularisation.freeColumn / release, least.freeColumn);
            regularisation.column = std::max(regularisation.column / release, least.column);
        }
    }

    void findStep(const Quality& now) {
        constexpr double leastCentring = 1e-4, mostCentring = 0.3;
        // A corrector costs one solve, so more of them pay where the factorisation is dear.
        int mostCorrectors = system.factor().operations() > 100.0 * system.factor().entries() ? 4 : 2;
        constexpr double longEnough = 0.9;
        const Buffer<double>&slack = point.slack, &dual = point.dual;
        newton.findDirection(trial, refinement(), [&](int k) { return -slack[k] * dual[k]; });
        if (options.exact && now.gap < std::max(endgameGap, options.tolerance))
            partition = guessPartition(point, trial);
        double ratio = now.mu > 0 ? meanProductAfter(trial) / now.mu : 0;
        double goal = now.mu * std::clamp(ratio * ratio * ratio, leastCentring, mostCentring);
        newton.findDirection(step, refinement(),
                             [&](int k) { return goal - slack[k] * dual[k] - trial.slack[k] * trial.dual[k]; });
        for (int round = 0; round < mostCorrectors && std::min(step.primalStep, step.dualStep) < longEnough; ++round)
            if (!correctCentrality(goal))
                break;
    }

    /// Aims at a longer step, and pulls the products that would stray there back towards `goal`.
    /// Returns whether that gained enough to try again.
    bool correctCentrality(double goal) {
        constexpr double spread = 10; // Products within this factor of the goal are left alone.
        constexpr double worthwhileGain = 1.01;
        auto longer = [](double length) { return std::min(1.0, 1.5 * length + 0.2); };
        double primalAim = longer(step.primalStep);
        double dualAim = longer(step.dualStep);
        const Buffer<double>&slack = point.slack, &dual = point.dual;
        newton.findDirection(trial, refinement(), [&](int k) {
            double reached = (slack[k] + primalAim * step.slack[k]) * (dual[k] + dualAim * step.dual[k]);
            double pull = std::max(std::min(std::max(reached, goal / spread), goal * spread) - reached, -goal * spread);
            return slack[k] * step.dual[k] + dual[k] * step.slack[k] + pull;
        });
        double gain = (trial.primalStep + trial.dualStep) / (step.primalStep + step.dualStep);
        if (gain > 1)
            std::swap(step, trial);
        return gain > worthwhileGain;
    }

    void advance(double primalStep, double dualStep) {
        system.forChunks([&](Chunk chunk, ChunkTotals&) {
            for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k) {
                point.slack[k] += primalStep * step.slack[k];
                point.dual[k] += dualStep * step.dual[k];
                assert(!(point.slack[k] < 0 || point.dual[k] < 0));
                // Of a node's two bounds, the nearer is the more exact.
                if (k == chunk.boundsBegin || bound.node[k - 1] != bound.node[k] || point.slack[k] < point.slack[k - 1])
                    point.level[bound.node[k]] = system.boundValue[k] + bound.sign[k] * point.slack[k];
            }
            for (int node = chunk.begin; node < chunk.end; ++node)
                point.unknown[node] += (system.isColumn(node) ? primalStep : dualStep) * step.unknown[node];
        });
        for (auto [node, value] : system.fixedColumns)
            point.unknown[node] = value;
    }

    KktSystem& system;
    const BoundList& bound;
    const BarrierOptions& options;
    Iterate point;
    NewtonEquations newton;
    Direction step, trial;

    bool precise = options.careful && system.affordsPrecision();
    bool refining = options.careful && !precise;
    Regularisation regularisation = precise ? preciseRegularisation : usualRegularisation;
    Regularisation least = precise ? leastPreciseRegularisation : leastRegularisation;
    Accuracy allowed{}; ///< For the present step.

    BarrierResult result;
    Buffer<double> best; ///< The unknowns that the result's quality belongs to.
    Partition partition; ///< By the last step.
    std::optional<FacePoint> face;
    bool triedShortCut = false;
};

} // namespace

BarrierResult solveByBarrier(KktSystem& system, const BarrierOptions& options, Monitor& monitor,
                             IterateHistory* history) {
    system.setPrecise(options.careful && system.affordsPrecision());
    std::optional<Iterate> resumed = history ? history->resume(system) : std::nullopt;
    bool warm = resumed.has_value();
    Barrier barrier(system, options, resumed ? std::move(*resumed) : coldStart(system, options.careful));
    BarrierResult result = barrier.run(monitor, history);
    result.warmStarted = warm;
    return result;
}

} // namespace gboml::solving
