// Mehrotra's predictor-corrector method with Gondzio's centrality correctors, on the regularised augmented system.
//
// Each bound has a slack s = sign * (level - value) > 0 and a dual z > 0. With D the sum of z/s over a node's bounds,
// and g the sum of sign * target/s, where `target` is the wanted change of s*z, a Newton step solves
//     column:      -D dx + A'dy  = dualResidual - g
//     inequality:  A dx + dy/D   = primalResidual + (g - dualResidual)/D
//     equation:    A dx          = primalResidual
#include "compiler/solve/ipm/barrier.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fmt/core.h>

namespace gboml::solving {

namespace {

using Role = KktForm::Role;

/// Loops take this many nodes at a time, with their bounds, so that several passes over them share the cache.
constexpr int chunkSize = 2048;

/// What still counts as optimal when rounding keeps the method from its tolerance.
constexpr double acceptableError = 5e-7;

// Added to the diagonal, as proximal terms that vanish with the step. The one for columns must be tiny: it brakes a
// column that has far to go at almost no gain, such as an oversized store.
constexpr double leastColumnRegularisation = 1e-14;
constexpr double mostColumnRegularisation = 1e-8;
constexpr double freeColumnRegularisation = 1e-10;
constexpr double rowRegularisation = 1e-8;

struct Chunk {
    int begin, end;
    int boundsBegin, boundsEnd;
};

/// What a loop found: sums and maxima, combined in a fixed order so that threads do not change the result.
struct Tally {
    std::array<double, 4> sum{};
    std::array<double, 4> most{};
};

struct Direction {
    Buffer<double> unknown; ///< Per node.
    Buffer<double> slack;   ///< Per bound, as is the next.
    Buffer<double> dual;
    double primalStep = 0; ///< The longest steps, up to one, that keep slacks and duals positive.
    double dualStep = 0;
};

struct Quality {
    double primalObjective, dualObjective;
    double primalError, dualError, gap;
    double primalResidual, dualResidual, mu; ///< Absolute, in the scaled program.

    double worst() const { return std::max({primalError, dualError, gap}); }
};

/// Far from the optimum the relative errors say little, and close to it the absolute ones have hit their floor.
/// So a fall in either kind counts as progress.
class ProgressWatch {
public:
    int stepsWithoutProgress(const Quality& now) {
        if (!first)
            first = now;
        auto share = [](double value, double initial) { return value / std::max(initial, 1e-3); };
        std::array measures{now.worst(),
                            std::max({share(now.primalResidual, first->primalResidual),
                                      share(now.dualResidual, first->dualResidual), share(now.mu, first->mu)})};
        ++steps;
        for (size_t k = 0; k < measures.size(); ++k) {
            if (measures[k] < 0.8 * least[k]) {
                least[k] = measures[k];
                steps = 0;
            }
        }
        return steps;
    }

private:
    std::optional<Quality> first;
    std::array<double, 2> least{infinity, infinity};
    int steps = 0;
};

class Barrier : Iterate {
public:
    Barrier(const LinearProgram& program, const BarrierOptions& options, Ordering& ordering)
        : options(options), pool(options.threads), form(program, ordering, pool),
          ldl(form.matrix, form.ordering, pool) {
        for (int begin = 0, bound = 0; begin < form.nodes(); begin += chunkSize) {
            int end = std::min(begin + chunkSize, form.nodes());
            int boundsEnd = static_cast<int>(std::ranges::lower_bound(form.boundNode, end) - form.boundNode.begin());
            chunks.push_back({begin, end, std::exchange(bound, boundsEnd), boundsEnd});
        }
        for (Buffer<double>* vector :
             {&primalResidual, &dualResidual, &diagonal, &weight, &shift, &correction, &step.unknown, &trial.unknown})
            *vector = Buffer<double>(ldl.vectorSize());
        for (Buffer<double>* vector : {&inverseSlack, &step.slack, &step.dual, &trial.slack, &trial.dual})
            *vector = Buffer<double>(form.bounds());
    }

