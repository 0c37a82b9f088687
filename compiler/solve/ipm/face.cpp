// Finite termination (Mehrotra and Ye, 1993). With the tight bounds met exactly, the other levels make the least
// weighted move that satisfies the rows again, and the duals the least that takes all prices off those levels. One
// factorisation serves both. Levels near a bound are given little weight, so that they stay inside.
#include "compiler/solve/ipm/face.h"

#include <cmath>

namespace gboml::solving {

namespace {

using Role = KktSystem::Role;

/// Tight rows depend on each other at a degenerate optimum. Repeated solves take this term out again.
constexpr double rowRegularisation = 1e-11;
constexpr int mostSolves = 4;
/// How often levels that cross a bound are made tight in their turn.
constexpr int mostRounds = 2;
/// The largest relative violation of a row, and the largest relative change of the objective.
constexpr double allowedError = 1e-7;
/// In the scaled program, anything smaller is rounding.
constexpr double noise = 1e-12;
constexpr double lastDigit = 1e-15;

class Projection {
public:
    Projection(KktSystem& system, const Iterate& point, std::vector<char> tight)
        : system(system), bound(*system.bound), point(point), tight(std::move(tight)), unknown(system.nodes()),
          level(system.nodes()), diagonal(system.nodes()), change(system.nodeVector()), held(system.nodes()) {
        std::ranges::copy(point.unknown, unknown.begin());
        std::ranges::copy(point.level, level.begin());
    }

    std::optional<FacePoint> run() {
        double error = infinity;
        for (int round = 0; round < mostRounds; ++round) {
            setUp();
            moveLevels();
            int crossed = holdCrossedBounds();
            error = measureRows();
            if (crossed == 0 || error < FacePoint::exactness)
                break;
        }
        if (!(error <= allowedError) || !keepsObjective())
            return std::nullopt;
        double dualError = moveDuals();
        return FacePoint{std::move(unknown), error, dualError};
    }

private:
    void setLevel(int node, double value) {
        level[node] = value;
        if (system.isColumn(node))
            unknown[node] = value;
    }

    void setUp() {
        system.forChunks([&](Chunk chunk, ChunkTotals&) {
            for (int node = chunk.begin, k = chunk.boundsBegin; node < chunk.end; ++node) {
                double room = 1;
                held[node] = system.role[node] == Role::Equation || system.role[node] == Role::FixedColumn;
                for (; k < chunk.boundsEnd && bound.node[k] == node; ++k) {
                    if (tight[k] && !(held[node] && point.slack[k] > point.slack[k - 1])) {
                        held[node] = true;
                        setLevel(node, system.boundValue[k]);
                    }
                    room = std::min(room, point.slack[k]);
                }
                room = std::max(room, noise);
                if (system.isColumn(node))
                    diagonal[node] = held[node] ? -immovable : -1 / room;
                else
                    diagonal[node] = rowRegularisation + (held[node] ? 0 : room);
            }
        });
        system.factorise(diagonal);
    }

    /// Leaves the rows' residuals in `change`, and returns the largest, measured as the method's own errors are.
    double measureRows() {
        const SparseRows& matrix = system.matrix;
        ChunkTotals totals = system.forChunks([&](Chunk chunk, ChunkTotals& own) {
            for (int node = chunk.begin; node < chunk.end; ++node) {
                change[node] = 0;
                if (system.isColumn(node))
                    continue;
                double size = std::min(1.0, system.scale[node] / system.primalUnit);
                double sum = 0;
                for (int k = matrix.start[node]; k < matrix.start[node + 1]; ++k) {
                    sum += matrix.value[k] * unknown[matrix.index[k]];
                    size = std::max(size, std::abs(matrix.value[k] * unknown[matrix.index[k]]));
                }
                if (held[node]) {
                    change[node] = level[node] - sum;
                    own.most[0] = std::max(own.most[0], std::abs(change[node]) / size);
                } else {
                    level[node] = sum;
                }
            }
            for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k) {
                int node = bound.node[k];
                double size = std::max(std::abs(level[node]), std::min(1.0, system.scale[node] / system.primalUnit));
                own.most[1] = std::max(own.most[1], bound.sign[k] * (system.boundValue[k] - level[node]) / size);
            }
        });
        heldError = totals.most[0];
        return std::max(totals.most[0], totals.most[1]);
    }

    void moveLevels() {
        double previous = infinity;
        for (int solve = 0;; ++solve) {
            measureRows();
            if (solve == mostSolves || heldError < lastDigit || heldError > std::exchange(previous, heldError) / 2)
                return;
            system.solve(change);
            system.forChunks([&](Chunk chunk, ChunkTotals&) {
                for (int node = chunk.begin; node < chunk.end; ++node)
                    if (system.isColumn(node) && !held[node])
                        level[node] = unknown[node] += change[node];
            });
        }
    }

    int holdCrossedBounds() {
        ChunkTotals totals = system.forChunks([&](Chunk chunk, ChunkTotals& own) {
            for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k) {
                int node = bound.node[k];
                if (held[node] || bound.sign[k] * (level[node] - system.boundValue[k]) > noise)
                    continue;
                tight[k] = held[node] = true;
                setLevel(node, system.boundValue[k]);
                ++own.sum[0];
            }
        });
        return static_cast<int>(totals.sum[0]);
    }

