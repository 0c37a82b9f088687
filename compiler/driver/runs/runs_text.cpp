#include "compiler/driver/runs/runs_text.h"

#include "compiler/source/messages.h"
#include "compiler/source/source_text.h"

#include <algorithm>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace gboml {

namespace {

using TextRows = std::vector<std::vector<std::string>>;

constexpr size_t mostListed = 20;

/// The columns from `firstNumber` up to `endNumbers` are aligned right.
std::string aligned(const TextRows& rows, size_t firstNumber, size_t endNumbers, std::string_view indentation = "") {
    std::vector<size_t> widths;
    for (const auto& row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (size_t i = 0; i < row.size(); ++i)
            widths[i] = std::max<size_t>(widths[i], widthOf(row[i], ColumnUnit::Characters));
    }
    std::string text;
    for (const auto& row : rows) {
        std::string line(indentation);
        for (size_t i = 0; i < row.size(); ++i) {
            std::string padding(widths[i] - widthOf(row[i], ColumnUnit::Characters), ' ');
            line += (i >= firstNumber && i < endNumbers ? padding + row[i] : row[i] + padding) + "  ";
        }
        text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
    }
    return text;
}

std::string cellText(const nlohmann::json& value, int digits = 7) {
    return value.is_number()   ? shortNumber(value.get<double>() + 0.0, digits)
           : value.is_string() ? value.get<std::string>()
                               : "-";
}

std::string changeText(const nlohmann::json& from, const nlohmann::json& to) {
    if (!from.is_number() || !to.is_number())
        return {};
    double before = from.get<double>(), change = to.get<double>() - before;
    if (std::abs(change) <= 1e-9 * (1 + std::abs(before)))
        return "same";
    std::string size = std::abs(before) > 1e-9 ? shortNumber(std::abs(100 * change / before), 3) + '%'
                                               : shortNumber(std::abs(change), 4);
    return (change > 0 ? '+' : '-') + size;
}

std::string restOf(size_t count, std::string_view indentation = "  ") {
    return count > mostListed
               ? fmt::format("{}and {} more; `--format json` lists all\n", indentation, count - mostListed)
               : "";
}

std::string labelOfRun(const nlohmann::json& run) {
    return run["name"].get<std::string>().empty() || run["superseded"] == true ? run["id"] : run["name"];
}

std::string inputsText(const nlohmann::json& comparison) {
    std::string text;
    size_t count = 0;
    for (const char* key : {"settings", "parameters"})
        for (const nlohmann::json& change : comparison[key])
            if (++count <= mostListed)
                text += fmt::format("  {}: {} -> {}{}\n", cellText(change["path"]), cellText(change["from"], 10),
                                    cellText(change["to"], 10), change.value("derived", false) ? " (follows)" : "");
    text += restOf(count);
    for (const nlohmann::json& file : comparison["text"]) {
        text += fmt::format("  {}:\n", cellText(file["file"]));
        for (size_t i = 0; i < std::min(file["lines"].size(), mostListed); ++i) {
            const nlohmann::json& line = file["lines"][i];
            text += fmt::format("    {} {:>4}  {}\n", line["added"] == true ? '+' : '-', line["line"].get<size_t>(),
                                cellText(line["text"]));
        }
        text += restOf(file["lines"].size(), "    ");
    }
    return "\nInputs\n" + (text.empty() ? "  the same\n" : text);
}

std::string figuresText(const nlohmann::json& comparison, const std::string& key, std::string_view title) {
    const nlohmann::json& changes = comparison[key];
    TextRows rows{{"", labelOfRun(comparison["first"]), labelOfRun(comparison["second"]), "Change"}};
    if (key == "series")
        rows[0].insert(rows[0].end(), {"Peak", "Shifted"});
    for (size_t i = 0; i < std::min(changes.size(), mostListed); ++i) {
        const nlohmann::json& change = changes[i];
        auto& row = rows.emplace_back(std::vector{cellText(change["path"]), cellText(change["from"]),
                                                  cellText(change["to"]), changeText(change["from"], change["to"])});
        if (key == "series")
            row.insert(row.end(), {changeText(change["peakFrom"], change["peakTo"]),
                                   cellText(change.value("shifted", nlohmann::json()), 4)});
    }
    return fmt::format("\n{}\n{}{}", title, changes.empty() ? "  the same\n" : aligned(rows, 1, SIZE_MAX, "  "),
                       restOf(changes.size()));
}

} // namespace

std::string runsText(const nlohmann::json& list) {
    TextRows rows{{"Id", "Name", "Model", "Time (UTC)", "Status", "Objective", "Horizon", "Overrides"}};
    for (const nlohmann::json& run : list["runs"]) {
        std::string time = cellText(run["time"]);
        rows.push_back({run["id"],
                        run["superseded"] == true ? '(' + cellText(run["name"]) + ')' : cellText(run["name"]),
                        run["model"], time.substr(0, 10) + ' ' + time.substr(11, 5),
                        cellText(run["status"]) + (run.value("outdated", false) ? ", outdated" : ""),
                        cellText(run["objective"], 10), grouped(run["horizon"]),
                        fmt::format("{}", fmt::join(run["overrides"].get<std::vector<std::string>>(), "; "))});
    }
    std::string text = rows.size() > 1 ? aligned(rows, 5, 7) : "No runs; keep one with `gbomlc solve --save NAME`.\n";
    for (const nlohmann::json& run : list["unreadable"])
        text += fmt::format("{}: {}\n", cellText(run["id"]), cellText(run["error"]));
    return text;
}

std::string comparisonText(const nlohmann::json& comparison) {
    const nlohmann::json &first = comparison["first"], &second = comparison["second"];
    TextRows rows{{"", labelOfRun(first), labelOfRun(second)}};
    for (auto [key, title] :
         {std::pair("status", "Status"), std::pair("objective", "Objective"), std::pair("gap", "Gap"),
          std::pair("perUnit", "Cost per unit"), std::pair("horizon", "Horizon")})
        if (!first[key].is_null() || !second[key].is_null())
            rows.push_back({title, cellText(first[key], 10), cellText(second[key], 10),
                            std::string_view(key) == "objective" ? changeText(first[key], second[key]) : ""});
    std::string text = aligned(rows, 1, SIZE_MAX);
    for (const nlohmann::json* run : {&first, &second})
        for (const nlohmann::json& note : (*run)["notes"])
            text += fmt::format("Note on {}: {}\n", labelOfRun(*run), cellText(note));
    text += inputsText(comparison);
    if (first["objective"].is_null() || second["objective"].is_null())
        return text;
    return text + figuresText(comparison, "costs", "Cost per node") +
           figuresText(comparison, "scalars", "Capacities and other scalars") +
           figuresText(comparison, "series", "Dispatch, in totals over the horizon");
}

} // namespace gboml
