#pragma once

#include "compiler/explain/sensitivity.h"
#include "compiler/project/settings.h"
#include "compiler/solve/solver.h"

namespace gboml {

/// The names under which details go into a result file; an empty name leaves that detail out.
struct DetailNames {
    std::string dual;
    std::string slack;
    std::string reducedCost;

    static DetailNames usual() { return {"dual", "slack", "reduced_cost"}; }
};

/// A solution with values, in the layouts of the Python compiler. The writers throw DiskError.
struct Results {
    const Compiled& compiled;
    const Solution& solution;
    DetailNames details;
    std::vector<std::string> overrides;
    Presentation presentation;
    std::function<Sensitivity()> sensitivity; ///< Optional. Only a report asks for it.
};

enum class CsvLayout : uint8_t { Rows, Columns, Tidy };

void writeResultJson(const Results& results, const Path& path);
void writeResultCsv(const Results& results, CsvLayout layout, const Path& path);

/// Whether `writeResultFile` knows this extension.
bool isResultPath(const Path& path);
/// Chooses the format by the extension.
void writeResultFile(const Results& results, const Path& path, CsvLayout layout = CsvLayout::Rows);

/// Whether other prices would prove the same optimum, in some of these rows.
bool hasAmbiguousDuals(const Solution& solution, const RowBlock& rows);

/// `optimal`, `sub-optimal stopped` and so on.
std::string_view legacyStatusName(const Solution& solution);

/// A series of a result file, computed entry by entry so that nothing is copied.
struct ResultSeries {
    std::string name;
    size_t size = 0;
    std::function<double(size_t)> at;
    bool asFloat = true;
};

ResultSeries parameterSeries(const Parameter& parameter);
/// `values`, then the details that were asked for.
std::vector<ResultSeries> variableSeries(const Results& results, const Instance& node, const Variable& variable);
/// The details of each labelled constraint, by label.
std::vector<std::pair<std::string_view, std::vector<ResultSeries>>> constraintSeries(const Results& results,
                                                                                     const Instance& instance);
/// Each objective's label and total; those without variables come last.
std::vector<std::pair<std::string_view, double>> objectiveTotals(const Results& results, const Instance& node);

} // namespace gboml
