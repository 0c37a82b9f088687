#include "compiler/solve/lp/linear_program.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace gboml::solving {

namespace {

constexpr double roundingTolerance = 1e-9;

struct Interval {
    double lower, upper;
};

Interval rowInterval(const Matrix& matrix, size_t row) {
    return {matrix.sense[row] == Sense::AtMost ? -infinity : matrix.rhs[row],
            matrix.sense[row] == Sense::AtLeast ? infinity : matrix.rhs[row]};
}

/// The bounds that a row with one entry puts on its column.
Interval columnInterval(const Matrix& matrix, size_t row) {
    auto [lower, upper] = rowInterval(matrix, row);
    double coefficient = matrix.value[matrix.rowStart[row]];
    if (coefficient < 0)
        std::swap(lower, upper);
    return {lower / coefficient + 0.0, upper / coefficient + 0.0};
}

void settleBounds(const Matrix& matrix, LinearProgram& program) {
    for (int column = 0; column < program.columns(); ++column) {
        double& lower = program.lower[column];
        double& upper = program.upper[column];
        if (matrix.kind[column] == ColumnKind::Binary) {
            lower = std::max(lower, 0.0);
            upper = std::min(upper, 1.0);
        }
        if (matrix.kind[column] != ColumnKind::Continuous) {
            program.integers.push_back(column);
            lower = std::ceil(lower - roundingTolerance) + 0.0;
            upper = std::floor(upper + roundingTolerance);
            program.contradictory |= lower > upper;
        } else if (lower > upper) {
            program.contradictory |= !(lower - upper <= roundingTolerance * std::max(1.0, std::abs(upper)));
            lower = upper;
        }
    }
}

} // namespace

SparseRows SparseRows::transposed(int columns) const {
    SparseRows result;
    result.start.assign(columns + 1, 0);
    for (int column : index)
        ++result.start[column + 1];
    std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
    result.index.resize(index.size());
    result.value.resize(index.size());
    std::vector<int> next(result.start);
    for (int row = 0; row < size(); ++row) {
        for (int k = start[row]; k < start[row + 1]; ++k) {
            int place = next[index[k]]++;
            result.index[place] = row;
            result.value[place] = value[k];
        }
    }
    return result;
}

void LinearProgram::removeRows(const std::vector<char>& unwanted) {
    if (std::ranges::count(unwanted, 0) == rows())
        return;
    SparseRows kept;
    for (int row = 0; row < rows(); ++row) {
        if (unwanted[row])
            continue;
        rowLower[kept.size()] = rowLower[row];
        rowUpper[kept.size()] = rowUpper[row];
        for (int k = matrix.start[row]; k < matrix.start[row + 1]; ++k)
            kept.add(matrix.index[k], matrix.value[k]);
        kept.endRow();
    }
    matrix = std::move(kept);
    rowLower.resize(rows());
    rowUpper.resize(rows());
}

double LinearProgram::objective(std::span<const double> values) const {
    return std::inner_product(cost.begin(), cost.end(), values.begin(), offset);
}

std::vector<double> LinearProgram::reducedCosts(std::span<const double> duals) const {
    std::vector<double> reduced = cost;
    for (int row = 0; row < rows(); ++row)
        for (int k = matrix.start[row]; k < matrix.start[row + 1]; ++k)
            reduced[matrix.index[k]] -= matrix.value[k] * duals[row];
    return reduced;
}

bool LinearProgram::holdsAt(std::span<const double> values, double tolerance) const {
    for (int row = 0; row < rows(); ++row) {
        double activity = matrix.dot(row, values), scale = 1;
        for (int k = matrix.start[row]; k < matrix.start[row + 1]; ++k)
            scale = std::max(scale, std::abs(matrix.value[k] * values[matrix.index[k]]));
        if (std::max(rowLower[row] - activity, activity - rowUpper[row]) > tolerance * scale)
            return false;
    }
    return true;
}

bool LinearProgram::hasPatternOf(const LinearProgram& other) const {
    return columns() == other.columns() && integers == other.integers && matrix.start == other.matrix.start &&
           matrix.index == other.matrix.index;
}