    BackendResult run(Monitor& monitor, IterateHistory* history) {
        fmt::print("Factor: {} entries and {:.1e} operations, in {} parts\n", ldl.entries(), ldl.operations(),
                   form.ordering.partStart.size() - 2);
        fmt::print("Step  Primal objective    Dual objective  Primal error  Dual error       Gap\n");
        std::optional<Iterate> resumed = history ? history->resume(form) : std::nullopt;
        warm = resumed.has_value();
        static_cast<Iterate&>(*this) = resumed ? std::move(*resumed) : coldStart(form, ldl, options.careful);
        BackendResult best{.status = Status::InfeasibleOrUnbounded, .warmStarted = warm};
        double bestError = acceptableError;
        ProgressWatch watch;
        for (int iteration = 0;; ++iteration) {
            Quality now = measure();
            fmt::print("{:4} {:17.9e} {:17.9e} {:13.1e} {:11.1e} {:9.1e}\n", iteration, now.primalObjective,
                       now.dualObjective, now.primalError, now.dualError, now.gap);
            monitor.progress("interior point", now.primalObjective, now.gap);
            if (!std::isfinite(now.primalObjective + now.dualObjective + now.mu))
                return best;
            if (now.worst() <= std::max(bestError, options.tolerance)) {
                bestError = now.worst();
                best = current(Status::Optimal);
            }
            bool acceptable = best.status == Status::Optimal;
            int stalled = watch.stepsWithoutProgress(now);
            if (now.worst() <= options.tolerance || stalled > (options.careful ? 40 : acceptable ? 4 : 8))
                return best;
            if (monitor.stopRequested() || iteration >= options.iterations)
                return acceptable ? best : current(Status::Stopped);
            if (history)
                history->record(form, *this, now.gap);
            iterate(now);
        }
    }

private:
    BackendResult current(Status status) const {
        BackendResult outcome = form.unscale(unknown);
        outcome.status = status;
        outcome.warmStarted = warm;
        return outcome;
    }

    template <class Body>
    Tally forChunks(Body body) {
        std::vector<Tally> tallies(chunks.size());
        pool.run(static_cast<int>(chunks.size()), [&](int index) {
            Tally tally;
            body(Chunk(chunks[index]), tally);
            tallies[index] = tally;
        });
        Tally total;
        for (const Tally& tally : tallies) {
            for (size_t k = 0; k < total.sum.size(); ++k) {
                total.sum[k] += tally.sum[k];
                total.most[k] = std::max(total.most[k], tally.most[k]);
            }
        }
        return total;
    }

    /// Computes the residuals and weights. Errors are in the program's own units, relative to the largest term
    /// of their equation where that exceeds one.
    Quality measure() {
        enum { PrimalObjective, DualObjective, Products };
        enum { PrimalError, DualError, PrimalResidual, DualResidual };
        Tally total = forChunks([&](Chunk chunk, Tally& tally) {
            auto note = [&](int error, int absolute, double residual, double size) {
                tally.most[error] = std::max(tally.most[error], std::abs(residual) / size);
                tally.most[absolute] = std::max(tally.most[absolute], std::abs(residual));
            };
            std::fill(&weight[chunk.begin], &weight[chunk.end], 0.0);
            std::fill(&dualResidual[chunk.begin], &dualResidual[chunk.end], 0.0);
            for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k) {
                inverseSlack[k] = 1 / slack[k];
                weight[form.boundNode[k]] += dual[k] * inverseSlack[k];
                dualResidual[form.boundNode[k]] -= form.boundSign[k] * dual[k];
                tally.sum[DualObjective] += form.boundSign[k] * dual[k] * form.boundValue[k];
                tally.sum[Products] += slack[k] * dual[k];
            }
            for (int node = chunk.begin; node < chunk.end; ++node) {
                double sum = 0;
                double largest = 0;
                for (int k = form.matrix.start[node]; k < form.matrix.start[node + 1]; ++k) {
                    double term = form.matrix.value[k] * unknown[form.matrix.index[k]];
                    sum += term;
                    largest = std::max(largest, std::abs(term));
                }
                if (form.role[node] == Role::Column) {
                    dualResidual[node] += form.given[node] - sum;
                    tally.sum[PrimalObjective] += form.given[node] * unknown[node];
                    note(DualError, DualResidual, dualResidual[node],
                         std::max({largest, std::abs(form.given[node]), 1.0}));
                    continue;
                }
                primalResidual[node] = level[node] - sum;
                note(PrimalError, PrimalResidual, primalResidual[node],
                     std::max(largest, std::min(1.0, form.scale[node] / form.primalUnit)));
                if (form.role[node] == Role::Inequality) {
                    dualResidual[node] += unknown[node];
                    weight[node] = 1 / weight[node];
                    note(DualError, DualResidual, dualResidual[node], std::max(1.0, std::abs(unknown[node])));
                }
                tally.sum[DualObjective] += form.given[node] * unknown[node];
            }
        });
        double unit = form.primalUnit * form.dualUnit;
        double objective = total.sum[PrimalObjective] * unit + form.offset;
        double gap = std::max(std::abs(total.sum[PrimalObjective] - total.sum[DualObjective]), total.sum[Products]);
        return {.primalObjective = objective,
                .dualObjective = total.sum[DualObjective] * unit + form.offset,
                .primalError = total.most[PrimalError],
                .dualError = total.most[DualError],
                .gap = gap * unit / std::max(std::min(1.0, unit), std::abs(objective)),
                .primalResidual = total.most[PrimalResidual],
                .dualResidual = total.most[DualResidual],
                .mu = total.sum[Products] / std::max(form.bounds(), 1)};
    }

