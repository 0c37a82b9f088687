#include "compiler/solve/lp/verification.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gboml::solving {

namespace {

std::vector<bool> integerColumns(const LinearProgram& program) {
    std::vector<bool> isInteger(program.columns());
    for (int column : program.integers)
        isInteger[column] = true;
    return isInteger;
}

/// The step in which whole multiples of these numbers move, if they are short decimals; else zero.
double commonDivisor(std::span<const double> numbers) {
    constexpr double scale = 1e6, largest = 1e15;
    int64_t divisor = 0;
    for (double number : numbers) {
        double scaled = std::abs(number) * scale;
        if (scaled > largest || std::abs(scaled - std::round(scaled)) > 1e-15 * scaled)
            return 0;
        divisor = std::gcd(divisor, std::llround(scaled));
    }
    return static_cast<double>(divisor) / scale;
}

} // namespace

bool dualsShowRay(const LinearProgram& program, const BackendResult& optimum) {
    if (optimum.duals.empty())
        return false;
    double noise = 1;
    for (double cost : program.cost)
        noise = std::max(noise, std::abs(cost));
    noise *= 10 * feasibilityTolerance;
    auto escapes = [&](double price, double lower, double upper) {
        return std::abs(price) > noise && std::isinf(price > 0 ? lower : upper);
    };
    std::vector<double> reducedCosts = program.reducedCosts(optimum.duals);
    for (int column = 0; column < program.columns(); ++column)
        if (escapes(reducedCosts[column], program.lower[column], program.upper[column]))
            return true;
    for (int row = 0; row < program.rows(); ++row)
        if (escapes(optimum.duals[row], program.rowLower[row], program.rowUpper[row]))
            return true;
    return false;
}

double unitOf(const std::vector<double>& numbers) {
    double unit = 0;
    for (double number : numbers)
        unit = std::clamp(std::abs(number), unit, 1.0);
    return unit;
}

double priceError(const LinearProgram& program, const BackendResult& optimum) {
    const SparseRows& matrix = program.matrix;
    std::vector<double> reduced = program.cost, size(program.columns());
    for (int row = 0; row < program.rows(); ++row) {
        double dual = optimum.duals[row];
        if (std::isinf(dual > 0 ? program.rowLower[row] : program.rowUpper[row]))
            continue; // A price of the wrong sign pays for nothing.
        for (int k = matrix.start[row]; k < matrix.start[row + 1]; ++k) {
            reduced[matrix.index[k]] -= matrix.value[k] * dual;
            size[matrix.index[k]] = std::max(size[matrix.index[k]], std::abs(matrix.value[k] * dual));
        }
    }
    double one = unitOf(program.cost), error = 0;
    for (int column = 0; column < program.columns() && one > 0; ++column) {
        double value = optimum.values[column];
        double room = reduced[column] > 0 ? value - program.lower[column] : program.upper[column] - value;
        if (room > feasibilityTolerance * std::max(1.0, std::abs(value)))
            error = std::max(error,
                             std::abs(reduced[column]) / std::max({size[column], std::abs(program.cost[column]), one}));
    }
    return error;
}

bool survivesRounding(const LinearProgram& program, std::vector<double> values) {
    for (int column : program.integers)
        values[column] = std::round(values[column]);
    return program.holdsAt(values, feasibilityTolerance);
}

bool hasBigM(const LinearProgram& program) {
    std::vector<bool> isInteger = integerColumns(program);
    const SparseRows& matrix = program.matrix;
    for (int row = 0; row < program.rows(); ++row) {
        double least = infinity, most = 0;
        for (int k = matrix.start[row]; k < matrix.start[row + 1]; ++k) {
            least = std::min(least, std::abs(matrix.value[k]));
            most = std::max(most, isInteger[matrix.index[k]] ? std::abs(matrix.value[k]) : 0);
        }
        if (most >= 1e4 * least)
            return true;
    }
    return false;
}

LinearProgram withIntegersFixed(LinearProgram program, std::span<const double> values) {
    for (int column : program.integers)
        program.lower[column] = program.upper[column] = std::round(values[column]);
    program.integers.clear();
    return program;
}

bool failsDivisibility(const LinearProgram& program) {
    std::vector<bool> isInteger = integerColumns(program);
    const SparseRows& matrix = program.matrix;
    for (int row = 0; row < program.rows(); ++row) {
        double side = program.rowLower[row];
        auto columns = std::span(matrix.index).subspan(matrix.start[row], matrix.length(row));
        if (side != program.rowUpper[row] || !std::ranges::all_of(columns, [&](int j) { return isInteger[j]; }))
            continue;
        double step = commonDivisor(std::span(matrix.value).subspan(matrix.start[row], matrix.length(row)));
        if (step > 0 && std::abs(std::remainder(side, step)) > feasibilityTolerance * std::max(1.0, std::abs(side)))
            return true;
    }
    return false;
}

double costUnit(const LinearProgram& program) {
    double largest = 0;
    for (double cost : program.cost)
        largest = std::max(largest, std::abs(cost));
    if (largest == 0 || (largest > 1e-4 && largest < 1e15))
        return 1;
    return std::ldexp(1.0, std::ilogb(largest) - (largest > 1 ? 40 : 0));
}

bool hasExtremeNumbers(const LinearProgram& program) {
    for (const std::vector<double>* bounds : {&program.lower, &program.upper, &program.rowLower, &program.rowUpper})
        if (std::ranges::any_of(*bounds, [](double bound) { return std::isfinite(bound) && std::abs(bound) >= 1e20; }))
            return true;
    return std::ranges::any_of(program.matrix.value, [](double value) { return std::abs(value) <= 1e-9; });
}

} // namespace gboml::solving
