// Optimal duals lie on the tight rows, and price each column that is off its bounds at exactly its cost. So they are
// unique except along a dependence of those rows over those columns. Along one, a solver returns anything, such as two
// huge prices that cancel. The smallest optimal prices are what a change of the row is at least worth.
#include "compiler/solve/clean/prices.h"

#include "compiler/solve/clean/least_flow.h"
#include "compiler/solve/clean/levels.h"
#include "compiler/solve/clean/null_space.h"
#include "compiler/solve/factor/ordering.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gboml::solving {

namespace {

/// Relative to the terms of a sum.
constexpr double tightTolerance = 1e-9, cancelled = 1e-7;

bool isInside(const LinearProgram& program, const BackendResult& optimum, int column) {
    return optimum.values[column] > program.lower[column] && optimum.values[column] < program.upper[column];
}

/// A random dependence of the rows, over the columns that are off their bounds.
std::vector<double> dependenceOf(const LinearProgram& program, const BackendResult& optimum,
                                 const std::vector<int>& rows) {
    const SparseRows& matrix = program.matrix;
    std::vector<int> number(program.columns(), -1);
    int inside = 0;
    SparseRows basis;
    for (int row : rows) {
        for (int k = matrix.start[row]; k < matrix.start[row + 1]; ++k) {
            int column = matrix.index[k];
            if (isInside(program, optimum, column))
                basis.add(number[column] < 0 ? number[column] = inside++ : number[column], matrix.value[k]);
        }
        basis.endRow();
    }
    return randomDependence(basis, inside);
}

void markAmbiguity(const LinearProgram& program, const BackendResult& optimum, Prices& prices) {
    const SparseRows& matrix = program.matrix;
    std::vector<int> tightRows;
    for (int row = 0; row < program.rows(); ++row) {
        double activity = 0;
        double size = 0;
        for (int k = matrix.start[row]; k < matrix.start[row + 1]; ++k) {
            activity += matrix.value[k] * optimum.values[matrix.index[k]];
            size += std::abs(matrix.value[k] * optimum.values[matrix.index[k]]);
        }
        double slack = std::min(activity - program.rowLower[row], program.rowUpper[row] - activity);
        if (slack <= tightTolerance * size || optimum.duals[row] != 0)
            tightRows.push_back(row);
    }

    std::vector<double> weights = dependenceOf(program, optimum, tightRows);
    std::vector<double> change(program.columns());
    std::vector<double> size(program.columns());
    for (size_t place = 0; place < tightRows.size(); ++place) {
        int row = tightRows[place];
        prices.ambiguousRows[row] = weights[place] != 0;
        for (int k = matrix.start[row]; k < matrix.start[row + 1] && weights[place] != 0; ++k) {
            change[matrix.index[k]] += matrix.value[k] * weights[place];
            size[matrix.index[k]] += std::abs(matrix.value[k] * weights[place]);
        }
    }
    for (int column = 0; column < program.columns(); ++column)
        prices.ambiguousColumns[column] =
            !isInside(program, optimum, column) && std::abs(change[column]) > cancelled * size[column];
}

/// The equations whose price is open, apart from those that tie periods together. Prices cancel within a period, and
/// the search for the least then falls apart into one for each.
std::vector<int> openEquations(const LinearProgram& program, const Prices& prices) {
    std::vector<char> isLevel = findLevels(program);
    std::vector<int> length(program.columns());
    for (int column : program.matrix.index)
        ++length[column];
    double dense = denseLength(program.columns() + program.rows());
    auto tiesPeriods = [&](int column) { return isLevel[column] || length[column] > dense; };
    std::vector<int> equations;
    for (int row = 0; row < program.rows(); ++row)
        if (prices.ambiguousRows[row] && program.rowLower[row] == program.rowUpper[row] &&
            program.matrix.length(row) <= dense && std::ranges::none_of(program.matrix.indices(row), tiesPeriods))
            equations.push_back(row);
    return equations;
}

/// Those that depend on each other, in the groups that shared columns tie to one with a flow in it. The other groups
/// are plants that stand idle, whose prices cancel nothing.
std::vector<int> dependentAmong(const LinearProgram& program, const BackendResult& optimum,
                                const std::vector<int>& equations) {
    std::vector<double> weights = dependenceOf(program, optimum, equations);

    std::vector<int> leader(program.columns());
    std::iota(leader.begin(), leader.end(), 0);
    auto groupOf = [&](int column) {
        while (leader[column] != column)
            column = leader[column] = leader[leader[column]];
        return column;
    };
    auto groupOfRow = [&](int row) { return groupOf(program.matrix.indices(row).front()); };
    std::vector<int> rows;
    for (size_t k = 0; k < equations.size(); ++k) {
        if (weights[k] == 0 || program.matrix.length(equations[k]) == 0)
            continue;
        rows.push_back(equations[k]);
        for (int column : program.matrix.indices(equations[k]))
            leader[groupOf(column)] = groupOfRow(equations[k]);
    }
    std::vector<char> flows(program.columns());
    for (int row : rows)
        for (int column : program.matrix.indices(row))
            flows[groupOf(column)] |= isInside(program, optimum, column) && optimum.values[column] != 0;
    std::erase_if(rows, [&](int row) { return !flows[groupOfRow(row)]; });
    return rows;
}

/// Its columns are the positive and the negative part of the dual of each of `rows`, in units of `unit`; its rows keep
/// the reduced costs optimal.
LinearProgram priceProgram(const LinearProgram& program, const BackendResult& optimum, const std::vector<int>& rows,
                           double unit) {
    constexpr double rounding = 1e-13;
    constexpr double reluctance = 1.125; // Of two equal rows, the one that has the price keeps it.
    LinearProgram result;
    SparseRows chosen;
    std::vector<double> duals;
    for (int row : rows) {
        for (double sign : {1, -1}) {
            for (int k = program.matrix.start[row]; k < program.matrix.start[row + 1]; ++k)
                chosen.add(program.matrix.index[k], sign * program.matrix.value[k]);
            chosen.endRow();
            double part = duals.emplace_back(std::max(sign * optimum.duals[row] / unit, 0.0));
            result.cost.push_back(part > 0 ? 1 : reluctance);
        }
    }
    result.lower.assign(duals.size(), 0);
    result.upper.assign(duals.size(), infinity);
    SparseRows byColumn = chosen.transposed(program.columns());
    std::vector<double> reducedCosts = program.reducedCosts(optimum.duals);
    for (int column = 0; column < program.columns(); ++column) {
        if (byColumn.length(column) == 0 || program.lower[column] == program.upper[column])
            continue;
        double size = 0;
        for (int k = byColumn.start[column]; k < byColumn.start[column + 1]; ++k) {
            result.matrix.add(byColumn.index[k], byColumn.value[k]);
            size += std::abs(byColumn.value[k] * duals[byColumn.index[k]]);
        }
        result.matrix.endRow();
        double now = byColumn.dot(column, duals);
        auto limit = [&](double room) { return std::abs(now + room) <= rounding * size ? 0 : now + room; };
        bool atLower = optimum.values[column] == program.lower[column];
        bool atUpper = optimum.values[column] == program.upper[column];
        result.rowLower.push_back(atLower ? -infinity
                                          : limit(atUpper ? std::min(reducedCosts[column] / unit, 0.0) : 0));
        result.rowUpper.push_back(atUpper ? infinity : limit(atLower ? std::max(reducedCosts[column] / unit, 0.0) : 0));
    }
    return result;
}

} // namespace