    /// Solves for the direction that changes each bound's product by `target(k)`.
    template <class Target>
    void findDirection(Direction& result, Target target) {
        forChunks([&](Chunk chunk, Tally&) {
            for (int node = chunk.begin; node < chunk.end; ++node)
                shift[node] = -dualResidual[node];
            for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k)
                result.dual[k] = target(k) * inverseSlack[k];
            for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k)
                shift[form.boundNode[k]] += form.boundSign[k] * result.dual[k];
            for (int node = chunk.begin; node < chunk.end; ++node)
                result.unknown[node] = rightSide(node);
        });
        ldl.solve(result.unknown);
        if (refining)
            refine(result.unknown);
        Tally total = forChunks([&](Chunk chunk, Tally& tally) {
            std::array<double, chunkSize> change;
            for (int node = chunk.begin; node < chunk.end; ++node) {
                double own = result.unknown[node];
                double ofRow = (shift[node] - own) * weight[node];
                change[node - chunk.begin] = form.role[node] == Role::Column ? own : ofRow;
            }
            double primalRate = 0;
            double dualRate = 0;
#pragma omp simd reduction(max : primalRate, dualRate)
            for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k) {
                result.slack[k] = form.boundSign[k] * change[form.boundNode[k] - chunk.begin];
                double relative = result.slack[k] * inverseSlack[k];
                result.dual[k] -= dual[k] * relative;
                primalRate = std::max(primalRate, -relative);
                dualRate = std::max(dualRate, -result.dual[k] / dual[k]);
            }
            tally.most = {primalRate, dualRate};
        });
        result.primalStep = 1 / std::max(total.most[0], 1.0);
        result.dualStep = 1 / std::max(total.most[1], 1.0);
    }

    double rightSide(int node) const {
        double ofRow = primalResidual[node] + shift[node] * weight[node];
        return form.role[node] == Role::Column ? -shift[node] : ofRow;
    }

    /// Iterative refinement, for as long as it halves the residual.
    void refine(Buffer<double>& solution) {
        double previous = infinity;
        for (int round = 0; round < 3; ++round) {
            Tally total = forChunks([&](Chunk chunk, Tally& tally) {
                for (int node = chunk.begin; node < chunk.end; ++node) {
                    correction[node] =
                        rightSide(node) - form.matrix.dot(node, solution) - diagonal[node] * solution[node];
                    tally.most[0] =
                        std::max(tally.most[0], std::abs(correction[node]) / (1 + std::abs(diagonal[node])));
                }
            });
            if (total.most[0] < 1e-13 || total.most[0] > std::exchange(previous, total.most[0]) / 2)
                break;
            ldl.solve(correction);
            forChunks([&](Chunk chunk, Tally&) {
                for (int node = chunk.begin; node < chunk.end; ++node)
                    solution[node] += correction[node];
            });
        }
    }

    double meanProductAfter(const Direction& direction, double primalStep, double dualStep) {
        Tally total = forChunks([&](Chunk chunk, Tally& tally) {
            for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k)
                tally.sum[0] += (slack[k] + primalStep * direction.slack[k]) * (dual[k] + dualStep * direction.dual[k]);
        });
        return total.sum[0] / std::max(form.bounds(), 1);
    }

    /// Near the optimum, rounding can spoil a factorisation. A step that would raise the residuals is not taken, but
    /// found again: first with refinement, and then with more regularisation.
    void iterate(const Quality& now) {
        columnRegularisation = std::max(columnRegularisation / 3, leastColumnRegularisation);
        factorise();
        findStep(now.mu);
        while (now.gap < 1e-2 && !isAccurate(now) && columnRegularisation < mostColumnRegularisation) {
            if (std::exchange(refining, true)) {
                columnRegularisation *= 100;
                factorise();
            }
            findStep(now.mu);
        }
        double damping = std::clamp(std::min(step.primalStep, step.dualStep), options.careful ? 0.9 : 0.95, 0.9995);
        advance(damping * step.primalStep, damping * step.dualStep);
    }

    void factorise() {
        forChunks([&](Chunk chunk, Tally&) {
            for (int node = chunk.begin; node < chunk.end; ++node) {
                double ofColumn = (weight[node] == 0 ? freeColumnRegularisation : weight[node]) + columnRegularisation;
                diagonal[node] = form.role[node] == Role::Column ? -ofColumn : weight[node] + rowRegularisation;
            }
        });
        ldl.factorise(diagonal);
    }

    /// Whether the errors that `step` has in the Newton equations are small beside the residuals it is to remove.
    bool isAccurate(const Quality& now) {
        Tally total = forChunks([&](Chunk chunk, Tally& tally) {
            std::array<double, chunkSize> duals{};
            for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k)
                duals[form.boundNode[k] - chunk.begin] += form.boundSign[k] * step.dual[k];
            std::array<double, chunkSize> levels{};
            for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k)
                levels[form.boundNode[k] - chunk.begin] = form.boundSign[k] * step.slack[k];
            for (int node = chunk.begin; node < chunk.end; ++node) {
                double sum = form.matrix.dot(node, step.unknown);
                double own = step.unknown[node];
                if (form.role[node] == Role::Column) {
                    double regularisation = -diagonal[node] - weight[node];
                    double error = sum + duals[node - chunk.begin] - regularisation * own - dualResidual[node];
                    tally.most[1] = std::max(tally.most[1], std::abs(error));
                } else {
                    double error = sum - levels[node - chunk.begin] + rowRegularisation * own - primalResidual[node];
                    tally.most[0] = std::max(tally.most[0], std::abs(error));
                }
            }
        });
        double floor = std::max(now.gap / 10, options.tolerance);
        return total.most[0] <= std::max(now.primalResidual, floor) &&
               total.most[1] <= std::max(now.dualResidual, floor);
    }

    void findStep(double mu) {
        findDirection(trial, [&](int k) { return -slack[k] * dual[k]; });
        double ratio = mu > 0 ? meanProductAfter(trial, trial.primalStep, trial.dualStep) / mu : 0;
        double goal = mu * std::clamp(ratio * ratio * ratio, 1e-4, 0.3);
        findDirection(step, [&](int k) { return goal - slack[k] * dual[k] - trial.slack[k] * trial.dual[k]; });

        for (int corrector = 0; corrector < 3 && std::min(step.primalStep, step.dualStep) < 0.9; ++corrector)
            if (!correctCentrality(goal))
                break;
    }

    /// Aims at a longer step, and pulls the products that would stray there back towards `goal`.
    /// Returns whether that gained enough to try again.
    bool correctCentrality(double goal) {
        double primalAim = std::min(1.0, 1.5 * step.primalStep + 0.1);
        double dualAim = std::min(1.0, 1.5 * step.dualStep + 0.1);
        findDirection(trial, [&](int k) {
            double reached = (slack[k] + primalAim * step.slack[k]) * (dual[k] + dualAim * step.dual[k]);
            double pull = std::max(std::min(std::max(reached, goal / 10), goal * 10) - reached, -goal * 10);
            return slack[k] * step.dual[k] + dual[k] * step.slack[k] + pull;
        });
        double gain = (trial.primalStep + trial.dualStep) / (step.primalStep + step.dualStep);
        if (gain > 1)
            std::swap(step, trial);
        return gain > 1.01;
    }

    void advance(double primalStep, double dualStep) {
        forChunks([&](Chunk chunk, Tally&) {
            for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k) {
                slack[k] += primalStep * step.slack[k];
                dual[k] += dualStep * step.dual[k];
                level[form.boundNode[k]] = form.boundValue[k] + form.boundSign[k] * slack[k];
            }
            for (int k = std::max(chunk.boundsBegin, 1); k < chunk.boundsEnd;
                 ++k) // The nearer bound is the more exact.
                if (form.boundNode[k - 1] == form.boundNode[k] && slack[k - 1] < slack[k])
                    level[form.boundNode[k]] = form.boundValue[k - 1] + slack[k - 1];
            for (int node = chunk.begin; node < chunk.end; ++node)
                unknown[node] += (form.role[node] == Role::Column ? primalStep : dualStep) * step.unknown[node];
        });
    }

    BarrierOptions options;
    ThreadPool pool;
    KktForm form;
    Ldl ldl;
    std::vector<Chunk> chunks;
    bool warm = false;
    bool refining = options.careful;
    double columnRegularisation = leastColumnRegularisation;

    // Per node.
    Buffer<double> primalResidual, dualResidual;
    Buffer<double> diagonal;
    Buffer<double> weight; ///< 1/D for an inequality, and zero for an equation.
    Buffer<double> shift, correction;
    // Per bound.
    Buffer<double> inverseSlack;

    Direction step, trial;
};

} // namespace

BackendResult solveByBarrier(const LinearProgram& program, const BarrierOptions& options, Ordering& ordering,
                             Monitor& monitor, IterateHistory* history) {
    monitor.progress("ordering", {}, {});
    return Barrier(program, options, ordering).run(monitor, history);
}

} // namespace gboml::solving
