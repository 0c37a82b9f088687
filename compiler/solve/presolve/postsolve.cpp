#include "compiler/solve/presolve/postsolve.h"

#include <algorithm>
#include <cmath>

namespace gboml::solving {

namespace {

/// A sum that is zero if its terms cancel to within rounding, so that exact zeros stay exact.
class Sum {
public:
    explicit Sum(double first) : total(first), size(std::abs(first)) {}
    void add(double term) {
        total += term;
        size += std::abs(term);
    }
    double value() const { return std::abs(total) <= 1e-14 * size ? 0 : total; }

private:
    double total, size;
};

struct Undo {
    void operator()(const Postsolve::SingletonRow& step) const {
        if (step.tightened.owns(reducedCosts[step.entry.column]))
            duals[step.entry.row] = std::exchange(reducedCosts[step.entry.column], 0) / step.entry.value;
    }

    void operator()(const Postsolve::ForcingRow& step) const {
        double& dual = duals[saved[step.row].front().row];
        for (const Postsolve::Entry& entry : saved[step.row]) {
            double needed = reducedCosts[entry.column] / entry.value;
            dual = step.toMinimum ? std::min(dual, needed) : std::max(dual, needed);
        }
        for (const Postsolve::Entry& entry : saved[step.row])
            reducedCosts[entry.column] -= dual * entry.value;
    }

    void operator()(const Postsolve::ParallelRow& step) const {
        if (step.tightened.owns(duals[step.kept]))
            duals[step.row] = std::exchange(duals[step.kept], 0) / step.factor;
    }

    void operator()(const Postsolve::SubtractedRow& step) const { duals[step.row] -= step.factor * duals[step.target]; }

    void operator()(const Postsolve::SlackRow& step) const {
        double activity = 0;
        for (const Postsolve::Entry& entry : saved[step.row])
            activity += entry.value * values[entry.column];
        const Postsolve::Entry& owner = saved[step.row].front();
        values[owner.column] += (std::clamp(activity, step.lower, step.upper) - activity) / owner.value;
    }

    void operator()(const Postsolve::CostSign&) const {}

    void operator()(const Postsolve::Substitution& step) const {
        reducedCosts[step.column] += step.cost;
        values[step.column] = step.constant;
        if (step.row < 0)
            return;
        Sum value(step.constant);
        value.add(step.factor * values[step.target]);
        values[step.column] = value.value();
        double own = 0;
        if (step.tightened.owns(reducedCosts[step.target]))
            own = std::exchange(reducedCosts[step.target], 0) / step.factor;
        duals[step.row] = (std::exchange(reducedCosts[step.column], own) - own) / step.pivot;
    }

    void operator()(const Postsolve::Replaced& step) const {
        for (const Postsolve::Entry& entry : saved[step.entries])
            reducedCosts[entry.column] -= entry.value * duals[entry.row];
    }

    void operator()(const Postsolve::Elimination& step) const {
        auto [row, column, pivot] = step.pivot;
        Sum remainder(step.side);
        for (const Postsolve::Entry& entry : saved[step.rest])
            remainder.add(-entry.value * values[entry.column]);
        values[column] = remainder.value() / pivot;
        reducedCosts[column] = -pivot * duals[row];
        duals[row] += step.price;
        for (const Postsolve::Entry& entry : saved[step.others])
            duals[row] -= entry.value * duals[entry.row] / pivot;
    }

    const Postsolve& saved;
    std::vector<double>&values, &reducedCosts, &duals;
};

void addCost(double& cost, double change) {
    Sum sum(cost);
    sum.add(change);
    cost = sum.value();
}

} // namespace

bool Postsolve::moveCosts(Step& step, std::vector<double>& cost, double& offset) const {
    if (auto* substitution = std::get_if<Substitution>(&step)) {
        substitution->cost = cost[substitution->column];
        offset += substitution->cost * substitution->constant;
        if (substitution->target >= 0)
            addCost(cost[substitution->target], substitution->cost * substitution->factor);
    } else if (auto* elimination = std::get_if<Elimination>(&step)) {
        elimination->price = cost[elimination->pivot.column] / elimination->pivot.value;
        offset += elimination->price * elimination->side;
        for (const Entry& entry : (*this)[elimination->rest])
            addCost(cost[entry.column], -elimination->price * entry.value);
    } else if (auto* sign = std::get_if<CostSign>(&step)) {
        double own = cost[sign->column];
        return own < 0 ? sign->mayBeNegative : own > 0 ? sign->mayBePositive : sign->mayBeZero;
    }
    return true;
}

void Postsolve::undo(std::vector<double>& values, std::vector<double>& reducedCosts, std::vector<double>& duals) const {
    Undo undoing{*this, values, reducedCosts, duals};
    for (auto step = steps.rbegin(); step != steps.rend(); ++step)
        std::visit(undoing, *step);
}

} // namespace gboml::solving
