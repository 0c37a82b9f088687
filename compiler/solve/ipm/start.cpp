#include "compiler/solve/ipm/start.h"

#include <algorithm>
#include <cmath>

namespace gboml::solving {

namespace {

using Role = KktForm::Role;

Iterate emptyIterate(const KktForm& form) {
    return {Buffer<double>(form.nodes()), Buffer<double>(form.nodes()), Buffer<double>(form.bounds()),
            Buffer<double>(form.bounds())};
}

bool opensBox(const KktForm& form, int bound) {
    return bound + 1 < form.bounds() && form.boundNode[bound + 1] == form.boundNode[bound];
}

/// Sets the levels from the columns' values, and slacks and duals of any sign from those and the nodes' prices.
void measureBounds(const KktForm& form, std::span<const double> values, std::span<const double> prices,
                   Iterate& point) {
    for (int node = 0; node < form.nodes(); ++node) {
        Role role = form.role[node];
        point.level[node] = role == Role::Column     ? values[node]
                            : role == Role::Equation ? form.given[node]
                                                     : form.matrix.dot(node, values);
    }
    for (int k = 0; k < form.bounds(); ++k) {
        point.slack[k] = form.boundSign[k] * (point.level[form.boundNode[k]] - form.boundValue[k]);
        point.dual[k] = form.boundSign[k] * prices[form.boundNode[k]];
    }
}

/// Moves each level to its slack, after making the two slacks of a box add up to its width.
void followSlacks(const KktForm& form, Iterate& point) {
    for (int k = 0; k < form.bounds(); ++k) {
        int nearer = k;
        if (opensBox(form, k)) {
            double width = form.boundValue[k + 1] - form.boundValue[k];
            nearer = point.slack[k] <= point.slack[k + 1] ? k : k + 1;
            point.slack[nearer] = std::min(point.slack[nearer], width / 2);
            point.slack[2 * k + 1 - nearer] = width - point.slack[nearer];
            ++k;
        }
        point.level[form.boundNode[k]] = form.boundValue[nearer] + form.boundSign[nearer] * point.slack[nearer];
    }
    for (int node = 0; node < form.nodes(); ++node)
        if (form.role[node] == Role::Column)
            point.unknown[node] = point.level[node];
}

void moveInside(const KktForm& form, double distance, Iterate& point) {
    double primalShift = 0.1;
    double dualShift = 0.1;
    double meanLevel = 0;
    double meanDual = 0;
    for (int k = 0; k < form.bounds(); ++k) {
        primalShift = std::max(primalShift, -point.slack[k]);
        dualShift = std::max(dualShift, -point.dual[k]);
        meanLevel += std::abs(point.level[form.boundNode[k]]) / form.bounds();
        meanDual += std::abs(point.dual[k]) / form.bounds();
    }
    primalShift = 1.5 * distance * std::max(primalShift, meanLevel);
    dualShift = distance * std::max(dualShift, meanDual);
    for (double& slack : point.slack)
        slack = std::max(slack, 0.0) + primalShift;
    followSlacks(form, point);
    // A far bound gets a small dual, so that all products start alike.
    for (int k = 0; k < form.bounds(); ++k)
        point.dual[k] = (std::max(point.dual[k], 0.0) + dualShift) * std::min(1.0, 2 * primalShift / point.slack[k]);
}

/// What turns a scaled number into one in the program's own units.
struct Units {
    double ofUnknown(int node) const { return form.scale[node] * (isColumn(node) ? form.primalUnit : form.dualUnit); }
    double ofSlack(int bound) const { return form.primalUnit * stretch(form.boundNode[bound]); }
    double ofDual(int bound) const { return form.dualUnit / stretch(form.boundNode[bound]); }
    double stretch(int node) const { return isColumn(node) ? form.scale[node] : 1 / form.scale[node]; }
    bool isColumn(int node) const { return form.role[node] == Role::Column; }

