#include "compiler/source/data_reader.h"

#include "compiler/source/data_table.h"
#include "compiler/source/limits.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fmt/core.h>

namespace gboml {

namespace {

constexpr size_t none = std::string_view::npos;
constexpr size_t maxReportedEntries = 5;

bool isSeparator(char c) {
    return c == ',' || c == ';' || c == ' ' || c == '\t';
}

bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

bool allDigits(std::string_view text) {
    return !text.empty() && std::ranges::all_of(text, isDigit);
}

std::string_view stripped(std::string_view text, std::string_view around) {
    size_t first = text.find_first_not_of(around);
    return first == none ? "" : text.substr(first, text.find_last_not_of(around) - first + 1);
}

std::optional<double> numberOf(std::string_view entry) {
    if (entry.size() >= 2 && entry.front() == '"' && entry.back() == '"')
        entry = stripped(entry.substr(1, entry.size() - 2), " ");
    if (entry.starts_with('+') && !entry.starts_with("+-"))
        entry.remove_prefix(1);
    double value = 0;
    auto [end, error] = std::from_chars(entry.data(), entry.data() + entry.size(), value);
    if (entry.empty() || end != entry.data() + entry.size() || entry.back() == ')')
        return std::nullopt;
    return error == std::errc() ? value : parseNumber(entry);
}

bool marksMissingValue(std::string_view text) {
    std::string word = lowered(stripped(text, "\" \t,;"));
    constexpr std::string_view marks[] = {"",     "n/a",  "na",   "n.a.",    "<na>", "nat",
                                          "null", "none", "true", "missing", "false"};
    return std::ranges::count(marks, word) > 0 ||
           (word.starts_with('#') && (word.starts_with("#n/") || word.ends_with('!') || word.ends_with('?')));
}

/// `1,234.5`, `1.234,5` or `1 234`, depending on the two marks.
bool hasThousands(std::string_view cell, char group, char point) {
    std::string_view whole = cell.substr(0, cell.find(point));
    size_t lead = whole.find(group);
    if (lead > 3 || !allDigits(whole.substr(0, lead)) || whole[0] == '0' || (whole.size() - lead) % 4 != 0)
        return false;
    for (size_t at = lead; at < whole.size(); at += 4)
        if (whole[at] != group || !allDigits(whole.substr(at + 1, 3)))
            return false;
    return whole.size() == cell.size() || allDigits(cell.substr(whole.size() + 1));
}

bool hasDecimalComma(std::string_view cell) {
    size_t comma = cell.find(',');
    return comma != none && allDigits(cell.substr(0, comma)) &&
           allDigits(cell.substr(comma + 1, cell.find_first_of("eE") - comma - 1));
}

class DataReader {
public:
    explicit DataReader(std::string_view text) : text(text) {}

    DataReading read() {
        values.reserve(text.size() / 8);
        for (size_t at = text.starts_with(byteOrderMark) ? byteOrderMark.size() : 0; at < text.size();) {
            size_t end = at;
            while (end < text.size() && text[end] != '\n' && text[end] != '\r')
                end++;
            readLine(text.substr(at, end - at));
            if (values.size() > maxVectorLength)
                return fail(Code::BadDataEntry, text.substr(at, end - at),
                            fmt::format("the series passes the limit of {} entries", grouped(maxVectorLength)));
            at = end + (text.substr(end, 3) == "\r\r\n" ? 3 : text.substr(end, 2) == "\r\n" ? 2 : 1);
        }
        return judge();
    }

private:
    void readLine(std::string_view line) {
        size_t before = values.size(), entries = 0;
        std::string_view bad;
        for (size_t at = 0; at < line.size();) {
            if (isSeparator(line[at])) {
                at++;
                continue;
            }
            size_t end = line[at] == '"' ? std::min(line.find('"', at + 1), line.size() - 1) + 1 : at;
            while (end < line.size() && !isSeparator(line[end]))
                end++;
            std::string_view entry = line.substr(at, end - at);
            if (auto value = numberOf(entry))
                values.push_back(*value);
            else if (bad.empty())
                bad = entry;
            entries++;
            at = end;
        }
        if (rows == 0 && !bad.empty() && stripped(line, "\" \t,;").empty()) {
            doubtfulLine = line;
        } else if (entries == 0) {
            if (rows > 0 && !openGap)
                openGap = line;
            else if (rows == 0)
                doubtfulLine = line;
        } else if (rows == 0 && !bad.empty() && isTitle(line, entries)) {
            // A year or a number of a site is whole; `approx. 1.5` is rather a value.
            bool hasFraction =
                std::any_of(values.begin() + before, values.end(), [](double v) { return v != std::floor(v); });
            doubtfulLine = hasFraction && entries == 2 ? std::optional(line) : std::nullopt;
            values.resize(before);
            header = header.empty() ? line : std::string_view(header.begin(), line.end());
        } else {
            noteRow(line, entries, before, bad);
        }
    }

