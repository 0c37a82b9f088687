#include "compiler/explain/explanation.h"

#include <array>
#include <cmath>
#include <fmt/core.h>

namespace gboml {

namespace {

constexpr size_t none = SIZE_MAX;

struct Sighting {
    double magnitude = 0;
    size_t row = none;
    size_t column = none;
};

struct Extremes {
    void see(double value, size_t row, size_t column) {
        double magnitude = std::abs(value);
        if (magnitude > largest.magnitude)
            largest = {magnitude, row, column};
        if (magnitude > 0 && magnitude < smallest.magnitude)
            smallest = {magnitude, row, column};
    }

    std::string_view kind;
    Sighting smallest{INFINITY};
    Sighting largest;
};

/// Several objectives may add to one column's cost; the one that adds most is named.
void findObjective(const Compiled& compiled, const ColumnBlock& block, size_t column, NumericRange::Extreme& extreme) {
    double most = 0;
    for (const Instance* node = block.node; node; node = node->parent) {
        for (const Statement& objective : node->objectives->entries) {
            std::vector<int64_t> columns = compiled.firstColumns(*node, objective);
            double share = 0;
            visitObjective(objective, [&](const TermBatch& terms) {
                for (size_t i = 0; i < terms.count && terms.variable; ++i)
                    if (static_cast<size_t>(columns[terms.variable->detail] + terms.entries[i]) == column)
                        share += terms.coefficients[i];
            });
            if (std::abs(share) > most) {
                most = std::abs(share);
                extreme.instance = node;
                extreme.statement = &objective;
            }
        }
    }
}

NumericRange::Extreme locate(const Compiled& compiled, const Sighting& sighting) {
    NumericRange::Extreme extreme{.value = sighting.magnitude};
    if (sighting.column != none) {
        const ColumnBlock& block = compiled.blockOfColumn(ColumnId{sighting.column});
        extreme.variable = fmt::format("{}.{}", block.node->path(), block.variable->name.text);
        if (block.variable->isVector())
            extreme.variable += fmt::format("[{}]", sighting.column - block.first);
        if (sighting.row == none)
            findObjective(compiled, block, sighting.column, extreme);
    }
    if (sighting.row != none) {
        const RowBlock& block = compiled.blockOfRow(RowId{sighting.row});
        extreme.instance = block.instance;
        extreme.statement = block.statement;
        if (!block.statement->indexName().empty())
            extreme.index = block.indices[static_cast<int64_t>(sighting.row - block.first)];
    }
    return extreme;
}

} // namespace

std::vector<NumericRange> findNumericRanges(const Compiled& compiled) {
    const Matrix& matrix = compiled.matrix;
    Extremes coefficients{"coefficients"};
    Extremes sides{"right-hand sides"};
    Extremes bounds{"bounds"};
    Extremes costs{"costs"};
    for (size_t row = 0; row < matrix.rows(); ++row) {
        uint32_t begin = matrix.rowStart[row];
        if (matrix.rowStart[row + 1] - begin == 1) {
            bounds.see(matrix.rhs[row] / matrix.value[begin], row, matrix.column[begin]);
            continue;
        }
        sides.see(matrix.rhs[row], row, none);
        for (uint32_t k = begin; k < matrix.rowStart[row + 1]; ++k)
            coefficients.see(matrix.value[k], row, matrix.column[k]);
    }
    for (size_t column = 0; column < matrix.columns(); ++column)
        costs.see(matrix.cost[column], none, column);

    std::vector<NumericRange> ranges;
    for (const Extremes& extremes : {coefficients, sides, bounds, costs}) {
        if (std::isinf(extremes.smallest.magnitude))
            continue;
        NumericRange range{extremes.kind, locate(compiled, extremes.smallest), locate(compiled, extremes.largest)};
        if (range.smallest.statement && range.largest.statement)
            ranges.push_back(std::move(range));
    }
    return ranges;
}

} // namespace gboml
