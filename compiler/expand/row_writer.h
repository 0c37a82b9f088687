#pragma once

#include "compiler/expand/compiled.h"

namespace gboml {

/// Writes the rows of one constraint. Immutable, so that several threads can each write a stretch.
class RowWriter {
public:
    RowWriter(const Compiled& compiled, const RowBlock& block);

    /// The nonzeros of `count` rows from `position`. Expands them, unless all rows have one length.
    size_t count(size_t position, size_t count) const;
    /// Writes these rows to their place, their entries from `offset` on. False if a number is not finite.
    bool write(size_t position, size_t count, size_t offset, Matrix& matrix) const;

    const RowBlock& block;

private:
    template <class Emit>
    void expandRows(size_t position, size_t count, Emit emit) const;
    bool writeUniform(size_t position, size_t count, size_t offset, Matrix& matrix) const;
    bool mayRepeatColumns() const;

    const Statement& statement;
    std::vector<int64_t> firstColumns;
    size_t width = 0; ///< Terms on variables outside all sums.
    bool merges = false;
    bool uniform = false; ///< Every row has exactly `width` entries.
};

} // namespace gboml
