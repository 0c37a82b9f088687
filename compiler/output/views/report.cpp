#include "compiler/output/views/report.h"

#include "compiler/output/views/page.h"
#include "compiler/output/views/reading.h"
#include "compiler/output/views/results_view.h"
#include "compiler/output/views/sensitivity_view.h"
#include "compiler/output/views/series.h"
#include "compiler/source/messages.h"

#include <nlohmann/json.hpp>

namespace gboml {

namespace {

using Json = nlohmann::json;

/// In base64 these floats take 7.5 MB, which with the page itself stays below the 10 MB that mail servers accept.
constexpr size_t floatBudget = 1'400'000;
/// Fewer entries than a chart has pixels would spoil it, whatever the size.
constexpr size_t fewestEntries = 400;

size_t strideOf(size_t length, size_t entries) {
    size_t stride = strideFor(length, entries);
    return encodedSize(length, stride) < length ? stride : 1;
}

/// The most entries that each series may keep, for all of them to fit the budget.
size_t entriesWithinBudget(const ResultsView& view) {
    size_t entries = floatBudget;
    for (; entries > fewestEntries; entries -= entries / 16) {
        size_t floats = 0;
        for (size_t series = 0; series < view.seriesCount(); ++series)
            floats += encodedSize(view.lengthOf(series), strideOf(view.lengthOf(series), entries));
        if (floats <= floatBudget)
            break;
    }
    return entries;
}

} // namespace

bool isReportPath(const Path& path) {
    return path.extension() == ".html";
}

void writeReport(const Results& results, const Path& path) {
    const Model& model = *results.compiled.model;
    Path folder = model.main->source->path.parent();
    Json sources = Json::object();
    // Relative names keep the author's folders out of a file that is passed on.
    auto place = [&](const Location& location) {
        const Path& file = location.source->path;
        std::string name = file.isAbsolute()                 ? file.relativeTo(folder).text()
                           : file.text().starts_with("<set") ? "settings"
                                                             : file.text();
        if (!sources.contains(name))
            sources[name] = location.source->text;
        Position position = location.source->positionOf(location.span.begin);
        return Json{{"file", name}, {"line", position.line + 1}, {"column", position.column + 1}};
    };

    ResultsView view(results.compiled, results.solution);
    size_t entries = entriesWithinBudget(view);
    size_t largestStride = 1;
    Json series = Json::array();
    for (size_t id = 0; id < view.seriesCount(); ++id) {
        size_t stride = strideOf(view.lengthOf(id), entries);
        largestStride = std::max(largestStride, stride);
        series.push_back(encodeSeries(view.valuesOf(id), stride));
    }

    Json data{{"version", GBOMLC_VERSION},
              {"graph", graphView(model, place)},
              {"results", view.describe(place)},
              {"stride", largestStride}};
    data["results"].update(describeReading(results));
    if (results.sensitivity)
        data["results"]["sensitivity"] = sensitivityView(results.sensitivity(), place);
    data["series"] = std::move(series);
    data["sources"] = std::move(sources);
    writePage(Page::Report, data, path);
}

} // namespace gboml
