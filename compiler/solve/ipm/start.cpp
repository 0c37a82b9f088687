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

/// How far the point is from optimal, in units of the objective: every price paid for a distance or a violation.
double optimalityGap(const KktForm& form, std::span<const double> prices, const Iterate& point) {
    std::vector<double> distance(point.level.begin(), point.level.end());
    for (int k = 0; k < form.bounds(); ++k)
        if (point.dual[k] > 0)
            distance[form.boundNode[k]] = point.slack[k];
    double gap = 0;
    for (int node = 0; node < form.nodes(); ++node) {
        if (form.role[node] == Role::Equation)
            distance[node] -= form.matrix.dot(node, point.unknown);
        gap += std::abs(prices[node] * distance[node]);
    }
    return gap;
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

Iterate startNear(const KktForm& form, const Outcome& neighbour) {
    Iterate point = emptyIterate(form);
    for (int position = 0; position < form.nodes(); ++position) {
        int node = form.ordering.order[position];
        double value = node < form.columns ? neighbour.values[node] / form.primalUnit
                                           : neighbour.duals[node - form.columns] / form.dualUnit;
        point.unknown[position] = value / form.scale[position];
    }
    std::vector<double> prices(point.unknown.begin(), point.unknown.end());
    double objective = 1;
    for (int node = 0; node < form.nodes(); ++node) {
        if (form.role[node] == Role::Column) {
            prices[node] = form.given[node] - form.matrix.dot(node, point.unknown);
            objective += std::abs(form.given[node] * point.unknown[node]);
        }
    }
    measureBounds(form, point.unknown, prices, point);

    double levels = 1;
    double duals = 1;
    for (int k = 0; k < form.bounds(); ++k) {
        levels += std::abs(point.level[form.boundNode[k]]);
        duals += std::max(point.dual[k], 0.0);
    }
    // Each pair gets the product mu, and keeps the difference between its slack and its dual times this rate.
    double rate = 0.01 * levels / duals;
    double gap = std::clamp(50 * optimalityGap(form, prices, point), 5e-4 * objective, objective);
    double mu = gap / std::max(form.bounds(), 1);
    for (int k = 0; k < form.bounds(); ++k) {
        double difference = std::max(point.slack[k], 0.0) - rate * std::max(point.dual[k], 0.0);
        double larger = (std::abs(difference) + std::sqrt(difference * difference + 4 * mu * rate)) / 2;
        point.slack[k] = difference > 0 ? larger : mu * rate / larger;
    }
    followSlacks(form, point);
    for (int k = 0; k < form.bounds(); ++k)
        point.dual[k] = mu / point.slack[k];
    return point;
}

} // namespace gboml::solving