std::optional<Prices> settlePrices(const LinearProgram& program, const BackendResult& optimum, Monitor& monitor) {
    if (monitor.stopRequested())
        return std::nullopt;
    Prices prices{optimum.duals, std::vector<char>(program.rows()), std::vector<char>(program.columns())};
    markAmbiguity(program, optimum, prices);
    std::vector<int> open = openEquations(program, prices);
    std::vector<int> priced;
    std::ranges::copy_if(open, std::back_inserter(priced), [&](int row) { return optimum.duals[row] != 0; });
    std::vector<int> cancelling = dependentAmong(program, optimum, priced);
    if (cancelling.empty())
        return prices;
    double logarithms = 0;
    for (int row : cancelling)
        logarithms += std::log2(std::abs(optimum.duals[row]));
    double unit = std::exp2(std::round(logarithms / static_cast<double>(cancelling.size())));
    // Rows without a price take part, as one of them may do the same work for less.
    std::vector<int> rows = dependentAmong(program, optimum, open);
    LinearProgram pricing = priceProgram(program, optimum, rows, unit);
    std::optional<std::vector<double>> least = solveOnFace(pricing, 1, monitor);
    if (least && pricing.holdsAt(*least, feasibilityTolerance))
        for (size_t k = 0; k < rows.size(); ++k)
            prices.duals[rows[k]] = ((*least)[2 * k] - (*least)[2 * k + 1]) * unit;
    return prices;
}

} // namespace gboml::solving