    double costOf(const Buffer<double>& unknowns) const {
        double cost = 0;
        for (int node = 0; node < system.nodes(); ++node)
            cost += system.isColumn(node) ? system.given[node] * unknowns[node] : 0;
        return cost;
    }

    bool keepsObjective() const {
        double before = costOf(point.unknown), after = costOf(unknown);
        double unit = system.primalUnit * system.dualUnit;
        return std::abs(after - before) * unit <=
               allowedError * std::max(std::min(1.0, unit), std::abs(before * unit + system.offset));
    }

    struct PriceErrors {
        double loose;      ///< The largest price on a level that is not held.
        double wrong;      ///< The largest error of any price.
        double infeasible; ///< The largest price that has no bound to press against.
        double gap;        ///< The sum of the other prices, each times the distance to its bound.
    };

    /// Leaves in `change` the prices on levels that are not held.
    PriceErrors measurePrices() {
        ChunkTotals totals = system.forChunks([&](Chunk chunk, ChunkTotals& own) {
            for (int node = chunk.begin, k = chunk.boundsBegin; node < chunk.end; ++node) {
                bool isColumn = system.isColumn(node);
                double price = isColumn ? system.given[node] - system.matrix.dot(node, unknown) : unknown[node];
                double error = std::abs(price) / std::max(1.0, std::abs(isColumn ? system.given[node] : 0));
                change[node] = held[node] ? 0 : isColumn ? price : -price * diagonal[node];
                own.most[0] = std::max(own.most[0], held[node] ? 0 : error);
                // A price is right as far as the level is at the bound that it presses against.
                bool isFixed = system.role[node] == Role::Equation || system.role[node] == Role::FixedColumn;
                double distance = isFixed ? 0 : infinity;
                for (; k < chunk.boundsEnd && bound.node[k] == node; ++k)
                    if (bound.sign[k] * price > 0)
                        distance = std::abs(level[node] - system.boundValue[k]);
                own.most[1] = std::max(own.most[1], std::min(1.0, distance) * error);
                if (distance == infinity)
                    own.most[2] = std::max(own.most[2], error);
                else
                    own.sum[0] += distance * std::abs(price);
            }
        });
        return {totals.most[0], totals.most[1], totals.most[2], totals.sum[0]};
    }

    /// Keeps the method's own duals if the moved ones are worse. Returns the largest error of a price.
    double moveDuals() {
        const PriceErrors initial = measurePrices();
        PriceErrors now = initial;
        for (int solve = 0; solve < mostSolves && now.loose > 10 * lastDigit; ++solve) {
            system.solve(change);
            system.forChunks([&](Chunk chunk, ChunkTotals&) {
                for (int node = chunk.begin; node < chunk.end; ++node)
                    unknown[node] += system.isColumn(node) ? 0 : change[node];
            });
            double previous = std::exchange(now, measurePrices()).loose;
            if (now.loose > previous / 2)
                break;
        }
        // A level whose whole range is too short to matter may end off its bound, with a large and true price. Taking
        // that off spoils the other prices, though by less than it seemed to be wrong.
        constexpr double margin = 10;
        bool spoilt = now.infeasible > margin * std::max(initial.infeasible, allowedError) ||
                      now.gap > margin * std::max(initial.gap, allowedError * std::abs(costOf(unknown)));
        bool better = !spoilt && now.wrong <= std::max(initial.wrong, allowedError / 10);
        for (int node = 0; node < system.nodes(); ++node) {
            if (system.isColumn(node))
                continue;
            unknown[node] = better ? unknown[node] : point.unknown[node];
            if (std::abs(unknown[node]) <= (held[node] ? noise : allowedError))
                unknown[node] = 0;
        }
        return better ? now.wrong : initial.wrong;
    }

    KktSystem& system;
    const BoundList& bound;
    const Iterate& point;
    std::vector<char> tight;
    // Per node.
    Buffer<double> unknown, level, diagonal, change;
    std::vector<char> held;
    double heldError = 0;
};

} // namespace

Partition guessPartition(const Iterate& point, const Direction& affine) {
    // The shares by which a slack and its dual shrink add up to one. Where both shrink, a wrong guess only stays
    // harmless if it moves little.
    constexpr double clearShare = 0.8;
    constexpr double largestRatio = 100, clearRatio = 1e4; // Of a slack to its dual.
    Partition partition{std::vector<char>(point.slack.size())};
    for (size_t k = 0; k < point.slack.size(); ++k) {
        double share = -affine.slack[k] / point.slack[k];
        bool shrinks = share > 0.5;
        partition.tight[k] = shrinks && (point.slack[k] < largestRatio * point.dual[k]);
        partition.doubtful +=
            share < clearShare && share > 1 - clearShare && point.slack[k] < clearRatio * point.dual[k];
    }
    return partition;
}

std::optional<FacePoint> projectOntoFace(KktSystem& system, const Iterate& point, std::vector<char> tight) {
    return Projection(system, point, std::move(tight)).run();
}

} // namespace gboml::solving