bool LinearProgram::hasRegionOf(const LinearProgram& other) const {
    return matrix.value == other.matrix.value && lower == other.lower && upper == other.upper &&
           rowLower == other.rowLower && rowUpper == other.rowUpper;
}

bool isProgramRow(const Matrix& matrix, size_t row) {
    return matrix.rowStart[row + 1] - matrix.rowStart[row] > 1 && std::isfinite(matrix.rhs[row]);
}

LinearProgram toLinearProgram(const Matrix& matrix) {
    if (std::max(matrix.nonzeros(), matrix.rows() + matrix.columns()) >= size_t{1} << 30)
        throw std::length_error("the model is too large for the 32-bit indices of the solvers");
    LinearProgram program;
    program.cost.assign(matrix.cost.begin(), matrix.cost.end());
    program.offset = matrix.offset;
    program.lower.assign(matrix.columns(), -infinity);
    program.upper.assign(matrix.columns(), infinity);
    program.matrix.index.reserve(matrix.nonzeros());
    program.matrix.value.reserve(matrix.nonzeros());
    for (size_t row = 0; row < matrix.rows(); ++row) {
        uint32_t begin = matrix.rowStart[row];
        uint32_t end = matrix.rowStart[row + 1];
        if (std::isinf(matrix.rhs[row])) {
            auto [lower, upper] = rowInterval(matrix, row);
            program.contradictory |= lower == infinity || upper == -infinity;
            continue;
        }
        if (end - begin == 1) {
            auto [lower, upper] = columnInterval(matrix, row);
            int column = matrix.column[begin];
            program.lower[column] = std::max(program.lower[column], lower);
            program.upper[column] = std::min(program.upper[column], upper);
            continue;
        }
        auto [lower, upper] = rowInterval(matrix, row);
        if (begin == end) {
            program.contradictory |= lower > roundingTolerance || upper < -roundingTolerance;
            continue;
        }
        for (uint32_t k = begin; k < end; ++k)
            program.matrix.add(matrix.column[k], matrix.value[k]);
        program.matrix.endRow();
        program.rowLower.push_back(lower);
        program.rowUpper.push_back(upper);
    }
    settleBounds(matrix, program);
    return program;
}

void recoverDuals(const Matrix& matrix, std::span<const double> programDuals, Solution& solution) {
    solution.duals.assign(matrix.rows(), 0);
    solution.reducedCosts.assign(matrix.cost.begin(), matrix.cost.end());
    std::vector<double> terms(matrix.columns());
    size_t next = 0;
    for (size_t row = 0; row < matrix.rows(); ++row) {
        if (!isProgramRow(matrix, row))
            continue;
        double dual = solution.duals[row] = programDuals[next++] + 0.0;
        for (uint32_t k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; ++k) {
            solution.reducedCosts[matrix.column[k]] -= dual * matrix.value[k];
            terms[matrix.column[k]] += std::abs(dual * matrix.value[k]);
        }
    }

    std::vector<int> tightestRow(matrix.columns(), -1);
    std::vector<double> tightest(matrix.columns(), -infinity);
    for (size_t row = 0; row < matrix.rows(); ++row) {
        if (matrix.rowStart[row + 1] - matrix.rowStart[row] != 1)
            continue;
        int column = matrix.column[matrix.rowStart[row]];
        auto [lower, upper] = columnInterval(matrix, row);
        double tightness = solution.reducedCosts[column] > 0 ? lower : -upper;
        if (tightness > tightest[column]) {
            tightest[column] = tightness;
            tightestRow[column] = static_cast<int>(row);
        }
    }
    // A column off its bound has no reduced cost, but for the errors of the duals; one at it may have that of a sum.
    constexpr double dualError = 1e-6, sumError = 1e-12;
    double largestCost = 0;
    for (double cost : matrix.cost)
        largestCost = std::max(largestCost, std::abs(cost));
    for (size_t column = 0; column < matrix.columns(); ++column) {
        if (matrix.kind[column] != ColumnKind::Continuous)
            continue;
        double& reduced = solution.reducedCosts[column];
        double distance = (reduced > 0 ? 1 : -1) * solution.values[column] - tightest[column];
        double noise = distance > feasibilityTolerance ? dualError * std::max(terms[column], largestCost)
                                                       : sumError * terms[column];
        reduced = std::abs(reduced) <= noise ? 0 : reduced;
        if (int row = tightestRow[column]; row >= 0)
            solution.duals[row] = reduced / matrix.value[matrix.rowStart[row]] + 0.0;
    }
}

