#include "compiler/solve/ipm/newton.h"

#include <cmath>

namespace gboml::solving {

namespace {

using Role = KktSystem::Role;

} // namespace

NewtonEquations::NewtonEquations(KktSystem& system, const Iterate& point)
    : system(system), bound(*system.bound), point(point), primalResidual(system.nodes()), dualResidual(system.nodes()),
      diagonal(system.nodes()), weight(system.nodes()), shift(system.nodes()), residual(system.nodes()),
      inverseSlack(system.bounds()) {}

Quality NewtonEquations::measure() {
    enum { PrimalObjective, DualObjective, Products, DualDoubt };
    enum { PrimalError, DualError, PrimalResidual, DualResidual };
    const SparseRows& matrix = system.matrix;
    ChunkTotals totals = system.forChunks([&](Chunk chunk, ChunkTotals& own) {
        auto note = [&](int error, int absolute, double residual, double size) {
            if (std::abs(residual) > own.most[error] * size)
                own.most[error] = std::abs(residual) / size;
            own.most[absolute] = std::max(own.most[absolute], std::abs(residual));
        };
        std::fill(weight.data() + chunk.begin, weight.data() + chunk.end, 0.0);
        std::fill(dualResidual.data() + chunk.begin, dualResidual.data() + chunk.end, 0.0);
        for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k) {
            inverseSlack[k] = 1 / point.slack[k];
            weight[bound.node[k]] += point.dual[k] * inverseSlack[k];
            dualResidual[bound.node[k]] -= bound.sign[k] * point.dual[k];
            own.sum[DualObjective] += bound.sign[k] * point.dual[k] * system.boundValue[k];
            own.sum[Products] += point.slack[k] * point.dual[k];
        }
        double inversePrimalUnit = 1 / system.primalUnit;
        for (int node = chunk.begin; node < chunk.end; ++node) {
            double sum = 0;
            double largest = 0;
            for (int k = matrix.start[node]; k < matrix.start[node + 1]; ++k) {
                double term = matrix.value[k] * point.unknown[matrix.index[k]];
                sum += term;
                largest = std::max(largest, std::abs(term));
            }
            double unknown = point.unknown[node];
            double given = system.given[node];
            if (system.role[node] == Role::Column) {
                dualResidual[node] += given - sum;
                own.sum[PrimalObjective] += given * unknown;
                own.sum[DualDoubt] += std::abs(dualResidual[node] * unknown);
                note(DualError, DualResidual, dualResidual[node], std::max({largest, std::abs(given), 1.0}));
                continue;
            }
            if (system.role[node] == Role::FixedColumn) {
                own.sum[PrimalObjective] += given * unknown;
                own.sum[DualObjective] += (given - sum) * unknown;
                weight[node] = immovable;
                continue;
            }
            primalResidual[node] = point.level[node] - sum;
            note(PrimalError, PrimalResidual, primalResidual[node],
                 std::max(largest, std::min(1.0, system.scale[node] * inversePrimalUnit)));
            if (system.role[node] == Role::Inequality) {
                dualResidual[node] += unknown;
                weight[node] = 1 / weight[node];
                own.sum[DualDoubt] += std::abs(dualResidual[node] * point.level[node]);
                note(DualError, DualResidual, dualResidual[node], std::max(1.0, std::abs(unknown)));
            }
            own.sum[DualObjective] += given * unknown;
        }
    });
    double unit = system.primalUnit * system.dualUnit;
    double objective = totals.sum[PrimalObjective] * unit + system.offset;
    double gap = std::max(std::abs(totals.sum[PrimalObjective] - totals.sum[DualObjective]), totals.sum[Products]);
    return {.primalObjective = objective,
            .dualObjective = totals.sum[DualObjective] * unit + system.offset,
            .dualDoubt = totals.sum[DualDoubt] * unit,
            .primalError = totals.most[PrimalError],
            .dualError = totals.most[DualError],
            .gap = gap * unit / std::max(std::min(1.0, unit), std::abs(objective)),
            .primalResidual = totals.most[PrimalResidual],
            .dualResidual = totals.most[DualResidual],
            .mu = totals.sum[Products] / std::max(system.bounds(), 1)};
}

void NewtonEquations::factorise(const Regularisation& wanted) {
    regularisation = wanted;
    system.forChunks([&](Chunk chunk, ChunkTotals&) {
        for (int node = chunk.begin; node < chunk.end; ++node) {
            double ofColumn = (weight[node] == 0 ? wanted.freeColumn : weight[node]) + wanted.column;
            diagonal[node] = system.isColumn(node) ? -ofColumn : weight[node] + wanted.row;
        }
    });
    system.factorise(diagonal);
}

void NewtonEquations::setRightSide(Chunk chunk, Direction& result) {
    for (int node = chunk.begin; node < chunk.end; ++node)
        shift[node] = -dualResidual[node];
    for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k)
        shift[bound.node[k]] += bound.sign[k] * result.dual[k];
    for (int node = chunk.begin; node < chunk.end; ++node)
        result.unknown[node] = rightSide(node);
}

