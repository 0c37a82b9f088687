#include "compiler/source/data_table.h"

#include "compiler/source/csv.h"
#include "compiler/source/limits.h"
#include "compiler/source/messages.h"
#include "compiler/source/number_style.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <map>
#include <stdexcept>
#include <utility>

namespace gboml {

namespace {

constexpr size_t sampleRows = 100;

struct SampleRow {
    Span span;
    std::vector<std::string> cells;
    size_t numbers = 0;
    size_t filled = 0;
};

bool couldBeNumber(const std::string& cell) {
    try {
        return NumberStyle(',').read(cell).has_value();
    } catch (const std::invalid_argument&) {
        return true;
    }
}

/// One guess at the separator, and what the top of the file then looks like.
struct Layout {
    Layout(std::string_view text, char separator) : separator(separator) {
        size_t start = text.starts_with(byteOrderMark) ? byteOrderMark.size() : 0;
        for (CsvScanner scanner(text, separator, start); rows.size() < sampleRows && scanner.next();) {
            SampleRow& row = rows.emplace_back(SampleRow{scanner.row});
            for (size_t column = 0; column < scanner.cells.size(); column++) {
                row.numbers += couldBeNumber(row.cells.emplace_back(scanner.cell(column))) ? 1 : 0;
                row.filled += row.cells.back().empty() ? 0 : 1;
            }
        }
        std::map<size_t, size_t> widths;
        for (const SampleRow& row : rows)
            widths[row.cells.size()] += row.numbers > 0 ? 1 : 0;
        size_t most = 0;
        for (auto [cells, count] : widths)
            if (count > 0 && count >= most)
                std::tie(usual, most) = std::pair(cells, count);
        findHeader();
    }

    /// The first row of text that is as wide as the numbers, after any empty row. Years may head columns too.
    void findHeader() {
        bool parted = false;
        for (body = 0; body < rows.size(); body++) {
            const SampleRow& row = rows[body];
            bool wide = usual > 0 && row.cells.size() >= usual;
            bool yearsOnly = row.numbers > 0 && row.numbers == row.cells.size();
            if (row.numbers > 0 && (header || (wide && yearsOnly)) && (wide || !parted))
                break;
            parted = parted || row.cells.empty();
            if (wide && (!header || std::exchange(parted, false) || row.cells.size() > rows[*header].cells.size())) {
                header = body;
                parted = false;
            }
        }
        // What was taken for a header is a first row of data if it has numbers just where the next row does.
        if (header && body < rows.size() && rows[*header].numbers > 0 && rows[*header].numbers >= rows[body].numbers &&
            !std::ranges::all_of(rows[*header].cells, [](const std::string& cell) {
                return cell.find_first_of(".,:") == std::string::npos;
            }))
            header.reset();
    }

    size_t width() const { return header ? rows[*header].cells.size() : 0; }