void recoverAmbiguity(const Matrix& matrix, std::span<const char> programRows, std::span<const char> columns,
                      Solution& solution) {
    solution.ambiguousDuals.assign(matrix.rows(), 0);
    std::vector<int> firstTight(matrix.columns(), -1);
    size_t next = 0;
    for (size_t row = 0; row < matrix.rows(); ++row) {
        if (isProgramRow(matrix, row))
            solution.ambiguousDuals[row] = programRows[next++];
        if (matrix.rowStart[row + 1] - matrix.rowStart[row] != 1)
            continue;
        int column = matrix.column[matrix.rowStart[row]];
        auto [lower, upper] = columnInterval(matrix, row);
        double value = solution.values[column];
        if ((value != lower && value != upper) || matrix.kind[column] != ColumnKind::Continuous)
            continue;
        int& first = firstTight[column];
        // Two bounds on the same side of a column that presses on neither have nothing to share.
        auto sameSide = [&] {
            Interval other = columnInterval(matrix, first);
            return lower == other.lower && upper == other.upper && lower != upper;
        };
        solution.ambiguousDuals[row] = columns[column];
        if (first < 0)
            first = static_cast<int>(row);
        else if (solution.reducedCosts[column] != 0 || !sameSide())
            solution.ambiguousDuals[row] = solution.ambiguousDuals[first] = true;
    }
}

double largestViolation(const Matrix& matrix, std::span<const double> values) {
    double largest = 0;
    for (size_t column = 0; column < matrix.columns(); ++column) {
        double value = values[column];
        if (!std::isfinite(value))
            return infinity;
        if (matrix.kind[column] != ColumnKind::Continuous)
            largest = std::max(largest, std::abs(value - std::round(value)));
        if (matrix.kind[column] == ColumnKind::Binary)
            largest = std::max({largest, -value, value - 1});
    }
    for (size_t row = 0; row < matrix.rows(); ++row) {
        double activity = 0;
        double scale = 1;
        for (uint32_t k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; ++k) {
            double term = matrix.value[k] * values[matrix.column[k]];
            activity += term;
            scale = std::max(scale, std::abs(term));
        }
        auto [lower, upper] = rowInterval(matrix, row);
        largest = std::max(largest, std::max(lower - activity, activity - upper) / scale);
    }
    return largest;
}

LinearProgram recessionCone(const LinearProgram& program) {
    LinearProgram cone = program;
    cone.integers.clear();
    cone.offset = 0;
    for (int row = 0; row < cone.rows(); ++row) {
        cone.rowLower[row] = cone.rowLower[row] == -infinity ? -infinity : 0;
        cone.rowUpper[row] = cone.rowUpper[row] == infinity ? infinity : 0;
    }
    for (int column = 0; column < cone.columns(); ++column) {
        cone.lower[column] = cone.lower[column] == -infinity ? -1 : 0;
        cone.upper[column] = cone.upper[column] == infinity ? 1 : 0;
    }
    return cone;
}

LinearProgram leastViolation(const LinearProgram& program) {
    LinearProgram elastic{.rowLower = program.rowLower,
                          .rowUpper = program.rowUpper,
                          .lower = program.lower,
                          .upper = program.upper,
                          .cost = std::vector<double>(program.columns())};
    for (int row = 0; row < program.rows(); ++row) {
        double largest = 0;
        for (int k = program.matrix.start[row]; k < program.matrix.start[row + 1]; ++k) {
            elastic.matrix.add(program.matrix.index[k], program.matrix.value[k]);
            largest = std::max(largest, std::abs(program.matrix.value[k]));
        }
        for (auto [bound, sign] : {std::pair(program.rowLower[row], 1), std::pair(program.rowUpper[row], -1)}) {
            if (std::isinf(bound))
                continue;
            elastic.matrix.add(elastic.columns(), sign * largest);
            elastic.lower.push_back(0);
            elastic.upper.push_back(infinity);
            elastic.cost.push_back(1);
        }
        elastic.matrix.endRow();
    }
    return elastic;
}

} // namespace gboml::solving
