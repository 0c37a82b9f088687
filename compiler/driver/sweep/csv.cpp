#include "compiler/driver/sweep/csv.h"

namespace gboml::sweep {

std::vector<CsvRow> splitCsv(std::string_view text, char separator) {
    std::vector<CsvRow> rows;
    for (CsvScanner scanner(text, separator); scanner.next();) {
        if (scanner.cells.empty())
            continue;
        CsvRow& row = rows.emplace_back(CsvRow{scanner.line, {}, scanner.unclosed});
        for (size_t column = 0; column < scanner.cells.size(); ++column)
            row.cells.push_back(scanner.cell(column));
    }
    return rows;
}

} // namespace gboml::sweep
