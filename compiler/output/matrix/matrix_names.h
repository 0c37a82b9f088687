#pragma once

#include "compiler/expand/compiled.h"

namespace gboml {

/// Unique names that MPS and LP readers accept: `PV.output(12)` for a column, `PV.limit(12)` for a labelled row and
/// `PV.line31(12)` for another. A negative index is written `m3`.
class MatrixNames {
public:
    /// With `besideNumbers`, a name that a reader could take for the start of a number gets a leading `_`.
    explicit MatrixNames(const Compiled& compiled, bool besideNumbers = false);

    void appendColumn(std::string& out, ColumnId column) const;
    void appendRow(std::string& out, RowId row) const;

private:
    const Compiled& compiled;
    std::vector<std::string> columnStems, rowStems;
};

/// Files have no infinity that all readers know, but all take this number for no limit.
inline double writtenSide(double side) {
    return std::isinf(side) ? std::copysign(1e30, side) : side;
}

/// Readers disagree on the sign of a constant in the objective, so it is the cost of this column, which is fixed at 1.
inline constexpr std::string_view constantColumn = "objective_constant";

} // namespace gboml
