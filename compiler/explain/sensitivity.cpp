#include "compiler/explain/sensitivity.h"

#include "compiler/explain/derive/ties.h"
#include "compiler/explain/unbuilt.h"

#include <algorithm>
#include <future>

namespace gboml {

namespace {

using Caveat = ParameterEffect::Caveat;

/// Up to this many nonzeros, a possible kink is settled by a solve on each side of it, for the first so many.
constexpr size_t cheapToSolve = 4000, mostKinksToSettle = 40;
/// The share of its terms' magnitudes below which a derivative is zero, and a change along a tie is none.
constexpr double roundingNoise = 1e-9, tieNoise = 1e-5;

double typicalSize(std::span<const double> numbers) {
    double sum = 0, count = 0;
    for (double number : numbers) {
        sum += std::abs(number);
        count += number != 0;
    }
    return sum / std::max(count, 1.0);
}

void markKinks(const Compiled& compiled, const Solution& solution, const Derivatives& derivatives,
               std::span<const Slope> slopes, bool small, std::vector<ParameterEffect>& effects,
               const std::stop_token& stop) {
    // Each is for a step as large as the point itself.
    auto changes = [&](std::span<const double> point, std::span<const double> direction, const Lagrangian& function) {
        double length = typicalSize(direction), size = typicalSize(point);
        std::vector<Slope> found = length == 0 ? std::vector<Slope>(slopes.size()) : derivatives.of(function, stop);
        for (Slope& slope : found)
            slope = slope * (length == 0 || size == 0 ? 1 : size / length);
        return found;
    };
    auto mark = [&](const std::vector<Slope>& change, Caveat caveat) {
        for (size_t id = 0; id < effects.size(); ++id)
            if (effects[id].derivative && std::abs(change[id].beyond(tieNoise)) > tieNoise * std::abs(slopes[id].value))
                effects[id].caveat = caveat;
    };
    auto alongDuals = [&](TieSearch search) {
        std::vector<double> direction = towardsOtherDuals(compiled.matrix, solution, search);
        return changes(solution.duals, direction, {solution.values, direction, 0});
    };
    // At a vertex of a large model, the wider search would cast doubt on nearly everything.
    std::future<std::vector<Slope>> wider;
    if (small || solution.solver == "ipm")
        wider = std::async(std::launch::async, alongDuals, TieSearch::All);
    std::vector<double> direction = towardsOtherValues(compiled.matrix, solution);
    mark(changes(solution.values, direction, {direction, solution.duals, 1, true}), Caveat::PossibleKink);
    std::vector<Slope> certain = small ? std::vector<Slope>(slopes.size()) : alongDuals(TieSearch::TwoSided);
    if (wider.valid())
        mark(wider.get(), Caveat::PossibleKink);
    mark(certain, Caveat::Kink);
    for (ParameterEffect& effect : effects)
        if (effect.caveat == Caveat::Kink)
            effect.derivative.reset();
}

/// An interior-point method leaves a trace of a price on a slack row, which a huge idle variable would blow up.
Solution withoutSlackPrices(const Matrix& matrix, Solution solution) {
    constexpr double clearlySlack = 1e-5;
    for (size_t row = 0; row < matrix.rows(); ++row)
        if (double& dual = solution.duals[row]; dual != 0 && matrix.sense[row] != Sense::Equal)
            if (slackOf(matrix, RowId{row}, solution.values) >
                std::max(clearlySlack * (1 + std::abs(matrix.rhs[row])), std::abs(dual)))
                dual = 0;
    return solution;
}

/// Pins the integer columns with rows after the model's own.
Matrix withIntegersAt(const Matrix& matrix, std::span<const double> values) {
    solving::MatrixBuilder builder;
    for (double cost : matrix.cost)
        builder.addColumn(cost);
    for (size_t row = 0; row < matrix.rows(); ++row) {
        builder.addEntries(matrix, row);
        builder.endRow(matrix.sense[row], matrix.rhs[row]);
    }
    for (size_t column = 0; column < matrix.columns(); ++column)
        if (matrix.kind[column] != ColumnKind::Continuous)
            builder.addBound(static_cast<int>(column), Sense::Equal, std::rint(values[column]));
    return builder.finish();
}

ParameterChange changeOf(const ParameterEffect& effect, double to) {
    ParameterChange change{effect.path, effect.value, to};
    if (const Value& value = effect.parameter->value; value.kind == Value::Vector) {
        std::vector<double> entries = value.series->values;
        for (double& entry : entries)
            entry *= to;
        change.series = std::make_shared<Series>(std::move(entries));
    }
    return change;
}

void settleKink(ParameterEffect& effect, size_t id, double size, const Solution& solution, const Recompile& recompile,
                solving::Oracle& oracle) {
    // Far above the solvers' tolerances, and so small that a smooth derivative changes by much less than `agreement`.
    constexpr double step = 1e-4, agreement = 2e-3;
    auto derivativeAt = [&](double side) -> std::optional<double> {
        ParameterChange change =
            changeOf(effect, effect.value + side * step * (effect.value == 0 ? 1 : std::abs(effect.value)));
        std::optional<Compiled> other = recompile({&change, 1});
        if (!other)
            return std::nullopt;
        Solution there = oracle.solve(withIntegersAt(other->matrix, solution.values));
        if (there.status != Status::Optimal || there.duals.empty())
            return std::nullopt;
        Slope slope = Derivatives(*other).of({there.values, there.duals})[id];
        return slope.beyond(roundingNoise) / (change.series ? change.to : 1);
    };
    std::optional<double> below = derivativeAt(-1), above = derivativeAt(1);
    if (below && above &&
        std::abs(*below - *above) <= agreement * std::max({std::abs(*below), std::abs(*above), step * size})) {
        effect.caveat = Caveat::None;
        return;
    }
    effect.caveat = Caveat::Kink;
    effect.derivative.reset();
    effect.below = below;
    effect.above = above;
}

/// Whether the capacity's cost is what a straight line through the parameter's value promises, and no other cost moves.
bool breaksEven(const Compiled& compiled, const UnbuiltNode& node, const ParameterChange& change,
                const Recompile& recompile) {
    std::optional<Compiled> other = recompile({&change, 1});
    const Variable* variable =
        node.node->variables->find(hashBytes(node.variable.substr(node.variable.rfind('.') + 1)));
    ColumnId column = compiled.firstColumn({node.node, variable});
    const Buffer<double>& costs = compiled.matrix.cost;
    if (!other || other->matrix.columns() != costs.size())
        return false;
    for (size_t k = 0; k < costs.size(); ++k)
        if (ColumnId{k} != column && other->matrix.cost[k] != costs[k])
            return false;
    return std::abs(other->matrix.cost[column] - (1 - node.cheaperBy) * costs[column]) <= 1e-6 * costs[column];
}

void rank(std::vector<ParameterEffect>& effects, double objective) {
    for (ParameterEffect& effect : effects)
        if (effect.derivative && objective != 0)
            effect.elasticity =
                *effect.derivative == 0 || effect.value == 0 ? 0 : *effect.derivative * effect.value / objective;
    std::ranges::stable_sort(effects, std::greater(), [](const ParameterEffect& effect) {
        return effect.elasticity ? std::abs(*effect.elasticity) : -1;
    });
}

} // namespace

const ParameterEffect* Sensitivity::find(const Parameter& parameter, const Instance& owner) const {
    auto found = std::ranges::find_if(parameters, [&](const ParameterEffect& effect) {
        return effect.owner->pathKey == owner.pathKey && effect.parameter->name.key == parameter.name.key;
    });
    return found == parameters.end() ? nullptr : &*found;
}

Sensitivity findSensitivity(const Compiled& compiled, const Solution& found, const Recompile& recompile,
                            const SolveOptions& options, const std::stop_token& stop) {
    Sensitivity result{.model = compiled.model, .integersFixed = found.integer};
    if (!found.objective)
        return result;
    if (found.duals.size() != compiled.matrix.rows()) {
        result.notes.emplace_back("sensitivities need prices, and this solve ended without them");
        return result;
    }
    const Solution solution = withoutSlackPrices(compiled.matrix, found);
    if (solution.integer)
        result.notes.emplace_back("the integer variables are held at their values; a change that makes other whole "
                                  "numbers better costs less than this says");

    Derivatives derivatives(compiled);
    std::vector<Slope> slopes = derivatives.of({solution.values, solution.duals}, stop);
    std::vector<ParameterEffect>& effects = result.parameters;
    for (size_t id = 0; id < slopes.size(); ++id) {
        const auto& [owner, parameter] = derivatives.parameters()[id];
        effects.push_back({derivatives.parameters()[id].path(), owner, parameter,
                           editablePlaceOf(*compiled.model, *parameter),
                           parameter->value.kind == Value::Vector ? 1 : parameter->value.scalar});
        if (derivatives.rolesOf(id).shape)
            effects[id].caveat = Caveat::Shape;
        else if (!std::isfinite(slopes[id].value))
            effects[id].caveat = Caveat::Kink;
        else
            effects[id].derivative = slopes[id].beyond(roundingNoise);
    }

    SolveObserver quiet;
    solving::Oracle oracle(options, quiet, stop);
    try {
        bool small = compiled.matrix.nonzeros() <= cheapToSolve;
        markKinks(compiled, solution, derivatives, slopes, small, effects, stop);
        for (size_t id = 0, settled = 0; id < effects.size() && small && settled < mostKinksToSettle; ++id)
            if (effects[id].caveat == Caveat::PossibleKink) {
                settleKink(effects[id], id, slopes[id].size, solution, recompile, oracle);
                ++settled;
            }
        for (const UnbuiltNode& node : findUnbuiltNodes(compiled, derivatives, solution, oracle)) {
            CostGap& gap = result.unbuilt.emplace_back(CostGap{node.node, node.variable, node.cheaperBy, node.exact});
            if (node.breakEven)
                if (ParameterChange change = changeOf(effects[node.breakEven->parameter], node.breakEven->value);
                    breaksEven(compiled, node, change, recompile))
                    gap.breakEven = change;
        }
    } catch (const solving::SearchEnded&) {
        if (stop.stop_requested())
            throw Interrupted();
        result.notes.emplace_back("the time limit ended the search for kinks and unbuilt nodes");
    } catch (const std::runtime_error& error) {
        result.notes.push_back(std::string("the search for kinks and unbuilt nodes failed: ") + error.what());
    }
    rank(effects, *found.objective);
    return result;
}

} // namespace gboml
