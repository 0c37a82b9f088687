#include "compiler/output/results/results.h"

#include "compiler/output/results/tidy.h"
#include "compiler/output/views/report.h"
#include "compiler/source/messages.h"

#include <algorithm>

namespace gboml {

std::string_view legacyStatusName(const Solution& solution) {
    switch (solution.status) {
    case Status::Stopped:
    case Status::Cancelled: return solution.objective ? "sub-optimal stopped" : "unknown";
    case Status::InfeasibleOrUnbounded: return "unknown";
    default: return statusName(solution.status);
    }
}

bool hasAmbiguousDuals(const Solution& solution, const RowBlock& rows) {
    return !solution.ambiguousDuals.empty() &&
           std::ranges::any_of(std::span(solution.ambiguousDuals).subspan(rows.first, rows.count), std::identity());
}

bool isResultPath(const Path& path) {
    return path.extension() == ".json" || path.extension() == ".csv" || path.extension() == ".parquet" ||
           isReportPath(path);
}

void writeResultFile(const Results& results, const Path& path, CsvLayout layout) {
    if (path.extension() == ".parquet")
        writeParquet(results, path);
    else if (path.extension() == ".csv" && layout == CsvLayout::Tidy)
        writeTidyCsv(results, path);
    else if (path.extension() == ".csv")
        writeResultCsv(results, layout, path);
    else if (isReportPath(path))
        writeReport(results, path);
    else
        writeResultJson(results, path);
}

ResultSeries parameterSeries(const Parameter& parameter) {
    std::span<const double> entries = parameter.value.entries();
    return {std::string(parameter.name.text), entries.size(), [entries](size_t i) { return entries[i]; },
            static_cast<bool>(parameter.syntax->data)};
}

std::vector<ResultSeries> variableSeries(const Results& results, const Instance& node, const Variable& variable) {
    size_t first = results.compiled.firstColumn({&node, &variable});
    auto slice = [&](const std::string& name, const std::vector<double>& all) {
        return ResultSeries{name, static_cast<size_t>(variable.size),
                            [start = &all[first]](size_t i) { return start[i]; }};
    };
    std::vector<ResultSeries> series{slice("values", results.solution.values)};
    if (!results.details.reducedCost.empty() && !results.solution.reducedCosts.empty())
        series.push_back(slice(results.details.reducedCost, results.solution.reducedCosts));
    return series;
}

std::vector<std::pair<std::string_view, std::vector<ResultSeries>>> constraintSeries(const Results& results,
                                                                                     const Instance& instance) {
    std::vector<std::pair<std::string_view, std::vector<ResultSeries>>> labelled;
    const Matrix& matrix = results.compiled.matrix;
    const Solution& solution = results.solution;
    for (const RowBlock& block : results.compiled.rowsOf(instance)) {
        const StatementSyntax& syntax = *block.statement->syntax;
        std::vector<ResultSeries> series;
        // The Python compiler negates `>=` rows, and users' scripts expect the duals of those.
        double sign = syntax.relation == Relation::AtLeast ? -1 : 1;
        if (!results.details.dual.empty() && !solution.duals.empty())
            series.push_back({results.details.dual, block.count,
                              [&solution, &block, sign](size_t i) { return sign * solution.duals[block.first + i]; }});
        // Only where there is something to mark, so that other results keep their layout.
        if (!series.empty() && hasAmbiguousDuals(solution, block))
            series.push_back({results.details.dual + "_not_unique", block.count,
                              [&solution, &block](size_t i) { return solution.ambiguousDuals[block.row(i)] ? 1 : 0; },
                              false});
        if (!results.details.slack.empty())
            series.push_back({results.details.slack, block.count, [&matrix, &solution, &block](size_t i) {
                                  return slackOf(matrix, block.row(i), solution.values);
                              }});
        if (!syntax.label || series.empty())
            continue;
        if (!instance.isNode())
            std::erase_if(labelled, [&](const auto& entry) { return entry.first == syntax.label.text; });
        labelled.emplace_back(syntax.label.text, std::move(series));
    }
    return labelled;
}

std::vector<std::pair<std::string_view, double>> objectiveTotals(const Results& results, const Instance& node) {
    std::vector<std::pair<std::string_view, double>> totals;
    for (const Statement& objective : node.objectives->entries)
        totals.emplace_back(objective.syntax->label.text,
                            objectiveValue(results.compiled, node, objective, results.solution.values));
    return totals;
}

} // namespace gboml
