#pragma once

#include "compiler/source/source_text.h"

namespace gboml {

/// Cuts text into rows as RFC 4180 says, with any line end. A space as the separator stands for any run of blanks.
class CsvScanner {
public:
    CsvScanner(std::string_view text, char separator, size_t offset = 0);

    /// Moves to the next row; false at the end of the text.
    bool next();
    /// Unquoted and trimmed; empty past the end of the row.
    std::string cell(size_t column) const;
    /// Where that cell stands, or else the row's end.
    Span spanOf(size_t column) const { return column < cells.size() ? cells[column] : Span{row.end, row.end}; }

    Span row;
    std::vector<Span> cells; ///< Without the empty ones at the end, so none for an empty row.
    int line = 0;            ///< Where the row starts, counted from the offset.
    bool unclosed = false;   ///< A quote in this row is never closed, so it took in the rest of the text.

private:
    /// Zero if no line ends here.
    size_t lineEndAt(size_t offset) const;
    void readCell();

    std::string_view text;
    char separator;
    size_t at;
    int nextLine = 1;
};

/// Without the spaces at either end, no-break and zero-width ones included.
std::string_view trimmed(std::string_view text);

/// Whether a row that starts with this cell is a spreadsheet's sum of those above.
bool namesTotal(std::string_view cell);

/// A cell that a spreadsheet shows as this text, and never runs as a formula.
std::string textCell(std::string_view text);

} // namespace gboml
