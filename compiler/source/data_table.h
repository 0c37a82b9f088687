#pragma once

#include "compiler/source/data_reader.h"

namespace gboml {

/// A data file with a header above its columns, as spreadsheets and pandas save it.
class DataTable {
public:
    /// The text must outlive the table.
    explicit DataTable(std::string_view text);

    /// The headings, in their order; empty if there is no header.
    std::vector<std::string> names() const;
    /// "`a`, `b` and `c`", cut short if there are many.
    std::string listNames() const;

    /// The columns under this heading. Letter case counts only where that tells two apart.
    std::vector<size_t> find(std::string_view name) const;
    DataReading read(size_t column) const;

private:
    std::string_view text;
    char separator = ',';
    std::vector<std::vector<std::string>> headings; ///< The header, then the other rows of text that may name a column.
    Span skipped;                                   ///< The first text other than the header above the numbers.
    size_t width = 0;
    size_t body = 0; ///< Where the numbers start.
};

} // namespace gboml
