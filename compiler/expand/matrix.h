#pragma once

#include "compiler/platform/memory.h"

#include <cstdint>

namespace gboml {

// Positions in the matrix. Each can index its arrays, but neither passes for the other.
enum RowId : size_t {};
enum ColumnId : size_t {};

enum class Sense : uint8_t { Equal, AtMost, AtLeast };

/// Ordered by strictness. Continuous and integer columns are free; a binary one lies in [0, 1].
enum class ColumnKind : uint8_t { Continuous, Integer, Binary };

/// The program as written: minimise `cost * x + offset` subject to `A x (sense) rhs`.
///
/// A row is its left side minus its right side, with the constant moved to `rhs`. Its entries have distinct columns,
/// in no particular order, and finite nonzero values. A row may be empty, and written bounds are rows too.
/// An inequality that is no limit has an infinite `rhs`.
struct Matrix {
    Buffer<uint32_t> rowStart; ///< One entry more than there are rows.
    Buffer<int32_t> column;
    Buffer<double> value;
    Buffer<Sense> sense;
    Buffer<double> rhs;

    Buffer<ColumnKind> kind;
    Buffer<double> cost;
    double offset = 0;

    size_t rows() const { return rhs.size(); }
    size_t columns() const { return cost.size(); }
    size_t nonzeros() const { return value.size(); }
};

} // namespace gboml
