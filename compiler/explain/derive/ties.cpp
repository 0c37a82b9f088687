#include "compiler/explain/derive/ties.h"

#include "compiler/expand/compiled.h"
#include "compiler/solve/clean/null_space.h"

namespace gboml {

namespace {

/// The chosen rows, over the continuous columns.
template <class Choose>
solving::SparseRows continuousPart(const Matrix& matrix, std::vector<size_t>& chosen, Choose choose) {
    solving::SparseRows rows;
    for (size_t row = 0; row < matrix.rows(); ++row) {
        if (!choose(RowId{row}))
            continue;
        for (size_t at = matrix.rowStart[row]; at < matrix.rowStart[row + 1]; ++at)
            if (matrix.kind[matrix.column[at]] == ColumnKind::Continuous)
                rows.add(matrix.column[at], matrix.value[at]);
        rows.endRow();
        chosen.push_back(row);
    }
    return rows;
}

bool holdsInEveryOptimum(const Matrix& matrix, const Solution& solution, RowId row) {
    return matrix.sense[row] == Sense::Equal || (solution.duals[row] != 0 && isTight(matrix, row, solution.values));
}

} // namespace

bool isTight(const Matrix& matrix, RowId row, std::span<const double> values) {
    constexpr double tolerance = 1e-7;
    return std::isfinite(matrix.rhs[row]) &&
           slackOf(matrix, row, values) <= tolerance * (1 + std::abs(matrix.rhs[row]));
}

std::vector<double> towardsOtherValues(const Matrix& matrix, const Solution& solution) {
    std::vector<size_t> held;
    solving::SparseRows rows =
        continuousPart(matrix, held, [&](RowId row) { return holdsInEveryOptimum(matrix, solution, row); });
    std::vector<double> direction =
        solving::randomDependence(rows.transposed(static_cast<int>(matrix.columns())), rows.size());
    for (size_t column = 0; column < matrix.columns(); ++column)
        direction[column] = matrix.kind[column] == ColumnKind::Continuous ? direction[column] : 0;
    return direction;
}

std::vector<double> towardsOtherDuals(const Matrix& matrix, const Solution& solution, TieSearch search) {
    std::vector<size_t> priced;
    solving::SparseRows rows = continuousPart(matrix, priced, [&](RowId row) {
        return (holdsInEveryOptimum(matrix, solution, row) ||
                (search == TieSearch::All && isTight(matrix, row, solution.values))) &&
               (solution.ambiguousDuals.empty() || solution.ambiguousDuals[row]);
    });
    std::vector<double> weights = solving::randomDependence(rows, static_cast<int>(matrix.columns()));
    std::vector<double> direction(matrix.rows());
    for (size_t k = 0; k < priced.size(); ++k)
        direction[priced[k]] = weights[k];
    return direction;
}

} // namespace gboml
