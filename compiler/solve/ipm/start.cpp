#include "compiler/solve/ipm/start.h"

#include <cmath>
#include <numeric>

namespace gboml::solving {

namespace {

using Role = KktSystem::Role;

/// Down to this gap, a point has not yet settled on any bounds.
constexpr double narrowestEarlyGap = 0.05;

Iterate emptyIterate(const KktSystem& system) {
    return {Buffer<double>(system.nodes()), Buffer<double>(system.nodes()), Buffer<double>(system.bounds()),
            Buffer<double>(system.bounds())};
}

/// Sets the levels from the columns' values, and slacks and duals of any sign from those and the nodes' prices.
void measureBounds(const KktSystem& system, std::span<const double> values, std::span<const double> prices,
                   Iterate& point) {
    const BoundList& bound = *system.bound;
    for (int node = 0; node < system.nodes(); ++node)
        point.level[node] = system.isColumn(node)                 ? values[node]
                            : system.role[node] == Role::Equation ? system.given[node]
                                                                  : system.matrix.dot(node, values);
    for (int k = 0; k < system.bounds(); ++k) {
        point.slack[k] = bound.sign[k] * (point.level[bound.node[k]] - system.boundValue[k]);
        point.dual[k] = bound.sign[k] * prices[bound.node[k]];
    }
}

/// Moves each level to its slack, after making the two slacks of a box add up to its width.
void followSlacks(const KktSystem& system, Iterate& point) {
    const BoundList& bound = *system.bound;
    for (int k = 0; k < system.bounds(); ++k) {
        int nearer = k;
        if (k + 1 < system.bounds() && bound.node[k + 1] == bound.node[k]) {
            double width = system.boundValue[k + 1] - system.boundValue[k];
            nearer = point.slack[k] <= point.slack[k + 1] ? k : k + 1;
            point.slack[nearer] = std::min(point.slack[nearer], width / 2);
            point.slack[2 * k + 1 - nearer] = width - point.slack[nearer];
            ++k;
        }
        point.level[bound.node[k]] = system.boundValue[nearer] + bound.sign[nearer] * point.slack[nearer];
    }
    for (auto [node, value] : system.fixedColumns)
        point.level[node] = value;
    for (int node = 0; node < system.nodes(); ++node)
        if (system.isColumn(node))
            point.unknown[node] = point.level[node];
}

void moveInside(const KktSystem& system, double distance, Iterate& point) {
    constexpr double leastShift = 0.1;
    constexpr double primalMargin = 1.5; // Mehrotra's.
    double primalShift = leastShift;
    double dualShift = leastShift;
    double meanLevel = 0;
    double meanDual = 0;
    for (int k = 0; k < system.bounds(); ++k) {
        primalShift = std::max(primalShift, -point.slack[k]);
        dualShift = std::max(dualShift, -point.dual[k]);
        meanLevel += std::abs(point.level[system.bound->node[k]]) / system.bounds();
        meanDual += std::abs(point.dual[k]) / system.bounds();
    }
    primalShift = primalMargin * distance * std::max(primalShift, meanLevel);
    dualShift = distance * std::max(dualShift, meanDual);
    for (double& slack : point.slack)
        slack = std::max(slack, 0.0) + primalShift;
    followSlacks(system, point);
    // A far bound gets a small dual, so that all products start alike.
    for (int k = 0; k < system.bounds(); ++k)
        point.dual[k] = (std::max(point.dual[k], 0.0) + dualShift) * std::min(1.0, 2 * primalShift / point.slack[k]);
}

/// A Newton step is long only while the residuals, at their prices, are worth less than the duality gap.
struct Fit {
    double residual, gap;
};

Fit measureFit(const KktSystem& system, const Iterate& point) {
    const BoundList& bound = *system.bound;
    ChunkTotals totals = system.forChunks([&](Chunk chunk, ChunkTotals& own) {
        std::array<double, Chunk::size> boundDuals{};
        for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k) {
            boundDuals[bound.node[k] - chunk.begin] += bound.sign[k] * point.dual[k];
            own.sum[0] += point.slack[k] * point.dual[k];
        }
        for (int node = chunk.begin; node < chunk.end; ++node) {
            double wanted =
                system.isColumn(node) ? system.given[node] - boundDuals[node - chunk.begin] : point.level[node];
            if (system.role[node] != Role::FixedColumn)
                own.sum[1] += std::abs(point.unknown[node] * (wanted - system.matrix.dot(node, point.unknown)));
        }
    });
    return {totals.sum[1], totals.sum[0]};
}

/// The most by which the last optimum breaks an inequality, as a share of the room that the early point has there.
/// A row that had no price counts for nothing in the fit, yet blocks the steps if it starts with less room than that.
double largestBreach(const KktSystem& system, const Iterate& last, const Iterate& early) {
    const BoundList& bound = *system.bound;
    ChunkTotals totals = system.forChunks([&](Chunk chunk, ChunkTotals& own) {
        for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k) {
            if (system.isColumn(bound.node[k]))
                continue;
            double breach = bound.sign[k] * (system.boundValue[k] - system.matrix.dot(bound.node[k], last.unknown));
            own.most[0] = std::max(own.most[0], breach / early.slack[k]);
        }
    });
    return totals.most[0];
}

