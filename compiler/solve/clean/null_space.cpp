// Most of a basis is triangular, and is peeled off without arithmetic:
//  - the only row of a column has no weight;
//  - a row with only one column takes whatever weight balances that column.
// Most of the rest lies in rows and columns of two entries, which are contracted, so that more can be peeled. For the
// core that is then left, random weights are projected onto the null space by least squares.
#include "compiler/solve/clean/null_space.h"

#include "compiler/solve/ipm/kkt.h"

#include <cmath>
#include <random>

namespace gboml::solving {

namespace {

using Random = std::minstd_rand;

double randomWeight(Random& random) {
    return 1 + std::ldexp(static_cast<double>(random()), -31);
}

/// Gives the row, which has no weight yet, the one that makes the column add up to zero.
void balance(const SparseRows& columns, int row, int column, std::vector<double>& weight) {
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

std::vector<double> projectRandomWeights(SparseRows matrix, int columns, Random& random) {
    // Each round shrinks what lies outside the null space by the regularisation over a squared singular value.
    constexpr double regularisation = 1e-13;
    constexpr int mostRounds = 6;
    constexpr double negligible = 1e-7;
    LinearProgram core{.matrix = std::move(matrix)};
    core.cost = core.lower = std::vector<double>(columns);
    core.upper.assign(columns, infinity);
    core.rowLower = core.rowUpper = std::vector<double>(core.rows());

    ThreadPool pool(1);
    KktSystem system(core, pool);
    std::vector<double> diagonal(system.nodes());
    std::vector<double> weights(system.nodes());
    for (int node = 0; node < system.nodes(); ++node) {
        diagonal[node] = system.isColumn(node) ? -1 : regularisation;
        weights[node] = system.isColumn(node) ? 0 : randomWeight(random);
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
    return system.unscale(weights).duals;
}

/// The rows of two entries make their columns multiples of each other. Each tree of them becomes one column.
struct Contraction {
    Contraction(const SparseRows& rows, const SparseRows& columns) : group(columns.size(), -1), factor(columns.size()) {
        // Rounding gathers at a root, where a long column has the most terms to hide it in.
        constexpr int longColumn = 16;
        for (int least : {longColumn, 0})
            for (int root = 0; root < columns.size(); ++root)
                if (group[root] < 0 && columns.length(root) >= least)
                    grow(rows, columns, root);
    }

    void grow(const SparseRows& rows, const SparseRows& columns, int root) {
        constexpr double widestRange = 1e4; // Of the factors in a tree.
        group[root] = groups++;
        factor[root] = 1;
        size_t next = edges.size();
        for (int column = root;; column = edges[next++].second) {
            for (int row : columns.indices(column)) {
                if (rows.length(row) != 2)
                    continue;
                int own = rows.start[row] + (rows.index[rows.start[row]] != column);
                int other = 2 * rows.start[row] + 1 - own;
                double ratio = -factor[column] * rows.value[own] / rows.value[other];
                if (group[rows.index[other]] >= 0 || std::max(std::abs(ratio), 1 / std::abs(ratio)) > widestRange)
                    continue;
                group[rows.index[other]] = group[root];
                factor[rows.index[other]] = ratio;
                edges.emplace_back(row, rows.index[other]);
            }
            if (next == edges.size())
                return;
        }
    }

    /// The rows over the groups. Those of the trees come out empty.
    SparseRows contracted(const SparseRows& rows) const {
        constexpr double cancelled = 1e-11;
        SparseRows result;
        std::vector<double> sum(groups), size(groups);
        for (int row = 0; row < rows.size(); ++row) {
            for (int k = rows.start[row]; k < rows.start[row + 1]; ++k) {
                sum[group[rows.index[k]]] += rows.value[k] * factor[rows.index[k]];
                size[group[rows.index[k]]] += std::abs(rows.value[k] * factor[rows.index[k]]);
            }
            for (int column : rows.indices(row))
                if (double total = std::exchange(sum[group[column]], 0);
                    std::abs(total) > cancelled * std::exchange(size[group[column]], 0))
                    result.add(group[column], total);
            result.endRow();
        }
        return result;
    }

    int groups = 0;
    std::vector<int> group;                 ///< Per column,
    std::vector<double> factor;             ///< and its multiple of the group's root.
    std::vector<std::pair<int, int>> edges; ///< The rows of the trees, each with the column that it leads to.
};

std::vector<double> peelAndSolve(const SparseRows& rows, int columnCount, Random& random);

std::vector<double> contractAndSolve(SparseRows rows, int columnCount, Random& random) {
    constexpr double leastGain = 0.1; // The share of the columns that must go, for a further pass to pay.
    SparseRows columns = rows.transposed(columnCount);
    if (Contraction tied(rows, columns); tied.groups < (1 - leastGain) * columnCount) {
        std::vector<double> weight = peelAndSolve(tied.contracted(rows), tied.groups, random);
        for (auto [row, column] : tied.edges)
            weight[row] = 0;
        for (auto edge = tied.edges.rbegin(); edge != tied.edges.rend(); ++edge)
            balance(columns, edge->first, edge->second, weight);
        return weight;
    }
    // Likewise, a column of two entries makes the weights of its rows multiples of each other.
    if (Contraction tied(columns, rows); static_cast<double>(tied.edges.size()) > leastGain * columnCount) {
        std::vector<double> shared =
            peelAndSolve(tied.contracted(columns).transposed(tied.groups), columnCount, random);
        std::vector<double> weight(rows.size());
        for (int row = 0; row < rows.size(); ++row)
            weight[row] = tied.factor[row] * shared[tied.group[row]];
        return weight;
    }
    return projectRandomWeights(std::move(rows), columnCount, random);
}

class Peeling {
public:
    Peeling(const SparseRows& rows, int columnCount, Random& random)
        : rows(rows), columns(rows.transposed(columnCount)), rowsLeft(columnCount), columnsLeft(rows.size()),
          weight(rows.size()), random(random) {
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
            weight[row] = columnsLeft[row] == gone ? 0 : randomWeight(random);
        solveCore();
        for (auto pivot = balanced.rbegin(); pivot != balanced.rend(); ++pivot)
            balance(columns, pivot->first, pivot->second, weight);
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
                countDown(rowsLeft[other], other);
            for (int other : columns.indices(column))
                countDown(columnsLeft[other], columns.size() + other);
        }
    }

    void countDown(int& left, int node) {
        if (left == gone)
            return;
        if (--left == 1)
            pending.push_back(node);
    }

    void solveCore() {
        std::vector<int> number(columns.size());
        int coreColumns = 0;
        for (int column = 0; column < columns.size(); ++column)
            number[column] = rowsLeft[column] > 0 ? coreColumns++ : gone;
        SparseRows core;
        std::vector<int> coreRows;
        for (int row = 0; row < rows.size(); ++row) {
            if (columnsLeft[row] <= 0)
                continue;
            coreRows.push_back(row);
            for (int k = rows.start[row]; k < rows.start[row + 1]; ++k)
                if (number[rows.index[k]] != gone)
                    core.add(number[rows.index[k]], rows.value[k]);
            core.endRow();
        }
        if (coreRows.empty())
            return;
        std::vector<double> found = contractAndSolve(std::move(core), coreColumns, random);
        for (size_t k = 0; k < coreRows.size(); ++k)
            weight[coreRows[k]] = found[k];
    }

    const SparseRows& rows;
    SparseRows columns;
    std::vector<int> rowsLeft;    ///< Per column, or `gone`.
    std::vector<int> columnsLeft; ///< Per row, or `gone`.
    std::vector<int> pending;
    std::vector<std::pair<int, int>> balanced; ///< Rows with the column that sets their weight.
    std::vector<double> weight;
    Random& random;
};

std::vector<double> peelAndSolve(const SparseRows& rows, int columnCount, Random& random) {
    return Peeling(rows, columnCount, random).run();
}

} // namespace

std::vector<double> randomDependence(const SparseRows& matrix, int columns) {
    Random random; // NOLINT(bugprone-random-generator-seed): answers must be repeatable.
    return peelAndSolve(matrix, columns, random);
}

} // namespace gboml::solving