    /// Text above the numbers is a title, unless it is rather a first value that went wrong.
    static bool isTitle(std::string_view line, size_t entries) {
        std::string_view bare = stripped(line, "\" \t,;");
        auto letters = std::ranges::count_if(bare, [](char c) { return c < 0 || std::isalpha(c); });
        if (letters == 0 || marksMissingValue(line))
            return false;
        for (std::string_view lead : {"-", "+", ".", "$", "€", "£", "−", "\u00A0", " "})
            if (bare.starts_with(lead))
                bare.remove_prefix(lead.size());
        bool fullWidthDigit = bare.starts_with("\xEF\xBC") && bare.size() > 2 && bare[2] >= '\x90' && bare[2] <= '\x99';
        return bare.empty() || !(isDigit(bare[0]) || fullWidthDigit) || (entries > 2 && letters > 8);
    }

    void noteRow(std::string_view line, size_t entries, size_t before, std::string_view bad) {
        if (!bad.empty() && badCount++ < maxReportedEntries)
            badEntries.push_back(bad);
        if (openGap && gapCount++ == 0)
            firstGap = *openGap;
        openGap.reset();
        if (rows == 0)
            firstRow = line;
        if (entries > 1 && wideRow.empty())
            wideRow = line;
        if (rows > 0 && pointsEverywhere) {
            pointsEverywhere = line.find('.') != none;
            wholeWithPoint = wholeWithPoint || line.ends_with(".0");
        }
        // pandas heads an unnamed series and its index with `,0`.
        if (rows == 0 && line == ",0") {
            pandasHeader = true;
        } else if (counting) {
            counting = entries == 2 && bad.empty() &&
                       (countedRows == 0 ? values[before] == 0 || values[before] == 1
                                         : values[before] == values[before - 2] + 1);
            countedRows++;
        }
        rows++;
    }

    /// The first cell that reads better as one number than as several; empty unless the whole file agrees.
    std::string_view suspiciousCell() const {
        std::string_view found;
        size_t cells = 0, suspicious = 0, lists = 0;
        bool decisive = false, points = false, onlyDecimal = true;
        for (auto at = static_cast<size_t>(firstRow.data() - text.data()); at < text.size();) {
            size_t end = std::min(text.find_first_of(";\t\r\n", at), text.size());
            std::string_view cell = stripped(text.substr(at, end - at), " ,");
            std::string_view digits = stripped(cell, "+-");
            at = end + 1;
            if (cell.empty())
                continue;
            cells++;
            bool marked = hasThousands(digits, ',', '.') || hasThousands(digits, '.', ',');
            bool spaced = hasThousands(digits, ' ', '.') || hasThousands(digits, ' ', ',');
            bool split = digits.find_first_of(", ") != none;
            if (split && (marked || spaced || hasDecimalComma(digits))) {
                suspicious++;
                found = found.empty() ? cell : found;
                decisive = decisive || (marked && digits.find('.') != none);
                onlyDecimal = onlyDecimal && !marked && !spaced;
            } else {
                lists += split ? 1 : 0;
                points = points || digits.find('.') != none;
            }
        }
        bool agrees =
            suspicious > lists && (cells > 1 || decisive) && !(onlyDecimal && points && 2 * suspicious < cells);
        return agrees ? found : "";
    }

    DataReading judge() {
        if (rows == 0)
            return header.empty() ? DataReading{}
                                  : fail(Code::BadDataEntry, header.substr(0, header.find_first_of("\r\n")),
                                         quote(header.substr(0, header.find_first_of("\r\n"))) +
                                             " is not a number, and no line of numbers follows");
        bool indexed = counting && countedRows >= 2;
        std::string_view suspicious = wideRow.empty() || indexed ? "" : suspiciousCell();
        bool wide = wideRow.data() == firstRow.data() || (!wideRow.empty() && badCount == 0);
        bool unit = badCount > 0 && firstRow.find_first_of(",;\t") == none;
        if ((!header.empty() && wide && !unit) || (pandasHeader && indexed))
            return fail(Code::DataIsTable, header.empty() ? firstRow : header, describeTable(suspicious));
        if (badCount > 0) {
            for (std::string_view entry : badEntries)
                report(Code::BadDataEntry, entry, quote(entry) + " " + describeBadEntry(entry));
            if (badCount > badEntries.size())
                result.faults.back().message +=
                    fmt::format(" (and so on, in {})", counted(badCount - badEntries.size(), "more line"));
            return std::move(result);
        }
        warn(indexed, suspicious);
        values.shrink_to_fit();
        result.series = std::make_shared<Series>(std::move(values));
        return std::move(result);
    }

