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

std::string textCell(std::string_view text) {
    constexpr std::string_view formulaStarts = "=+-@\t\r";
    std::string cell;
    for (size_t i = 0; i < text.size(); ++i) {
        // Where the semicolon is the separator, a spreadsheet starts a new cell behind one, quotes or not.
        bool startsCell = i == 0 || std::string_view(";\t\r\n").find(text[i - 1]) != std::string_view::npos;
        if (startsCell && formulaStarts.find(text[i]) != std::string_view::npos)
            cell += '\'';
        cell.append(text[i] == '"' ? 2 : 1, text[i]);
    }
    return cell.find_first_of(",;\"\t\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

} // namespace gboml::sweep