    const KktForm& form;
};

/// The residuals at their prices, as a share of the duality gap. A small one leaves room for a long Newton step.
double misfit(const KktForm& form, const Iterate& point) {
    std::vector<double> boundDuals(form.nodes());
    double gap = 0;
    for (int k = 0; k < form.bounds(); ++k) {
        boundDuals[form.boundNode[k]] += form.boundSign[k] * point.dual[k];
        gap += point.slack[k] * point.dual[k];
    }
    double priced = 0;
    for (int node = 0; node < form.nodes(); ++node) {
        double wanted = form.role[node] == Role::Column ? form.given[node] - boundDuals[node] : point.level[node];
        priced += std::abs(point.unknown[node] * (wanted - form.matrix.dot(node, point.unknown)));
    }
    return priced / gap;
}

} // namespace

Iterate coldStart(const KktForm& form, Ldl& ldl, bool distant) {
    Iterate point = emptyIterate(form);
    for (int k = 0; k < form.bounds(); ++k) // The point of each box that is nearest to zero.
        if (form.boundSign[k] * form.boundValue[k] > 0)
            point.level[form.boundNode[k]] = form.boundValue[k];
    Buffer<double> diagonal(form.nodes());
    Buffer<double> values(ldl.vectorSize());
    Buffer<double> prices(ldl.vectorSize());
    for (int node = 0; node < form.nodes(); ++node) {
        Role role = form.role[node];
        diagonal[node] = role == Role::Column ? -1 : role == Role::Inequality ? 1 : 1e-8;
        values[node] = role == Role::Column ? -point.level[node] : point.level[node] + form.given[node];
        prices[node] = role == Role::Column ? form.given[node] : 0;
    }
    ldl.factorise(diagonal);
    ldl.solve(values);
    ldl.solve(prices);
    for (int node = 0; node < form.nodes(); ++node) {
        if (form.role[node] == Role::Column)
            prices[node] = -prices[node];
        else if (form.role[node] == Role::Equation)
            point.unknown[node] = prices[node];
    }
    measureBounds(form, values, prices, point);
    moveInside(form, distant ? 100 : 1, point);
    for (int k = 0; k < form.bounds(); ++k)
        if (form.role[form.boundNode[k]] == Role::Inequality)
            point.unknown[form.boundNode[k]] += form.boundSign[k] * point.dual[k];
    return point;
}

void IterateHistory::record(const KktForm& form, const Iterate& point, double gap) {
    constexpr double widestGap = 0.5, narrowestGap = 1e-6;
    if (gap > (stops.empty() ? widestGap : stops.back().gap / 2) || gap < narrowestGap)
        return;
    boundNode = form.boundNode;
    boundSign = form.boundSign;
    Stop& stop = stops.emplace_back(gap);
    Units units{form};
    for (int node = 0; node < form.nodes(); ++node)
        stop.unknown.push_back(static_cast<float>(point.unknown[node] * units.ofUnknown(node)));
    for (int k = 0; k < form.bounds(); ++k) {
        stop.slack.push_back(static_cast<float>(point.slack[k] * units.ofSlack(k)));
        stop.dual.push_back(static_cast<float>(point.dual[k] * units.ofDual(k)));
    }
}

std::optional<Iterate> IterateHistory::resume(const KktForm& form) {
    constexpr double largestMisfit = 1.5;
    if (boundNode != form.boundNode || boundSign != form.boundSign)
        stops.clear();
    Iterate point = emptyIterate(form);
    Units units{form};
    while (!stops.empty()) {
        Stop stop = std::move(stops.back());
        stops.pop_back();
        for (int node = 0; node < form.nodes(); ++node) {
            point.unknown[node] = stop.unknown[node] / units.ofUnknown(node);
            point.level[node] = form.role[node] == Role::Column ? point.unknown[node] : form.given[node];
        }
        for (int k = 0; k < form.bounds(); ++k) {
            point.slack[k] = stop.slack[k] / units.ofSlack(k);
            point.dual[k] = stop.dual[k] / units.ofDual(k);
        }
        followSlacks(form, point);
        if (misfit(form, point) <= largestMisfit)
            return point;
    }
    return std::nullopt;
}

} // namespace gboml::solving