/// Moves `point` by that share of the way to `goal`.
void moveTowards(const Iterate& goal, double share, Iterate& point) {
    for (auto member : {&Iterate::unknown, &Iterate::level, &Iterate::slack, &Iterate::dual})
        std::ranges::transform(point.*member, goal.*member, (point.*member).begin(),
                               [&](double own, double other) { return own + share * (other - own); });
}

} // namespace

Iterate coldStart(KktSystem& system, bool distant) {
    constexpr double equationRegularisation = 1e-8; // Equations may depend on each other.
    constexpr double distantFactor = 100;
    const BoundList& bound = *system.bound;
    Iterate point = emptyIterate(system);
    for (int k = 0; k < system.bounds(); ++k) // The point of each box that is nearest to zero.
        if (bound.sign[k] * system.boundValue[k] > 0)
            point.level[bound.node[k]] = system.boundValue[k];
    Buffer<double> diagonal(system.nodes());
    Buffer<double> values = system.nodeVector();
    Buffer<double> prices = system.nodeVector();
    for (int node = 0; node < system.nodes(); ++node) {
        bool isColumn = system.isColumn(node);
        diagonal[node] = isColumn ? -1 : system.role[node] == Role::Inequality ? 1 : equationRegularisation;
        values[node] = isColumn ? -point.level[node] : point.level[node] + system.given[node];
        prices[node] = isColumn ? system.given[node] : 0;
    }
    for (auto [node, value] : system.fixedColumns) {
        diagonal[node] = -immovable;
        values[node] = -immovable * value;
    }
    system.factorise(diagonal);
    system.solve(values);
    system.solve(prices);
    for (int node = 0; node < system.nodes(); ++node) {
        if (system.isColumn(node))
            prices[node] = -prices[node];
        else if (system.role[node] == Role::Equation)
            point.unknown[node] = prices[node];
    }
    measureBounds(system, values, prices, point);
    moveInside(system, distant ? distantFactor : 1, point);
    for (int k = 0; k < system.bounds(); ++k)
        if (system.role[bound.node[k]] == Role::Inequality)
            point.unknown[bound.node[k]] += bound.sign[k] * point.dual[k];
    return point;
}

