#include "compiler/solve/conflict/row_graph.h"

#include <algorithm>

namespace gboml::solving {

namespace {

constexpr size_t mostSparseEntries = 40;

} // namespace

RowGraph::RowGraph(const Matrix& matrix) : matrix(matrix) {
    SparseRows rows{{matrix.rowStart.begin(), matrix.rowStart.end()},
                    {matrix.column.begin(), matrix.column.end()},
                    {matrix.value.begin(), matrix.value.end()}};
    columns = rows.transposed(static_cast<int>(matrix.columns()));
}

bool RowGraph::isDense(int column) const {
    return rowsOf(column).size() > mostSparseEntries;
}

Rows RowGraph::prune(const Rows& rows) const {
    struct Locks {
        int rows, down, up;
    };
    Buffer<Locks> locks(matrix.columns());
    Buffer<bool> kept(matrix.rows());
    auto count = [&](int row, int change) {
        kept[row] = change > 0;
        for (uint32_t k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; ++k) {
            Locks& own = locks[matrix.column[k]];
            own.rows += change;
            own.down += matrix.sense[row] != (matrix.value[k] > 0 ? Sense::AtMost : Sense::AtLeast) ? change : 0;
            own.up += matrix.sense[row] != (matrix.value[k] > 0 ? Sense::AtLeast : Sense::AtMost) ? change : 0;
        }
    };
    auto isLoose = [&](int column) {
        const Locks& own = locks[column];
        ColumnKind kind = matrix.kind[column];
        return own.rows > 0 && kind != ColumnKind::Binary &&
               (own.down == 0 || own.up == 0 || (own.rows == 1 && kind == ColumnKind::Continuous));
    };

    for (int row : rows)
        count(row, 1);
    std::vector<int> pending;
    for (int first : rows) {
        pending.assign(columnsOf(first).begin(), columnsOf(first).end());
        while (!pending.empty()) {
            int column = pending.back();
            pending.pop_back();
            if (!isLoose(column))
                continue;
            for (int row : rowsOf(column)) {
                if (!kept[row])
                    continue;
                count(row, -1);
                pending.insert(pending.end(), columnsOf(row).begin(), columnsOf(row).end());
            }
        }
    }
    Rows remaining;
    std::ranges::copy_if(rows, std::back_inserter(remaining), [&](int row) { return kept[row]; });
    return remaining;
}

Rows RowGraph::around(const Rows& seeds, int radius, const Rows& within) const {
    Buffer<bool> open(matrix.rows());
    Buffer<bool> reached(matrix.columns());
    for (int row : within)
        open[row] = true;
    Rows found;
    for (int row : seeds)
        if (std::exchange(open[row], false))
            found.push_back(row);
    size_t next = 0;
    for (int step = 0; step <= radius && next < found.size(); ++step) {
        for (size_t end = found.size(); next < end; ++next) {
            if (step > 0 && columnsOf(found[next]).size() > mostSparseEntries)
                continue;
            for (int column : columnsOf(found[next])) {
                if (std::exchange(reached[column], true) || step == radius || isDense(column))
                    continue;
                for (int row : rowsOf(column))
                    if (std::exchange(open[row], false))
                        found.push_back(row);
            }
        }
    }
    // The rows that add no column but capacities come for free: bounds above all.
    for (int row : within) {
        bool closed =
            std::ranges::all_of(columnsOf(row), [&](int column) { return reached[column] || isDense(column); });
        if (open[row] && closed)
            found.push_back(row);
    }
    std::ranges::sort(found);
    return found;
}

} // namespace gboml::solving
