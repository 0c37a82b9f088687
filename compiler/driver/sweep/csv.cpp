#include "compiler/driver/sweep/csv.h"

#include <array>

namespace gboml::sweep {

std::vector<CsvRow> splitCsv(std::string_view text, char separator) {
    std::vector<CsvRow> rows;
    int line = 1;
    CsvRow row{.line = line};
    std::string cell;
    bool inQuotes = false;

    auto endCell = [&] {
        row.cells.emplace_back(trimmed(cell));
        cell.clear();
    };
    auto endRow = [&] {
        endCell();
        while (!row.cells.empty() && row.cells.back().empty())
            row.cells.pop_back();
        row.unclosed = inQuotes;
        if (!row.cells.empty())
            rows.push_back(std::move(row));
        row = {.line = line};
    };

    for (size_t i = 0; i < text.size(); ++i) {
        char character = text[i];
        char next = i + 1 < text.size() ? text[i + 1] : '\0';
        bool endsLine = character == '\n' || (character == '\r' && next != '\n');
        line += endsLine;
        if (inQuotes && character == '"' && next == '"')
            cell += text[i++];
        else if (character == '"' && (inQuotes || trimmed(cell).empty()))
            inQuotes = !inQuotes;
        else if (!inQuotes && character == separator)
            endCell();
        else if (!inQuotes && endsLine)
            endRow();
        else
            cell += character;
    }
    endRow();
    return rows;
}

std::string_view trimmed(std::string_view text) {
    constexpr std::array<std::string_view, 9> spaces{" ",      "\t",     "\r",     "\n",    "\x1A",
                                                     "\u00A0", "\u202F", "\u200B", "\uFEFF"};
    for (size_t before = 0; before != text.size();) {
        before = text.size();
        for (std::string_view space : spaces) {
            if (text.starts_with(space))
                text.remove_prefix(space.size());
            if (text.ends_with(space))
                text.remove_suffix(space.size());
        }
    }
    return text;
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