void NewtonEquations::finishDirection(Direction& result, std::optional<Accuracy> refinement) {
    system.solve(result.unknown);
    if (refinement)
        refine(result.unknown, *refinement);
    ChunkTotals totals = system.forChunks([&](Chunk chunk, ChunkTotals& own) {
        std::array<double, Chunk::size> change;
        for (int node = chunk.begin; node < chunk.end; ++node) {
            double unknown = result.unknown[node];
            double ofRow = (shift[node] - unknown) * weight[node];
            change[node - chunk.begin] = system.isColumn(node) ? unknown : ofRow;
        }
        double primalRate = 0;
        double dualRate = 0;
#pragma omp simd reduction(max : primalRate, dualRate)
        for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k) {
            result.slack[k] = bound.sign[k] * change[bound.node[k] - chunk.begin];
            double relative = result.slack[k] * inverseSlack[k];
            result.dual[k] -= point.dual[k] * relative;
            primalRate = std::max(primalRate, -relative);
            dualRate = std::max(dualRate, -result.dual[k] / point.dual[k]);
        }
        own.most = {primalRate, dualRate};
    });
    result.primalStep = 1 / std::max(totals.most[0], 1.0);
    result.dualStep = 1 / std::max(totals.most[1], 1.0);
}

/// Generalised conjugate residuals, with the factorisation as the preconditioner. Rounding spoils it along a few flat
/// directions only. Plain refinement would creep along those, where this takes about one round for each.
void NewtonEquations::refine(Buffer<double>& solution, Accuracy wanted) {
    constexpr size_t mostRounds = 6;
    auto product = [&](int node, const Buffer<double>& vector) {
        return system.matrix.dot(node, vector) + diagonal[node] * vector[node];
    };
    auto unit = [&](int node) { return system.isColumn(node) ? wanted.dual : wanted.primal; };
    auto forNodes = [&](auto body) {
        return system.forChunks([&](Chunk chunk, ChunkTotals& own) {
            for (int node = chunk.begin; node < chunk.end; ++node)
                body(node, own);
        });
    };
    ChunkTotals left = forNodes([&](int node, ChunkTotals& own) {
        residual[node] = (rightSide(node) - product(node, solution)) / unit(node);
        own.most[0] = std::max(own.most[0], std::abs(residual[node]));
    });
    for (size_t round = 0; round < mostRounds && left.most[0] > 1; ++round) {
        if (round == refinements.size())
            refinements.push_back({system.nodeVector(), Buffer<double>(system.nodes())});
        Refinement& next = refinements[round];
        forNodes([&](int node, ChunkTotals&) { next.move[node] = residual[node] * unit(node); });
        system.solve(next.move);
        forNodes([&](int node, ChunkTotals&) { next.effect[node] = product(node, next.move) / unit(node); });
        for (const Refinement& earlier : std::span(refinements).first(round)) {
            ChunkTotals overlap =
                forNodes([&](int node, ChunkTotals& own) { own.sum[0] += next.effect[node] * earlier.effect[node]; });
            double share = overlap.sum[0] / earlier.squaredEffect;
            forNodes([&](int node, ChunkTotals&) {
                next.effect[node] -= share * earlier.effect[node];
                next.move[node] -= share * earlier.move[node];
            });
        }
        ChunkTotals sums = forNodes([&](int node, ChunkTotals& own) {
            own.sum[0] += next.effect[node] * next.effect[node];
            own.sum[1] += next.effect[node] * residual[node];
        });
        next.squaredEffect = sums.sum[0];
        double length = sums.sum[1] / sums.sum[0];
        if (!std::isfinite(length))
            return;
        left = forNodes([&](int node, ChunkTotals& own) {
            solution[node] += length * next.move[node];
            residual[node] -= length * next.effect[node];
            own.most[0] = std::max(own.most[0], std::abs(residual[node]));
        });
    }
}

StepErrors NewtonEquations::errorsOf(const Direction& step) const {
    enum { PrimalRounding, DualRounding, PrimalBrake, DualBrake };
    ChunkTotals totals = system.forChunks([&](Chunk chunk, ChunkTotals& own) {
        auto note = [&](int kind, double error) { own.most[kind] = std::max(own.most[kind], std::abs(error)); };
        std::array<double, Chunk::size> duals{};
        std::array<double, Chunk::size> levels{};
        for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k) {
            duals[bound.node[k] - chunk.begin] += bound.sign[k] * step.dual[k];
            levels[bound.node[k] - chunk.begin] = bound.sign[k] * step.slack[k];
        }
        for (int node = chunk.begin; node < chunk.end; ++node) {
            double sum = system.matrix.dot(node, step.unknown);
            own.sum[0] += sum; // Unlike a maximum, this keeps a NaN.
            if (system.role[node] == Role::Column) {
                double added = regularisation.column + (weight[node] == 0 ? regularisation.freeColumn : 0);
                double brake = added * step.unknown[node];
                note(DualRounding, sum + duals[node - chunk.begin] - brake - dualResidual[node]);
                note(DualBrake, brake);
            } else if (!system.isColumn(node)) {
                double brake = regularisation.row * step.unknown[node];
                note(PrimalRounding, sum - levels[node - chunk.begin] + brake - primalResidual[node]);
                note(PrimalBrake, brake);
            }
        }
    });
    if (!std::isfinite(totals.sum[0]))
        return {infinity, infinity, 0, 0};
    return {totals.most[PrimalRounding], totals.most[DualRounding], totals.most[PrimalBrake], totals.most[DualBrake]};
}

} // namespace gboml::solving
