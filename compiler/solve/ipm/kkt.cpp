#include "compiler/solve/ipm/kkt.h"

#include <algorithm>
#include <cmath>

namespace gboml::solving {

namespace {

double nearestPowerOfTwo(double value) {
    return std::ldexp(1.0, std::ilogb(value * std::sqrt(2.0)));
}

/// Brings the geometric mean of each row's and column's extremes to one. An entry far below the largest is ignored:
/// a capacity factor of 1e-9 at dawn says nothing about units.
std::vector<double> geometricScales(const SparseRows& matrix) {
    std::vector<double> scale(matrix.size(), 1);
    for (int pass = 0; pass < 4; ++pass) {
        for (int node = matrix.size() - 1; node >= 0; --node) {
            double least = infinity;
            double most = 0;
            for (int k = matrix.start[node]; k < matrix.start[node + 1]; ++k) {
                double size = std::abs(matrix.value[k]) * scale[matrix.index[k]];
                least = std::min(least, size);
                most = std::max(most, size);
            }
            if (most > 0)
                scale[node] = 1 / std::sqrt(most * std::max(least, most * 1e-3));
        }
    }
    std::ranges::transform(scale, scale.begin(), nearestPowerOfTwo);
    return scale;
}

/// The median size of the nonzero numbers, which a few huge stand-ins for infinity do not move.
double typicalSize(std::vector<double> numbers) {
    std::erase(numbers, 0.0);
    if (numbers.empty())
        return 1;
    auto middle = numbers.begin() + (numbers.size() - 1) / 2;
    std::ranges::nth_element(numbers, middle, {}, [](double number) { return std::abs(number); });
    return nearestPowerOfTwo(std::abs(*middle));
}

} // namespace

KktForm::KktForm(const LinearProgram& program, Ordering& ordering, ThreadPool& pool)
    : ordering(ordering), columns(program.columns()), offset(program.offset) {
    SparseRows natural = augmentedMatrix(program.matrix, columns);
    auto lowerOf = [&](int node) { return node < columns ? program.lower[node] : program.rowLower[node - columns]; };
    auto upperOf = [&](int node) { return node < columns ? program.upper[node] : program.rowUpper[node - columns]; };
    std::vector<char> hasBounds(natural.size());
    for (int node = 0; node < natural.size(); ++node)
        hasBounds[node] = lowerOf(node) < upperOf(node) && (lowerOf(node) > -infinity || upperOf(node) < infinity);
    if (ordering.partStart.empty())
        ordering = orderForElimination(natural, columns, hasBounds, pool);
    std::vector<double> naturalScale = geometricScales(natural);

    // Entering each row as a column sorts the entries, and the matrix is its own transpose.
    std::vector<int> next(natural.size());
    for (int node : ordering.order) {
        next[node] = matrix.start.back();
        matrix.start.push_back(matrix.start.back() + natural.length(node));
    }
    matrix.index.resize(natural.index.size());
    matrix.value.resize(natural.index.size());
    std::vector<double> costs;
    std::vector<double> sides;
    for (int position = 0; position < nodes(); ++position) {
        int node = ordering.order[position];
        double own = scale.emplace_back(naturalScale[node]);
        for (int k = natural.start[node]; k < natural.start[node + 1]; ++k) {
            int place = next[natural.index[k]]++;
            matrix.index[place] = position;
            matrix.value[place] = natural.value[k] * own * naturalScale[natural.index[k]];
        }
        role.push_back(node < columns ? Role::Column : hasBounds[node] ? Role::Inequality : Role::Equation);
        given.push_back(node < columns ? program.cost[node] * own : hasBounds[node] ? 0 : lowerOf(node) * own);
        (node < columns ? costs : sides).push_back(given.back());
        for (auto [sign, bound] : {std::pair(1.0, lowerOf(node)), std::pair(-1.0, upperOf(node))}) {
            if (hasBounds[node] && std::isfinite(bound)) {
                boundNode.push_back(position);
                boundSign.push_back(sign);
                boundValue.push_back(node < columns ? bound / own : bound * own);
                sides.push_back(boundValue.back());
            }
        }
    }

    primalUnit = typicalSize(std::move(sides));
    double total = 0;
    for (double cost : costs)
        total += std::abs(cost);
    dualUnit = total > 0 ? nearestPowerOfTwo(total / static_cast<double>(costs.size())) : 1;
    for (int node = 0; node < nodes(); ++node)
        given[node] /= role[node] == Role::Column ? dualUnit : primalUnit;
    for (double& bound : boundValue)
        bound /= primalUnit;
}

BackendResult KktForm::unscale(std::span<const double> unknowns) const {
    BackendResult outcome{.values = std::vector<double>(columns), .duals = std::vector<double>(nodes() - columns)};
    for (int position = 0; position < nodes(); ++position) {
        int node = ordering.order[position];
        if (node < columns)
            outcome.values[node] = unknowns[position] * scale[position] * primalUnit;
        else
            outcome.duals[node - columns] = unknowns[position] * scale[position] * dualUnit;
    }
    return outcome;
}

} // namespace gboml::solving
