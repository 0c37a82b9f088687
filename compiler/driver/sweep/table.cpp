#include "compiler/driver/sweep/table.h"

#include "compiler/driver/sweep/csv.h"
#include "compiler/platform/disk.h"
#include "compiler/project/settings.h"
#include "compiler/source/encoding.h"
#include "compiler/source/messages.h"
#include "compiler/source/number_style.h"

#include <algorithm>
#include <fmt/core.h>
#include <map>
#include <span>

namespace gboml::sweep {

namespace {

constexpr size_t sizeLimit = size_t{64} << 20;

bool isNameHeading(const std::string& cell) {
    return lowered(cell) == "scenario";
}

bool isRemarkHeading(const std::string& cell) {
    std::string word = lowered(cell);
    word.erase(word.size() - (word.ends_with('s') ? 1 : 0));
    return word == "note" || word == "comment" || word == "remark";
}

/// A code fence, or the line under the header of a Markdown table.
bool isDecoration(const CsvRow& row) {
    auto isRule = [](const std::string& cell) {
        return cell.find_first_not_of("-:") == std::string::npos && (cell.empty() || cell.size() > 1);
    };
    return row.cells[0].starts_with("```") || row.cells[0].starts_with("~~~") || std::ranges::all_of(row.cells, isRule);
}

bool isPath(const std::string& cell) {
    auto inPath = [](unsigned char c) { return std::isalnum(c) || c == '_' || c == '$' || c == '.'; };
    if (lowered(cell) == dropColumn)
        return true;
    return cell.find('.') != std::string::npos && !std::isdigit(static_cast<unsigned char>(cell[0])) &&
           std::ranges::all_of(cell, inPath);
}

/// How much a row looks like the header rather than a title. Zero means not at all.
size_t headerScore(const CsvRow& row) {
    size_t paths = std::ranges::count_if(row.cells, isPath);
    size_t empty = std::ranges::count(row.cells, "") + std::ranges::count_if(row.cells, isRemarkHeading);
    if (std::ranges::any_of(row.cells, isNameHeading))
        return 2 * (row.cells.size() - empty) + paths;
    return paths + empty == row.cells.size() ? paths : 0;
}

/// The rows from the header on.
struct Sheet {
    char separator = ',';
    std::vector<CsvRow> rows;
};

/// The separator is the one that makes the most convincing header of one of the first rows.
Sheet findSheet(std::string_view text) {
    constexpr size_t titleRows = 50;
    Sheet sheet;
    size_t best = 0;
    for (char separator : {',', ';', '\t', '|'}) {
        std::vector<CsvRow> rows = splitCsv(text, separator);
        for (size_t i = 0; i < std::min(rows.size(), titleRows); ++i) {
            size_t score = headerScore(rows[i]);
            if (score > best)
                sheet = {separator, {rows.begin() + i, rows.end()}};
            best = std::max(best, score);
            if (score > 2)
                break;
        }
    }
    return sheet;
}

class TableReader {
public:
    explicit TableReader(const Path& path) : path(path), sheet(findSheet(readText())), style(sheet.separator) {}

    ScenarioTable read() {
        if (sheet.rows.empty())
            fail(1, "found no header; it should read like `scenario,global.wacc,PV.capex`");
        dropTrimmings();
        for (const CsvRow& row : sheet.rows)
            if (row.unclosed)
                fail(row.line, "a quote in this row is never closed");
        table.file = path;
        readHeader();
        auto body = std::span(sheet.rows).subspan(1);
        if (body.empty())
            fail(header().line, "there are no scenarios below the header");
        if (body.size() > scenarioLimit)
            fail(body[scenarioLimit].line, fmt::format("a sweep has at most {} scenarios", grouped(scenarioLimit)));
        for (const CsvRow& row : body)
            for (size_t column : valueColumns)
                style.observe(cellOf(row, column));
        for (const CsvRow& row : body)
            readScenario(row);
        return std::move(table);
    }

private:
    [[noreturn]] void fail(int line, const std::string& cause) const {
        throw UsageError(fmt::format("{}:{}: {}", path.native(), line, cause));
    }

    const CsvRow& header() const { return sheet.rows[0]; }

    static std::string cellOf(const CsvRow& row, size_t column) {
        return column < row.cells.size() ? row.cells[column] : "";
    }

    std::string readText() const {
        std::string bytes;
        try {
            bytes = readDiskFile(path, sizeLimit);
        } catch (const DiskError& error) {
            throw UsageError(fmt::format("cannot read the scenario table {}: {}", path.native(), error.what()));
        }
        if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0"))
            fail(1, "this is a workbook; save the sheet as CSV");
        DecodedText decoded = decodeText(std::move(bytes));
        if (!decoded.fault.empty())
            fail(1, decoded.fault);
        return std::move(decoded.text);
    }

