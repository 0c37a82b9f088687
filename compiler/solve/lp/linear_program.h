#pragma once

#include "compiler/solve/solver.h"

#include <limits>
#include <span>
#include <vector>

namespace gboml::solving {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A violation up to this, relative to the size of the row's terms, counts as none.
inline constexpr double feasibilityTolerance = 1e-6;

/// Compressed rows of a sparse matrix, or the columns of its transpose.
struct SparseRows {
    std::vector<int> start{0};
    std::vector<int> index;
    std::vector<double> value;

    int size() const { return static_cast<int>(start.size()) - 1; }
    int length(int row) const { return start[row + 1] - start[row]; }
    std::span<const int> indices(int row) const { return {index.data() + start[row], index.data() + start[row + 1]}; }
    void add(int column, double coefficient) {
        index.push_back(column);
        value.push_back(coefficient);
    }
    void endRow() { start.push_back(static_cast<int>(index.size())); }
    double dot(int row, std::span<const double> vector) const {
        double sum = 0;
        for (int k = start[row]; k < start[row + 1]; ++k)
            sum += value[k] * vector[index[k]];
        return sum;
    }
    SparseRows transposed(int columns) const;
};

/// What solvers take: minimise `cost * x + offset` with `rowLower <= A x <= rowUpper` and `lower <= x <= upper`.
struct LinearProgram {
    SparseRows matrix;
    std::vector<double> rowLower, rowUpper;
    std::vector<double> lower, upper, cost;
    std::vector<int> integers; ///< The integer columns, ascending.
    double offset = 0;
    bool contradictory = false; ///< Bounds cross, or an empty row fails.

    int rows() const { return matrix.size(); }
    int columns() const { return static_cast<int>(cost.size()); }
    size_t nonzeros() const { return matrix.index.size(); }
    /// A node is a column, or a row counted on from the last column.
    double lowerOf(int node) const { return node < columns() ? lower[node] : rowLower[node - columns()]; }
    double upperOf(int node) const { return node < columns() ? upper[node] : rowUpper[node - columns()]; }
    void removeRows(const std::vector<char>& unwanted);
    double objective(std::span<const double> values) const;
    std::vector<double> reducedCosts(std::span<const double> duals) const;
    /// Whether no row is broken by more than this, relative to its largest term where that exceeds one.
    bool holdsAt(std::span<const double> values, double tolerance) const;
    bool hasPatternOf(const LinearProgram& other) const;
    /// Given the same pattern: whether only the objective differs.
    bool hasRegionOf(const LinearProgram& other) const;
};

/// Whether a row of the matrix is one of the program too: it has several entries, and is not of the kind `x <= inf`.
bool isProgramRow(const Matrix& matrix, size_t row);

/// Turns rows on one column into bounds and drops those that say nothing; the others keep their order.
/// Throws std::length_error beyond the 32-bit indices of the solvers.
LinearProgram toLinearProgram(const Matrix& matrix);

/// Fills in `duals` and `reducedCosts` from the duals of the program's rows. A column's reduced cost becomes the dual
/// of the tightest row that bounds it on that side, unless the column is an integer one, and so counts as fixed.
void recoverDuals(const Matrix& matrix, std::span<const double> programDuals, Solution& solution);

/// Fills in `ambiguousDuals` from the marks on the program's rows and reduced costs. Bounds that hold a column
/// together share its reduced cost at will, and are marked too.
void recoverAmbiguity(const Matrix& matrix, std::span<const char> programRows, std::span<const char> columns,
                      Solution& solution);

/// The largest amount by which `values` break a row, a binary's bounds or integrality, relative to the row's largest
/// term where that exceeds one. Infinite if a value is no number.
double largestViolation(const Matrix& matrix, std::span<const double> values);

/// The directions in which a feasible point can move for ever, within the unit box. Its optimum is negative exactly
/// when the program, if feasible, is unbounded.
LinearProgram recessionCone(const LinearProgram& program);

/// Minimises the total violation of the rows, each measured in units of its largest coefficient. Always has an optimum,
/// which is zero exactly when the program without its integrality is feasible. Columns are added, rows stay.
LinearProgram leastViolation(const LinearProgram& program);

} // namespace gboml::solving
