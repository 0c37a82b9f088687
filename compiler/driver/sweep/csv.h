#pragma once

#include "compiler/source/csv.h"

namespace gboml::sweep {

struct CsvRow {
    int line = 0;
    /// Unquoted and trimmed, without the empty ones at the end. Never empty itself.
    std::vector<std::string> cells;
    /// A quote in this row is never closed, so it took in the rest of the file.
    bool unclosed = false;
};

/// Empty rows are left out.
std::vector<CsvRow> splitCsv(std::string_view text, char separator);

} // namespace gboml::sweep
