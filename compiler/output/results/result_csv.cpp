#include "compiler/output/json_writer.h"
#include "compiler/output/results/results.h"
#include "compiler/platform/disk.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

/// Names are identifiers joined by dots, so no cell needs quoting and none can pass for a formula.
void gather(const Results& results, const Instance& instance, std::vector<ResultSeries>& all) {
    std::string path = instance.path();
    auto add = [&](std::string_view name, ResultSeries series) {
        series.name = fmt::format("{}.{}", path, name);
        all.push_back(std::move(series));
    };
    for (const Variable& variable : instance.variables->entries)
        add(variable.name.text, variableSeries(results, instance, variable).front());
    for (const Parameter& parameter : instance.parameters->entries)
        add(parameter.name.text, parameterSeries(parameter));
    for (const auto& objective : objectiveTotals(results, instance))
        add(objective.first.empty() ? "unnamed_objective" : objective.first,
            {"", 1, [total = objective.second](size_t) { return total; }});
    for (const auto& [label, details] : constraintSeries(results, instance))
        for (const ResultSeries& detail : details)
            add(fmt::format("{}.{}", label, detail.name), detail);
    for (bool nodes : {true, false})
        for (const Instance* child : instance.children)
            if (child->isNode() == nodes)
                gather(results, *child, all);
}

} // namespace

void writeResultCsv(const Results& results, CsvLayout layout, const Path& path) {
    std::vector<ResultSeries> all;
    gather(results, results.compiled.model->root(), all);
    AtomicFile file(path);
    std::string cell;
    // Position 0 is the name.
    auto write = [&](const ResultSeries& series, size_t position, bool last) {
        cell = position == 0 ? std::string_view(series.name) : "";
        if (position > 0 && position <= series.size)
            appendNumber(cell, series.at(position - 1), series.asFloat);
        file.write(cell += last ? "\r\n" : ",");
    };
    size_t longest = 0;
    for (const ResultSeries& series : all) {
        longest = std::max(longest, series.size);
        for (size_t position = 0; layout == CsvLayout::Rows && position <= series.size; position++)
            write(series, position, position == series.size);
    }
    for (size_t position = 0; layout == CsvLayout::Columns && position <= longest; position++)
        for (const ResultSeries& series : all)
            write(series, position, &series == &all.back());
    file.commit();
}

} // namespace gboml
