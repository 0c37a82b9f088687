#include "compiler/output/views/report.h"

#include "compiler/output/views/page.h"
#include "compiler/output/views/reading.h"
#include "compiler/output/views/results_view.h"
#include "compiler/output/views/sensitivity_view.h"
#include "compiler/output/views/series.h"
#include "compiler/source/messages.h"

#include <algorithm>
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
size_t entriesWithinBudget(const std::vector<size_t>& lengths) {
    size_t entries = floatBudget;
    for (; entries > fewestEntries; entries -= entries / 16) {
        size_t floats = 0;
        for (size_t length : lengths)
            floats += encodedSize(length, strideOf(length, entries));
        if (floats <= floatBudget)
            break;
    }
    return entries;
}

/// What does not fit loses digits before it loses steps, since the hours of a day matter more than a fifth digit.
void addSeries(const ResultsView& view, Json& data) {
    // Most terms of a balance are just a variable, so a repeated series is only the id of the first.
    std::map<Key, size_t> firstWith;
    std::vector<size_t> originals, lengths;
    size_t floats = 0;
    for (size_t id = 0; id < view.seriesCount(); ++id) {
        const auto& values = view.valuesOf(id);
        Key key = values.size();
        for (double value : values)
            key = mix(key, hashNumber(value + 0.0));
        originals.push_back(firstWith.try_emplace(key, id).first->second);
        if (originals[id] == id)
            floats += lengths.emplace_back(values.size());
    }
    bool rounds = floats > floatBudget && floats <= 2 * floatBudget;
    size_t entries = rounds ? floats : entriesWithinBudget(lengths), largestStride = 1;
    Json series = Json::array();
    for (size_t id = 0; id < view.seriesCount(); ++id) {
        if (originals[id] != id) {
            series.push_back(originals[id]);
            continue;
        }
        const auto& values = view.valuesOf(id);
        size_t stride = strideOf(values.size(), entries);
        largestStride = std::max(largestStride, stride);
        bool rounded = rounds && values.size() > fewestEntries && std::ranges::all_of(values, [](double value) {
                           return std::isfinite(static_cast<float>(value));
                       });
        series.push_back(rounded ? encodeRounded(values) : encodeSeries(values, stride));
    }
    data.update({{"stride", largestStride}, {"rounded", rounds}});
    data["series"] = std::move(series);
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
    Json data{{"version", GBOMLC_VERSION}, {"graph", graphView(model, place)}, {"results", view.describe(place)}};
    addSeries(view, data);
    data["results"].update(describeReading(results));
    if (results.sensitivity)
        data["results"]["sensitivity"] = sensitivityView(results.sensitivity(), place);
    data["sources"] = std::move(sources);
    writePage(Page::Report, data, path);
}

} // namespace gboml