    char separator;
    std::vector<SampleRow> rows;
    std::optional<size_t> header;
    size_t body = 0;
    size_t usual = 0; ///< The width of most rows with numbers.
};

/// The first separator that parts the header as it parts the numbers; else the file has one column.
Layout layoutOf(std::string_view text) {
    for (char separator : {'\t', ';', '|', ',', ' '})
        if (Layout layout(text, separator);
            layout.width() > 1 && layout.body < layout.rows.size() && layout.usual > 1 &&
            (separator != ',' || !Layout(text, ';').header ||
             layout.rows[layout.body].span.in(text).find(';') == std::string_view::npos))
            return layout;
    return {text, ';'};
}

std::optional<double> entryOf(const NumberStyle& style, const std::string& cell) {
    std::string word = cell.size() <= 9 ? lowered(cell) : "";
    if (word == "nan")
        return NAN;
    if (word == "inf" || word == "infinity" || word == "-inf" || word == "-infinity")
        return word[0] == '-' ? -HUGE_VAL : HUGE_VAL;
    return cell.ends_with('%') ? std::nullopt : style.read(cell);
}

} // namespace

DataTable::DataTable(std::string_view text) : text(text) {
    Layout layout = layoutOf(text);
    if (!layout.header)
        return;
    separator = layout.separator;
    width = layout.width();
    body = layout.body < layout.rows.size() ? layout.rows[layout.body].span.begin : text.size();
    headings.push_back(layout.rows[*layout.header].cells);
    for (size_t i = 0; i < layout.body; i++) {
        const SampleRow& row = layout.rows[i];
        if (i == *layout.header || row.cells.empty() || row.span.in(text).starts_with("sep="))
            continue;
        skipped = skipped.empty() ? row.span : skipped;
        if (row.cells.size() == width)
            headings.push_back(row.cells);
    }
}

std::vector<std::string> DataTable::names() const {
    std::vector<std::string> found = headings.empty() ? std::vector<std::string>() : headings[0];
    std::erase(found, "");
    return found;
}

std::string DataTable::listNames() const {
    constexpr size_t mostNamed = 30;
    std::vector<std::string> list = names();
    std::ranges::transform(list, list.begin(), quote);
    if (size_t count = list.size(); count > mostNamed) {
        list.resize(mostNamed);
        list.push_back(grouped(count - mostNamed) + " more");
    }
    return listed(list, "and");
}

std::vector<size_t> DataTable::find(std::string_view name) const {
    std::vector<size_t> found;
    name = trimmed(name);
    for (bool anyCase : {false, true})
        for (const std::vector<std::string>& row : headings) {
            for (size_t column = 0; column < row.size() && !name.empty(); column++)
                if (anyCase ? lowered(row[column]) == lowered(name) : row[column] == name)
                    found.push_back(column);
            if (!found.empty())
                return found;
        }
    return found;
}

DataReading DataTable::read(size_t column) const {
    NumberStyle style(width == 1 ? '\n' : separator);
    size_t seen = 0;
    for (CsvScanner scanner(text, separator, body); scanner.next(); seen++)
        for (size_t other = 0; other < scanner.cells.size(); other++)
            if (other == column || seen < sampleRows)
                style.observe(scanner.cell(other));

    DataReading result;
    auto fail = [&](Span span, const std::string& message) {
        return DataReading{nullptr, {{Code::BadDataEntry, span, message}}};
    };
    std::vector<double> values;
    // Rows without a value are a fault only if numbers follow them.
    std::optional<Span> emptyRow, emptyCell, footer;
    bool gaps = false;
    for (CsvScanner scanner(text, separator, body); scanner.next();) {
        if (scanner.cells.empty()) {
            emptyRow = emptyRow ? emptyRow : scanner.row;
            continue;
        }
        std::string cell = scanner.cell(column);
        std::optional<double> value;
        try {
            value = entryOf(style, cell);
        } catch (const std::invalid_argument& doubt) {
            return fail(scanner.spanOf(column), doubt.what());
        }
        if (scanner.unclosed)
            return fail({scanner.row.begin, scanner.row.begin + 1}, "a quote in this row is never closed");
        if (!values.empty() && (namesTotal(scanner.cell(0)) || (!value && (emptyRow || footer) &&
                                                                scanner.cells.size() < std::max<size_t>(width, 2)))) {
            footer = footer ? footer : scanner.row;
        } else if (cell.empty()) {
            emptyCell = emptyCell ? emptyCell : scanner.spanOf(column);
        } else if (!value) {
            return fail(scanner.spanOf(column), quote(cell) + " " + describeBadEntry(cell));
        } else if (scanner.cells.size() > width) {
            return fail(scanner.row,
                        fmt::format("this row has {}, but the header has {}{}", counted(scanner.cells.size(), "cell"),
                                    width, separator == ',' ? "; a number with a comma in it needs quotes" : ""));
        } else if (emptyCell || footer) {
            return fail(emptyCell ? *emptyCell : *footer,
                        fmt::format("there is no value for {} here, though more follow; put a number there",
                                    quote(headings[0][column])));
        } else if (values.size() == maxVectorLength) {
            return fail(scanner.row,
                        fmt::format("the series passes the limit of {} entries", grouped(maxVectorLength)));
        } else {
            if (emptyRow && !std::exchange(gaps, true))
                result.faults.push_back(
                    {Code::DataGap, *emptyRow, "this empty row is ignored, so later values move up"});
            emptyRow.reset();
            values.push_back(*value);
        }
    }
    if (Span note = !skipped.empty() ? skipped : footer.value_or(Span{}); !note.empty())
        result.faults.push_back(
            {Code::DataHeader, note, "the text around the table is skipped: " + quote(note.in(text))});
    if (!values.empty())
        result.series = std::make_shared<Series>(std::move(values));
    return result;
}

} // namespace gboml
