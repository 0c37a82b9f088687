#include "compiler/driver/fingerprint.h"
#include "compiler/driver/runs/numbers.h"
#include "compiler/driver/runs/runs.h"
#include "compiler/output/results/per_unit.h"
#include "compiler/output/results/setup.h"
#include "compiler/output/results/statistics.h"
#include "compiler/output/views/reading.h"
#include "compiler/output/views/results_view.h"
#include "compiler/platform/disk.h"
#include "compiler/platform/system.h"
#include "compiler/sema/remarks.h"
#include "compiler/source/messages.h"

#include <chrono>
#include <fmt/core.h>
#include <mutex>
#include <numeric>

namespace gboml {

namespace {

/// Paths start at the model's folder, so that a project can move.
nlohmann::json storedSettings(const Settings& settings, const Path& folder) {
    nlohmann::json set = nlohmann::json::array(), drop = set, additions = set;
    for (const Assignment& given : settings.set)
        set.push_back({{"path", given.path},
                       {"value", given.value},
                       {"folder", given.folder.relativeTo(folder).text()},
                       {"stored", given.stored},
                       {"optional", given.optional},
                       {"array", given.series != nullptr}});
    for (const Drop& dropped : settings.drop)
        drop.push_back({{"path", dropped.path}, {"stored", dropped.stored}, {"optional", dropped.optional}});
    for (const Addition& added : settings.additions)
        additions.push_back(
            {{"parent", added.parent}, {"text", added.text}, {"folder", added.folder.relativeTo(folder).text()}});
    nlohmann::json json{{"set", set},
                        {"drop", drop},
                        {"additions", additions},
                        {"limits", settings.limits},
                        {"solverOptions", settings.solverOptions}};
    auto put = [&](const char* key, const auto& value) {
        if (value)
            json[key] = *value;
    };
    put("horizon", settings.horizon);
    put("lenient", settings.lenient);
    put("timeLimit", settings.timeLimit);
    put("gap", settings.gap);
    put("per", settings.presentation.per);
    put("start", settings.presentation.start);
    put("stepHours", settings.presentation.stepHours);
    return json;
}

nlohmann::json storedSources(const Model& model, const Path& folder) {
    nlohmann::json sources = nlohmann::json::object();
    for (const auto& [id, file] : model.files)
        if (const Path& path = file->source->path; path.isAbsolute() && file != model.main)
            sources[path.relativeTo(folder).text()] = file->source->text;
    return sources;
}

/// Imported series go to `numbers` too: without them a run could not be shown once its data has changed.
nlohmann::json storedParameters(const Model& model, std::string& numbers) {
    nlohmann::json parameters = nlohmann::json::array();
    std::map<Key, size_t> arrays;
    for (const Instance& instance : model.instances)
        for (const Parameter& parameter : instance.parameters->entries) {
            nlohmann::json entry{
                {"path", fmt::format("{}.{}", instance.path(), parameter.name.text)},
                {"hash", fmt::format("{:016x}", parameter.value.key())},
                {"definition", hashBytes(parameter.definition.section->textOf(parameter.definition.span))}};
            std::span<const double> entries = parameter.value.entries();
            if (parameter.value.kind == Value::Scalar)
                entry["value"] = parameter.value.scalar;
            else
                entry.update({{"length", entries.size()},
                              {"mean", std::accumulate(entries.begin(), entries.end(), 0.0) / entries.size()}});
            if (parameter.syntax->data) {
                auto [known, added] = arrays.try_emplace(parameter.value.key(), RunData + arrays.size());
                if (added)
                    packNumbers(numbers, entries);
                entry.update({{"file", parameter.syntax->data.text}, {"array", known->second}});
            }
            parameters.push_back(std::move(entry));
        }
    return parameters;
}

nlohmann::json storedFigures(const CompiledModel& model, const Solution& solution) {
    nlohmann::json costs = nlohmann::json::array(), scalars = costs, series = costs;
    if (solution.objective) {
        for (const ResultFigure& cost : costFigures(model.compiled, solution))
            costs.push_back({{"path", cost.path}, {"value", cost.value}});
        for (const ResultFigure& scalar : scalarFigures(model.compiled, solution))
            scalars.push_back({{"path", scalar.path}, {"value", scalar.value}, {"unit", scalar.unit}});
        for (const SeriesStatistics& one : seriesStatistics(model.compiled, solution.values))
            series.push_back({{"path", one.path},
                              {"value", one.total},
                              {"peak", one.peak},
                              {"unit", one.unit},
                              {"first", size_t{one.first}},
                              {"size", one.size}});
    }
    nlohmann::json json{{"costs", costs}, {"scalars", scalars}, {"series", series}};
    if (std::optional<PerUnit> per = perUnitOf(model.compiled, solution, model.settings.presentation); per && per->cost)
        json["perUnit"] =
            shortNumber(*per->cost * per->usualScale) + ' ' + describePerFlow(*per)["unit"].get<std::string>();
    return json;
}

/// Later than any before it in this process, so that quick solves keep their order.
int64_t timeOfRun() {
    static std::mutex mutex;
    static int64_t last = 0;
    std::scoped_lock lock(mutex);
    auto now = std::chrono::system_clock::now().time_since_epoch();
    return last = std::max<int64_t>(last + 1, std::chrono::duration_cast<std::chrono::milliseconds>(now).count());
}

} // namespace

void requireSavable(const CompiledModel& model, const std::string& name) {
    requireRunName(name);
    try {
        AtomicFile trial(createRunsFolder(model.folder, model.inputs) / "trial");
    } catch (const DiskError& error) {
        throw UsageError(fmt::format("{}; the variable GBOMLC_RUNS can name another folder for runs", error.what()));
    }
}

SavedRun saveRun(const CompiledModel& model, const Solution& solution, const std::string& name) {
    const Model& analysed = *model.compiled.model;
    Path folder = createRunsFolder(model.folder, model.inputs);
    SavedRun run{.name = name,
                 .model = analysed.main->source->path,
                 .time = timeOfRun(),
                 .version = GBOMLC_VERSION,
                 .status = std::string(statusName(solution.status)),
                 .objective = solution.objective,
                 .bound = solution.bound,
                 .gap = solution.gap,
                 .solver = solution.solver,
                 .seconds = solution.seconds,
                 .horizon = analysed.horizon.value_or(0),
                 .overrides = describeOverrides(model.settings),
                 .notes = solution.notes,
                 .error = solution.error};
    while (run.id.empty() || exists(run.file)) {
        run.id = fmt::format("{:08x}", hashBytes(uniqueName()) >> 32);
        run.file = folder / (run.id + ".run");
    }
    model.inputs.refuseReplacing(run.file);

    std::string numbers;
    for (const std::vector<double>* array : {&solution.values, &solution.duals, &solution.reducedCosts})
        packNumbers(numbers, *array);
    packNumbers(numbers, std::vector<double>(solution.ambiguousDuals.begin(), solution.ambiguousDuals.end()));
    nlohmann::json details = storedFigures(model, solution);
    details["parameters"] = storedParameters(analysed, numbers);
    details.update({{"folder", model.folder.relativeTo(folder).text()},
                    {"text", analysed.main->source->text},
                    {"libraries", storedSources(analysed, model.folder)},
                    {"settings", storedSettings(model.settings, model.folder)},
                    {"overrides", storedSettings(model.overrides, model.folder)},
                    {"fingerprint", fingerprintOf(analysed)},
                    {"remarks", shortDataRemarks(analysed)},
                    {"compileSeconds", model.seconds},
                    {"integer", solution.integer},
                    {"dualsWithIntegersFixed", solution.dualsWithIntegersFixed}});
    writeRunFile(run, details, numbers);
    pruneRuns(run, model.settings);
    return run;
}

} // namespace gboml
