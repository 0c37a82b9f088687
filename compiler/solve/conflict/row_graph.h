#pragma once

#include "compiler/solve/conflict/oracle.h"

namespace gboml::solving {

/// Which rows of a matrix meet in which columns: what narrows a conflict down without a solver.
class RowGraph {
public:
    explicit RowGraph(const Matrix& matrix);

    /// Drops the rows that no minimal conflict within `rows` can contain: those with a column that is free to move
    /// until they hold.
    Rows prune(const Rows& rows) const;

    /// The rows of `within` that are at most `radius` steps from the seeds, with the bounds of their columns. Steps do
    /// not lead through capacities or sums over the horizon, so in a model over time this is a window around each seed.
    Rows around(const Rows& seeds, int radius, const Rows& within) const;

private:
    std::span<const int32_t> columnsOf(int row) const {
        return {matrix.column.data() + matrix.rowStart[row], matrix.column.data() + matrix.rowStart[row + 1]};
    }
    std::span<const int> rowsOf(int column) const {
        return {columns.index.data() + columns.start[column], static_cast<size_t>(columns.length(column))};
    }
    bool isDense(int column) const;

    const Matrix& matrix;
    SparseRows columns;
};

} // namespace gboml::solving
