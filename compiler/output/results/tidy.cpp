#include "compiler/output/results/tidy.h"

#include "compiler/output/results/statistics.h"
#include "compiler/platform/disk.h"
#include "compiler/project/dates.h"
#include "compiler/source/csv.h"

#include <fmt/core.h>

namespace gboml {

namespace {

class TidyGatherer {
public:
    explicit TidyGatherer(const Results& results) : results(results) {}

    void gather(const Instance& instance) {
        element = instance.path();
        for (const Variable& variable : instance.variables->entries) {
            std::vector<ResultSeries> series = variableSeries(results, instance, variable);
            add(variable.name.text, "variable", unitText(instance, variable), series[0], variable.isVector());
            if (series.size() > 1)
                add(variable.name.text, "reduced_cost", "", series[1], variable.isVector());
        }
        for (const Parameter& parameter : instance.parameters->entries)
            add(parameter.name.text, "parameter", unitText(instance, parameter), parameterSeries(parameter),
                parameter.value.kind == Value::Vector);
        // As they enter the minimised total, so that they add up to it.
        for (const Statement& objective : instance.objectives->entries) {
            double cost = (objective.syntax->maximise ? -1 : 1) *
                          objectiveValue(results.compiled, instance, objective, results.solution.values);
            std::string_view label = objective.syntax->label.text;
            add(label.empty() ? fmt::format("objective_{}", instance.objectives->idOf(objective) + 1) : label, "cost",
                "", {"", 1, [cost](size_t) { return cost; }}, false);
        }
        for (const RowBlock& rows : results.compiled.rowsOf(instance))
            addDetails(instance, rows);
    }

    std::vector<TidySeries> all;

private:
    void add(std::string_view name, std::string kind, std::string unit, const ResultSeries& series, bool isVector) {
        bool spansHorizon = static_cast<int64_t>(series.size) >= results.compiled.model->horizon.value_or(0);
        all.push_back({element,
                       std::string(name),
                       std::move(kind),
                       std::move(unit),
                       series.size,
                       series.at,
                       {},
                       isVector && spansHorizon && results.presentation.start});
        if (isVector)
            all.back().index = [](size_t i) { return static_cast<int64_t>(i); };
    }

    /// A balance's price matters even if nobody gave it a label.
    void addDetails(const Instance& instance, const RowBlock& rows) {
        const Statement& statement = *rows.statement;
        if (rows.count == 0 || (!statement.syntax->label && instance.isNode()))
            return;
        std::string name = statement.syntax->label
                               ? std::string(statement.syntax->label.text)
                               : fmt::format("constraint_{}", instance.constraints->idOf(statement) + 1);
        auto addRows = [&](std::string kind, const std::function<double(RowId)>& value) {
            all.push_back({element,
                           name,
                           std::move(kind),
                           "",
                           rows.count,
                           [&rows, value](size_t i) { return value(rows.row(i)); },
                           {},
                           statement.indexName() == "t" && results.presentation.start});
            if (!statement.indexName().empty())
                all.back().index = [&rows](size_t i) { return rows.indices[static_cast<int64_t>(i)]; };
        };
        const Solution& solution = results.solution;
        if (!results.details.dual.empty() && !solution.duals.empty()) {
            addRows("dual", [&solution](RowId row) { return solution.duals[row]; });
            if (hasAmbiguousDuals(solution, rows))
                addRows("dual_not_unique", [&solution](RowId row) { return solution.ambiguousDuals[row] ? 1 : 0; });
        }
        if (!results.details.slack.empty())
            addRows("slack", [&solution, &matrix = results.compiled.matrix](RowId row) {
                return slackOf(matrix, row, solution.values);
            });
    }

    const Results& results;
    std::string element;
};

} // namespace

std::vector<TidySeries> tidySeries(const Results& results) {
    TidyGatherer gatherer(results);
    for (const Instance& instance : results.compiled.model->instances)
        gatherer.gather(instance);
    return std::move(gatherer.all);
}

int64_t timeOfStep(const Presentation& presentation, int64_t step) {
    constexpr double farthest = 2e11; // Six thousand years.
    double seconds = static_cast<double>(step) * presentation.stepHours.value_or(1) * 3600;
    return presentation.start.value_or(0) + std::llround(std::clamp(seconds, -farthest, farthest));
}

void writeTidyCsv(const Results& results, const Path& path) {
    bool dated = results.presentation.start.has_value();
    AtomicFile file(path);
    file.write(dated ? "element,name,kind,unit,index,time,value\r\n" : "element,name,kind,unit,index,value\r\n");
    std::string line;
    for (const TidySeries& series : tidySeries(results)) {
        std::string head = fmt::format("{},{},{},{},", series.element, series.name, series.kind, textCell(series.unit));
        for (size_t i = 0; i < series.size; ++i) {
            line = head;
            if (series.index)
                line += std::to_string(series.index(i));
            if (dated)
                line += ',' + (series.timed ? formatDate(timeOfStep(results.presentation, series.index(i))) : "");
            appendNumber(line += ',', series.value(i) + 0.0, true);
            file.write(line += "\r\n");
        }
    }
    file.commit();
}

} // namespace gboml
