#include "compiler/driver/sweep/grid.h"

#include "compiler/driver/sweep/csv.h"
#include "compiler/project/settings.h"
#include "compiler/source/messages.h"
#include "compiler/source/number_style.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <set>
#include <span>

namespace gboml::sweep {

namespace {

[[noreturn]] void fail(const std::string& grid, const std::string& cause) {
    throw UsageError(fmt::format("--grid {}: {}", quote(grid), cause));
}

std::vector<std::string> rangeValues(const std::string& grid, const std::vector<std::string>& parts) {
    std::vector<double> numbers;
    for (const std::string& part : parts)
        if (std::optional<double> number = plainNumber(part))
            numbers.push_back(*number);
    if (numbers.size() != parts.size() || numbers.size() > 3)
        fail(grid, "a range is three numbers, FIRST:STEP:LAST");
    double step = numbers.size() == 3 ? numbers[1] : 1;
    double steps = std::floor((numbers.back() - numbers[0]) / step + 1e-9);
    if (step == 0 || steps < 0)
        fail(grid, "this step never leads from the first value to the last; write FIRST:STEP:LAST");
    if (steps >= scenarioLimit)
        fail(grid, fmt::format("a sweep has at most {} scenarios", grouped(scenarioLimit)));
    std::vector<std::string> values;
    for (int i = 0; i <= steps; ++i) {
        // Rounding gives 0.3 and 0 where adding up steps of 0.1 leaves dust.
        double value = numbers[0] + i * step;
        values.push_back(fmt::format("{:.14g}", std::abs(value) < 1e-12 * std::abs(step) ? 0 : value));
    }
    return values;
}

std::vector<std::string> valuesOf(const std::string& grid, std::string_view text) {
    std::vector<CsvRow> list = splitCsv(text, ',');
    if (list.size() != 1 || std::ranges::count(list[0].cells, "") > 0)
        fail(grid, "expected PATH=1,2,5 or PATH=FIRST:STEP:LAST");
    const std::vector<std::string>& values = list[0].cells;
    if (values.size() == 1 && values[0].find(':') != std::string::npos &&
        plainNumber(values[0].substr(0, values[0].find(':'))))
        return rangeValues(grid, splitCsv(text, ':')[0].cells);
    return values;
}

/// Sorts by one column after the other, every second group backwards, so that no step changes two of them at once.
void sortSnakewise(const ScenarioTable& table, std::span<size_t> chosen, size_t column, std::vector<bool>& backwards) {
    if (column == table.paths.size())
        return;
    auto key = [&](size_t scenario) {
        std::string_view value = table.scenarios[scenario].values[column];
        return std::pair(plainNumber(value), value);
    };
    std::ranges::stable_sort(chosen, {}, key);
    if (backwards[column])
        std::ranges::reverse(chosen);
    backwards[column] = !backwards[column];
    while (!chosen.empty()) {
        auto end = std::ranges::find_if(chosen, [&](size_t other) { return key(other) != key(chosen[0]); });
        sortSnakewise(table, {chosen.begin(), end}, column + 1, backwards);
        chosen = {end, chosen.end()};
    }
}

} // namespace

void multiplyByGrid(ScenarioTable& table, const std::string& grid) {
    size_t equals = grid.find('=');
    if (equals == std::string::npos)
        fail(grid, "expected PATH=1,2,5 or PATH=FIRST:STEP:LAST");
    std::string path(trimmed(std::string_view(grid).substr(0, equals)));
    if (std::ranges::count(table.paths, path) > 0)
        fail(grid, quote(path) + " is swept twice");
    std::vector<std::string> values = valuesOf(grid, std::string_view(grid).substr(equals + 1));
    if (std::set(values.begin(), values.end()).size() != values.size())
        fail(grid, "a value occurs twice");
    if (table.scenarios.empty()) {
        table.scenarios.push_back({.origin = "--grid"});
        table.named = false;
    }
    if (table.scenarios.size() * values.size() > scenarioLimit)
        fail(grid, fmt::format("a sweep has at most {} scenarios", grouped(scenarioLimit)));

    std::vector<Scenario> product;
    for (const Scenario& scenario : table.scenarios) {
        for (const std::string& value : values) {
            Scenario& added = product.emplace_back(scenario);
            added.name += fmt::format("{}{}={}", added.name.empty() ? "" : " ", path, value);
            added.values.push_back(value);
        }
    }
    table.paths.push_back(path);
    table.origin += table.origin.empty() ? "--grid" : table.origin.ends_with("--grid") ? "" : " or --grid";
    table.scenarios = std::move(product);
}

void orderByNeighbours(const ScenarioTable& table, std::vector<size_t>& chosen) {
    std::vector<bool> backwards(table.paths.size());
    sortSnakewise(table, chosen, 0, backwards);
}

} // namespace gboml::sweep
