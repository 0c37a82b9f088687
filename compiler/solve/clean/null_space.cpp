// Most of a basis is triangular, and is peeled off without arithmetic:
//  - the only row of a column has no weight;
//  - a row with only one column takes whatever weight balances that column.
// For the core that is left, random weights are projected onto the null space by least squares.
#include "compiler/solve/clean/null_space.h"

#include "compiler/solve/ipm/kkt.h"

#include <cmath>
#include <random>

namespace gboml::solving {

namespace {

class Peeling {
public:
    Peeling(const SparseRows& rows, int columnCount)
        : rows(rows), columns(rows.transposed(columnCount)), rowsLeft(columnCount), columnsLeft(rows.size()),
          weight(rows.size()) {
        for (int column = 0; column < columnCount; ++column)
            rowsLeft[column] = columns.length(column);
        for (int row = 0; row < rows.size(); ++row)
            columnsLeft[row] = rows.length(row);
    }

    std::vector<double> run() {
        for (int column = 0; column < columns.size(); ++column)
            peel(column);
        for (int row = 0; row < rows.size(); ++row)
            peel(columns.size() + row);
        for (int row = 0; row < rows.size(); ++row)
            weight[row] = columnsLeft[row] == gone ? 0 : 1 + std::ldexp(static_cast<double>(random()), -31);
        projectCore();
        for (auto pivot = balanced.rbegin(); pivot != balanced.rend(); ++pivot)
            balance(pivot->first, pivot->second);
        return std::move(weight);
    }

private:
    static constexpr int gone = -1;

    /// `first` is a column, or a row counted on from the last column.
    void peel(int first) {
        for (pending.push_back(first); !pending.empty();) {
            int node = pending.back();
            pending.pop_back();
            bool isRow = node >= columns.size();
            int row = node - columns.size();
            if ((isRow ? columnsLeft[row] : rowsLeft[node]) != 1)
                continue;
            int column =
                isRow ? *std::ranges::find_if(rows.indices(row), [&](int j) { return rowsLeft[j] != gone; }) : node;
            if (isRow)
                balanced.emplace_back(row, column);
            else
                row = *std::ranges::find_if(columns.indices(column), [&](int i) { return columnsLeft[i] != gone; });
            columnsLeft[row] = rowsLeft[column] = gone;
            for (int other : rows.indices(row))
                if (rowsLeft[other] != gone && --rowsLeft[other] == 1)
                    pending.push_back(other);
            for (int other : columns.indices(column))
                if (columnsLeft[other] != gone && --columnsLeft[other] == 1)
                    pending.push_back(columns.size() + other);
        }
    }

    void balance(int row, int column) {
        constexpr double cancelled = 1e-7;
        double sum = 0;
        double size = 0;
        double pivot = 1;
        for (int k = columns.start[column]; k < columns.start[column + 1]; ++k) {
            pivot = columns.index[k] == row ? columns.value[k] : pivot;
            sum += columns.value[k] * weight[columns.index[k]];
            size += std::abs(columns.value[k] * weight[columns.index[k]]);
        }
        weight[row] = std::abs(sum) <= cancelled * size ? 0 : -sum / pivot;
    }

    void projectCore() {
        // Each round shrinks what lies outside the null space by the regularisation over a squared singular value.
        constexpr double regularisation = 1e-13;
        constexpr int mostRounds = 6;
        constexpr double negligible = 1e-7;
        LinearProgram core;
        std::vector<int> number(columns.size());
        for (int column = 0; column < columns.size(); ++column) {
            number[column] = core.columns();
            if (rowsLeft[column] > 0)
                core.cost.push_back(0);
        }
        std::vector<int> coreRows;
        for (int row = 0; row < rows.size(); ++row) {
            if (columnsLeft[row] <= 0)
                continue;
            coreRows.push_back(row);
            for (int k = rows.start[row]; k < rows.start[row + 1]; ++k)
                if (rowsLeft[rows.index[k]] > 0)
                    core.matrix.add(number[rows.index[k]], rows.value[k]);
            core.matrix.endRow();
        }
        if (coreRows.empty())
            return;
        core.lower.assign(core.columns(), 0);
        core.upper.assign(core.columns(), infinity);
        core.rowLower = core.rowUpper = std::vector<double>(core.rows());

        ThreadPool pool(1);
        KktSystem system(core, pool);
        std::vector<double> diagonal(system.nodes());
        std::vector<double> weights(system.nodes());
        for (int node = 0; node < system.nodes(); ++node) {
            diagonal[node] = system.isColumn(node) ? -1 : regularisation;
            weights[node] = system.isColumn(node) ? 0 : 1 + std::ldexp(static_cast<double>(random()), -31);
        }
        system.factorise(diagonal);
        Buffer<double> change = system.nodeVector();
        double largest = infinity;
        for (int round = 0; round < mostRounds && largest > negligible; ++round) {
            for (int node = 0; node < system.nodes(); ++node)
                change[node] = system.isColumn(node) ? system.matrix.dot(node, weights) : 0;
            system.solve(change);
            largest = 0;
            for (int node = 0; node < system.nodes(); ++node) {
                weights[node] -= system.isColumn(node) ? 0 : change[node];
                largest = std::max(largest, system.isColumn(node) ? 0 : std::abs(change[node]));
            }
        }
        for (double& own : weights)
            own = std::abs(own) <= negligible ? 0 : own;
        std::vector<double> unscaled = system.unscale(weights).duals;
        for (size_t k = 0; k < coreRows.size(); ++k)
            weight[coreRows[k]] = unscaled[k];
    }

    const SparseRows& rows;
    SparseRows columns;
    std::vector<int> rowsLeft;    ///< Per column, or `gone`.
    std::vector<int> columnsLeft; ///< Per row, or `gone`.
    std::vector<int> pending;
    std::vector<std::pair<int, int>> balanced; ///< Rows with the column that sets their weight.
    std::vector<double> weight;
    std::minstd_rand random;
};

} // namespace

std::vector<double> randomDependence(const SparseRows& matrix, int columns) {
    return Peeling(matrix, columns).run();
}

} // namespace gboml::solving