void IterateHistory::record(const KktSystem& system, const Iterate& point, double gap) {
    // A wider gap is as good as a cold start, and a narrower one does not survive being stored as floats.
    constexpr double widestGap = 0.5, narrowestGap = 1e-6;
    if (gap > (snapshots.empty() ? widestGap : snapshots.back()->gap / 2) || gap < narrowestGap)
        return;
    if (snapshots.size() > 1 && snapshots.back()->gap < narrowestEarlyGap)
        snapshots.pop_back();
    auto narrow = [](const Buffer<double>& numbers) { return std::vector<float>(numbers.begin(), numbers.end()); };
    snapshots.push_back(std::make_shared<Snapshot>(
        Snapshot{gap, system.bound, narrow(point.unknown), narrow(point.slack), narrow(point.dual)}));
}

void IterateHistory::restore(const KktSystem& system, const Snapshot& snapshot, Iterate& point) {
    const BoundList& bound = *system.bound;
    for (int node = 0; node < system.nodes(); ++node) {
        point.unknown[node] = snapshot.unknown[node];
        point.level[node] = system.isColumn(node) ? point.unknown[node] : system.given[node];
    }
    double products = std::inner_product(snapshot.slack.begin(), snapshot.slack.end(), snapshot.dual.begin(), 0.0);
    double mu = products / std::max(static_cast<double>(snapshot.slack.size()), 1.0);
    auto key = [](const BoundList& list, size_t k) { return std::pair(list.node[k], -list.sign[k]); };
    for (size_t k = 0, old = 0; k < bound.node.size(); ++k) {
        while (old < snapshot.slack.size() && key(*snapshot.bound, old) < key(bound, k))
            ++old;
        bool known = old < snapshot.slack.size() && key(*snapshot.bound, old) == key(bound, k);
        int node = bound.node[k];
        double level = point.unknown[node];
        auto distance = [&] { return bound.sign[k] * (level - system.boundValue[k]); };
        constexpr double floatError = 1e-6;
        if (known && (!system.isColumn(node) || std::abs(distance() - snapshot.slack[old]) <=
                                                    floatError * (std::abs(level) + snapshot.slack[old]))) {
            point.slack[k] = snapshot.slack[old];
            point.dual[k] = snapshot.dual[old];
            continue;
        }
        if (!system.isColumn(node))
            level = system.matrix.dot(node, point.unknown);
        // A bound that cuts the point off will hold. It starts as if it did, or its dual would take many steps to grow.
        double pressure = std::max(std::sqrt(mu), 0.1 * std::abs(system.given[node]));
        point.slack[k] = std::max(distance(), mu / pressure);
        point.dual[k] = mu / point.slack[k];
    }
    followSlacks(system, point);
}

std::optional<Iterate> IterateHistory::resume(const KktSystem& system) {
    // Residuals as shares of the gap: the most at which an early point is of use, alone and in a blend, and what the
    // blend aims at.
    constexpr double largestMisfit = 1.5, largestBlendedMisfit = 4, wantedMisfit = 0.4;
    constexpr double leastShare = 1e-4; // Even an unchanged program needs room for what storing as floats lost.
    if (snapshots.empty())
        return std::nullopt;
    Iterate last = emptyIterate(system), early = emptyIterate(system);
    restore(system, *snapshots.back(), last);
    double wantedGap = measureFit(system, last).residual / wantedMisfit;
    for (; !snapshots.empty(); snapshots.pop_back()) {
        if (snapshots.back()->gap < narrowestEarlyGap && snapshots.size() > 1)
            continue;
        restore(system, *snapshots.back(), early);
        Fit fit = measureFit(system, early);
        if (fit.residual <= (wantedGap < fit.gap ? largestBlendedMisfit : largestMisfit) * fit.gap) {
            double share = std::max({wantedGap / fit.gap, largestBreach(system, last, early), leastShare});
            moveTowards(last, 1 - std::min(share, 1.0), early);
            return early;
        }
    }
    return std::nullopt;
}

size_t IterateHistory::bytes() const {
    size_t total = 0;
    for (const auto& snapshot : snapshots)
        total += (snapshot->unknown.size() + 2 * snapshot->slack.size()) * sizeof(float);
    return total;
}

} // namespace gboml::solving