    /// A table that was pasted from a chat ends at its fence; one from a spreadsheet may end in its sum.
    void dropTrimmings() {
        std::vector<CsvRow>& rows = sheet.rows;
        rows.erase(std::ranges::find_if(rows, [](const CsvRow& row) { return row.cells[0].starts_with("```"); }),
                   rows.end());
        std::erase_if(rows, isDecoration);
        // A row of units has no name, and no number.
        auto hasNumber = [](const std::string& cell) {
            return cell.starts_with('@') || plainNumber(cell.substr(0, 1)) || plainNumber(cell);
        };
        if (rows.size() > 2 && isNameHeading(rows[0].cells[0]) && rows[1].cells[0].empty() &&
            std::ranges::none_of(rows[1].cells, hasNumber))
            rows.erase(rows.begin() + 1);
        const std::vector<std::string>& last = rows.back().cells;
        if (rows.size() > 2 && namesTotal(*std::ranges::find_if_not(last, &std::string::empty)))
            rows.pop_back();
    }

    void readHeader() {
        table.origin = fmt::format("{}:{}", path.native(), header().line);
        for (size_t column = 0; column < header().cells.size(); ++column) {
            std::string cell = header().cells[column];
            if (isRemarkHeading(cell))
                continue;
            cell = lowered(cell) == dropColumn ? dropColumn : cell;
            if (isNameHeading(cell) ? nameColumn.has_value() : std::ranges::count(table.paths, cell) > 0)
                fail(header().line, fmt::format("the column {} occurs twice", quote(cell)));
            if (isNameHeading(cell)) {
                nameColumn = column;
            } else if (!cell.empty()) {
                valueColumns.push_back(column);
                table.paths.push_back(cell);
            }
        }
    }

    void readScenario(const CsvRow& row) {
        for (size_t column = 0; column < row.cells.size(); ++column) {
            // pandas writes its row numbers under an empty first heading.
            bool isIndex = column == 0 && nameColumn && plainNumber(row.cells[0]);
            if (cellOf(header(), column).empty() && !row.cells[column].empty() && !isIndex)
                fail(row.line,
                     fmt::format("{} stands in column {}, which has no heading{}", quote(row.cells[column]), column + 1,
                                 sheet.separator == ',' ? "; a value with a comma in it needs quotes" : ""));
        }
        Scenario scenario{.name = nameColumn ? cellOf(row, *nameColumn) : std::to_string(table.scenarios.size() + 1),
                          .origin = fmt::format("{}:{}", path.native(), row.line)};
        if (scenario.name.empty())
            fail(row.line, "this scenario has no name");
        if (auto [earlier, isNew] = lines.emplace(scenario.name, row.line); !isNew)
            fail(row.line, fmt::format("the scenario {} is already on line {}", quote(scenario.name), earlier->second));
        for (size_t column : valueColumns)
            scenario.values.push_back(readValue(row, column));
        table.scenarios.push_back(std::move(scenario));
    }

    std::string readValue(const CsvRow& row, size_t column) const {
        std::string cell = cellOf(row, column);
        // Spreadsheets take `@` for a formula, so people put an apostrophe before it, as our own summary does.
        if (cell.starts_with('\''))
            cell.erase(0, 1);
        if (cell.starts_with('@'))
            return '@' + (path.name() == path.text() ? Path(cell.substr(1)) : path.parent() / cell.substr(1)).text();
        try {
            return style.normalise(cell);
        } catch (const std::invalid_argument& error) {
            fail(row.line, fmt::format("under {}, {}", quote(header().cells[column]), error.what()));
        }
    }

    Path path;
    Sheet sheet;
    NumberStyle style;
    std::optional<size_t> nameColumn;
    std::vector<size_t> valueColumns;
    std::map<std::string, int> lines;
    ScenarioTable table;
};

} // namespace

void matchLetterCase(ScenarioTable& table, const Model& model) {
    std::multimap<std::string, std::string> spellings;
    for (const Instance& instance : model.instances)
        for (const Parameter& parameter : instance.parameters->entries) {
            std::string path = fmt::format("{}.{}", instance.path(), parameter.name.text);
            spellings.emplace(lowered(path), path);
        }
    for (std::string& path : table.paths) {
        std::string key = lowered(path);
        if (spellings.count(key) != 1 || spellings.find(key)->second == path)
            continue;
        if (std::ranges::count(table.paths, spellings.find(key)->second) > 0)
            throw UsageError(fmt::format("{}: the column {} occurs twice", table.origin, quote(path)));
        path = spellings.find(key)->second;
    }
}

ScenarioTable readScenarioTable(const Path& path) {
    return TableReader(path).read();
}

} // namespace gboml::sweep
