#include "compiler/source/csv.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <array>

namespace gboml {

CsvScanner::CsvScanner(std::string_view text, char separator, size_t offset)
    : text(text), separator(separator), at(offset) {}

size_t CsvScanner::lineEndAt(size_t offset) const {
    if (offset >= text.size() || (text[offset] != '\n' && text[offset] != '\r'))
        return 0;
    // Python's `csv` module doubles the CR on Windows.
    std::string_view rest = text.substr(offset);
    return rest.starts_with("\r\r\n") ? 3 : rest.starts_with("\r\n") ? 2 : 1;
}

void CsvScanner::readCell() {
    size_t begin = at;
    while (at < text.size() && text[at] == ' ')
        at++;
    if (at < text.size() && text[at] == '"') {
        // A doubled quote closes and opens again.
        for (; at < text.size() && text[at] == '"' && !unclosed; at += unclosed ? 0 : 1) {
            for (at++; at < text.size() && text[at] != '"'; at += std::max<size_t>(lineEndAt(at), 1))
                nextLine += lineEndAt(at) > 0 ? 1 : 0;
            unclosed = at == text.size();
        }
    }
    while (at < text.size() && text[at] != separator && text[at] != '\n' && text[at] != '\r')
        at++;
    cells.push_back({static_cast<uint32_t>(begin), static_cast<uint32_t>(at)});
}

bool CsvScanner::next() {
    if (at >= text.size())
        return false;
    cells.clear();
    line = nextLine++;
    row.begin = static_cast<uint32_t>(at);
    for (readCell(); at < text.size() && text[at] == separator; readCell())
        at++;
    row.end = static_cast<uint32_t>(at);
    at += lineEndAt(at);
    while (!cells.empty() && cell(cells.size() - 1).empty())
        cells.pop_back();
    return true;
}

std::string CsvScanner::cell(size_t column) const {
    std::string_view written = trimmed(spanOf(column).in(text));
    if (!written.starts_with('"'))
        return std::string(written);
    std::string content;
    for (size_t i = 1; i < written.size(); i++)
        if (written[i] != '"' || (i + 1 < written.size() && written[i + 1] == '"' && i + 2 < written.size()))
            content += written[written[i] == '"' ? i++ : i];
    return std::string(trimmed(content));
}

std::string_view trimmed(std::string_view text) {
    constexpr std::array<std::string_view, 9> spaces{" ",      "\t",     "\r",     "\n",    "\x1A",
                                                     "\u00A0", "\u202F", "\u200B", "\uFEFF"};
    if (!text.empty() && text.front() > ' ' && text.front() < 0x7F && text.back() > ' ' && text.back() < 0x7F)
        return text;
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

bool namesTotal(std::string_view cell) {
    constexpr std::array<std::string_view, 8> words{"total", "totals", "grand total", "sum",
                                                    "summe", "gesamt", "somme",       "totaal"};
    std::string word = lowered(cell.substr(0, cell.find_last_not_of(":* ") + 1));
    return std::ranges::count(words, word.substr(std::min(word.find_first_not_of('*'), word.size()))) > 0;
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

} // namespace gboml