    std::string describeTable(std::string_view suspicious) const {
        DataTable table(text);
        std::vector<std::string> names = table.names();
        std::string example = quote(fmt::format("import \"FILE:{}\"", names.empty() ? "NAME" : names.back()));
        if (names.size() <= 1 && !suspicious.empty())
            return fmt::format("{} is read as several numbers; if it has a decimal comma or thousands separator, name "
                               "the column, as in {}",
                               quote(suspicious), example);
        return fmt::format(
            "this file is a table{}, but `import` reads one series; name a column, as in {}",
            names.empty() ? "" : (names.size() == 1 ? " with the column " : " with the columns ") + table.listNames(),
            example);
    }

    void warn(bool indexed, std::string_view suspicious) {
        std::string length = counted(values.size(), "entry");
        if (doubtfulLine && (wideRow.empty() || !header.empty()))
            report(Code::DataHeader, *doubtfulLine,
                   "this line above the numbers is skipped, but may be a missing first value; the "
                   "series has " +
                       length,
                   true);
        else if (!header.empty())
            report(Code::DataHeader, header, "the text above the numbers is skipped: " + quote(header));
        else if (wideRow.empty() && firstRow == "0" && pointsEverywhere && wholeWithPoint && rows > 2)
            report(Code::DataHeader, firstRow,
                   "this `0` is read as the first of " + length + ", but looks like the header that pandas writes",
                   true);
        if (gapCount > 0 && wideRow.empty())
            report(Code::DataGap, firstGap,
                   fmt::format("{} ignored, so later values move up; the series has {}",
                               gapCount == 1 ? "this empty line is" : counted(gapCount, "empty line") + " are",
                               length));
        if (indexed)
            report(Code::DataIndexColumn, firstRow,
                   "the first column looks like an index column, but is read as values too; the series has " + length);
        if (!suspicious.empty())
            report(Code::DataCommas, suspicious,
                   fmt::format("{} looks like one number with a decimal comma or thousands separator, but is read as "
                               "several; the series has {}",
                               quote(suspicious), length));
    }

    void report(Code code, std::string_view part, std::string message, bool doubtful = false) {
        auto begin = static_cast<uint32_t>(part.data() - text.data());
        result.faults.push_back(
            {code, {begin, static_cast<uint32_t>(begin + part.size())}, std::move(message), doubtful});
    }

    DataReading fail(Code code, std::string_view part, std::string message) {
        report(code, part, std::move(message));
        return std::move(result);
    }

    std::string_view text;
    std::vector<double> values;
    DataReading result;

    std::string_view header, firstRow, wideRow, firstGap;
    std::optional<std::string_view> openGap; ///< An empty line that no numbers have followed yet.
    std::optional<std::string_view>
        doubtfulLine; ///< The line directly above the numbers, if it could be a first value.
    std::vector<std::string_view> badEntries;
    size_t rows = 0, badCount = 0, gapCount = 0, countedRows = 0;
    bool counting = true, pandasHeader = false, pointsEverywhere = true, wholeWithPoint = false;
};

} // namespace

std::string describeBadEntry(std::string_view entry) {
    std::string_view bare = stripped(entry, "\" ");
    auto has = [&](char c) { return std::ranges::count(bare, c); };
    if (marksMissingValue(entry) || bare == "-")
        return "marks a missing value; put a number there";
    if (bare.ends_with('%'))
        return "is a percentage; write it as a plain number";
    if (bare.starts_with("−"))
        return "starts with a typographic minus; write `-`";
    if (isDigit(bare[0]) && has(',') > 0)
        return "has a decimal comma or thousands separator; write numbers like `1234.5`";
    if (isDigit(bare[0]) && (has('-') >= 2 || has('/') >= 2 || has(':') >= 1 || has('.') == 2))
        return "looks like a date or time; `import` reads one series of numbers";
    return "is not a number; a data file holds plain numbers without text or units";
}

DataReading readData(std::string_view text) {
    return DataReader(text).read();
}

} // namespace gboml
