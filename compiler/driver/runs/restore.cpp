#include "compiler/driver/fingerprint.h"
#include "compiler/driver/runs/runs.h"
#include "compiler/platform/disk.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

/// Its members throw nlohmann's exceptions where the details are not as `saveRun` writes them.
class RunReader {
public:
    RunReader(const SavedRun& run, bool withArrays)
        : run(run), content(readRunContent(run, withArrays)),
          folder((run.file.parent() / content.details.at("folder").get<std::string>()).normal()) {}

    Settings settings(const char* key) {
        const nlohmann::json& json = content.details.at(key);
        auto folderOf = [&](const nlohmann::json& entry) {
            return (folder / entry.at("folder").get<std::string>()).normal();
        };
        Settings settings;
        for (const nlohmann::json& given : json.at("set"))
            settings.set.push_back({given.at("path"), given.at("value"), folderOf(given), given.at("stored"),
                                    given.at("optional"), given.at("array") ? dataOf(given.at("path")) : nullptr});
        for (const nlohmann::json& dropped : json.at("drop"))
            settings.drop.push_back({dropped.at("path"), dropped.at("stored"), dropped.at("optional")});
        for (const nlohmann::json& added : json.at("additions"))
            settings.additions.push_back({added.at("parent"), added.at("text"), folderOf(added)});
        json.at("limits").get_to(settings.limits);
        auto take = [&]<class T>(const char* name, std::optional<T>& target) {
            if (json.contains(name))
                target = json[name].template get<T>();
        };
        take("horizon", settings.horizon);
        take("lenient", settings.lenient);
        take("per", settings.presentation.per);
        take("start", settings.presentation.start);
        take("stepHours", settings.presentation.stepHours);
        return settings;
    }

    Buffers buffers() const {
        Buffers texts;
        auto add = [&](const Path& path, const nlohmann::json& text) {
            texts.emplace_back(path.isAbsolute() ? path.parent() : folder,
                               std::make_shared<SourceText>(FileId{}, path, text.get<std::string>()));
        };
        add(run.model, content.details.at("text"));
        for (const auto& [path, text] : content.details.at("libraries").items())
            add((folder / path).normal(), text);
        return texts;
    }

    /// In place of every import.
    Settings ownData() {
        Settings data;
        for (const nlohmann::json& parameter : content.details.at("parameters"))
            if (parameter.contains("array"))
                data.set.push_back(
                    {.path = parameter.at("path"), .folder = folder, .series = dataOf(parameter["path"])});
        return data;
    }

    bool matches(OpenModel& model, const Settings& settings, const std::stop_token& stop = {}) const {
        try {
            ModelPtr analysed = model.analyse(settings, stop);
            return analysed->valid() && content.details.at("fingerprint") == fingerprintOf(*analysed);
        } catch (const UsageError&) {
            return false;
        } catch (const Rejected&) {
            return false;
        }
    }

    Solution takeSolution(const Matrix& matrix) {
        std::vector<std::vector<double>>& arrays = content.arrays;
        for (RunArray array : {RunValues, RunDuals, RunReducedCosts, RunAmbiguousDuals}) {
            size_t size = array == RunValues || array == RunReducedCosts ? matrix.columns() : matrix.rows();
            if (arrays[array].size() != size && (!arrays[array].empty() || (array == RunValues && run.objective)))
                failAsDamaged(run);
        }
        Solution solution;
        solution.status = statusNamed(run.status);
        solution.solver = run.solver;
        solution.objective = run.objective;
        solution.values = std::move(arrays[RunValues]);
        solution.duals = std::move(arrays[RunDuals]);
        solution.reducedCosts = std::move(arrays[RunReducedCosts]);
        solution.ambiguousDuals.assign(arrays[RunAmbiguousDuals].begin(), arrays[RunAmbiguousDuals].end());
        solution.notes = run.notes;
        solution.error = run.error;
        solution.seconds = run.seconds;
        solution.integer = content.details.at("integer");
        solution.bound = run.bound;
        solution.gap = run.gap;
        solution.dualsWithIntegersFixed = content.details.at("dualsWithIntegersFixed");
        return solution;
    }

    const SavedRun& run;
    RunContent content;
    Path folder;

private:
    SeriesPtr dataOf(const nlohmann::json& path) {
        if (content.arrays.empty())
            content.arrays = readRunContent(run).arrays;
        for (const nlohmann::json& parameter : content.details.at("parameters"))
            if (parameter.at("path") == path && parameter.at("array").get<size_t>() < content.arrays.size())
                return std::make_shared<Series>(content.arrays[parameter["array"].get<size_t>()]);
        failAsDamaged(run);
    }
};

} // namespace

Status statusNamed(std::string_view name) {
    for (Status status : {Status::Optimal, Status::Feasible, Status::Infeasible, Status::Unbounded,
                          Status::InfeasibleOrUnbounded, Status::Stopped, Status::Cancelled})
        if (statusName(status) == name)
            return status;
    return Status::Error;
}

RestoredRun restoreRun(const SavedRun& run, const std::stop_token& stop) {
    try {
        RunReader reader(run, true);
        OpenModel model(run.model, reader.buffers(), false);
        Settings settings = reader.settings("settings"), used = settings;
        // Data that is still on disk keeps its place in the model's text.
        if (!reader.matches(model, used, stop))
            used.overlay(reader.ownData());
        if (!reader.matches(model, used, stop))
            throw DiskError(fmt::format("the model of run {} no longer compiles as it did with gbomlc {}; the run can "
                                        "still be compared",
                                        quote(run.label()), run.version));
        RestoredRun restored{model.compile(used, stop)};
        if (run.model.isAbsolute())
            restored.model.inputs.add(currentInputsOf(run.model));
        restored.model.settings = std::move(settings);
        restored.model.overrides = reader.settings("overrides");
        restored.model.seconds = reader.content.details.at("compileSeconds");
        restored.solution = reader.takeSolution(restored.model.compiled.matrix);
        return restored;
    } catch (const nlohmann::json::exception&) {
        failAsDamaged(run);
    }
}

bool isOutdated(const SavedRun& run, const Buffers& buffers) {
    try {
        RunReader reader(run, false);
        bool onDisk = run.model.isAbsolute();
        OpenModel model(run.model, onDisk ? buffers : Buffers{reader.buffers().front()}, onDisk);
        return !reader.matches(model, reader.settings("overrides"));
    } catch (const nlohmann::json::exception&) {
        failAsDamaged(run);
    }
}

nlohmann::json describeRuns(const std::vector<SavedRun>& runs, bool withOutdated) {
    nlohmann::json readable = nlohmann::json::array(), unreadable = readable;
    for (const SavedRun& run : runs) {
        try {
            if (!run.fault.empty())
                throw DiskError(run.fault);
            nlohmann::json json = describeRun(run);
            if (withOutdated)
                json["outdated"] = isOutdated(run);
            readable.push_back(std::move(json));
        } catch (const DiskError& error) {
            unreadable.push_back({{"id", run.id}, {"error", error.what()}});
        }
    }
    return {{"runs", readable}, {"unreadable", unreadable}};
}

std::map<std::string, double> lastGoodParameters(const Path& mainFile) {
    std::map<std::string, double> values;
    std::vector<SavedRun> runs =
        mainFile.isAbsolute() && exists(mainFile) ? listRuns(mainFile) : std::vector<SavedRun>();
    auto last = std::find_if(runs.rbegin(), runs.rend(), [](const SavedRun& run) { return run.objective.has_value(); });
    if (last == runs.rend())
        return values;
    try {
        RunContent content = readRunContent(*last, false);
        for (const nlohmann::json& parameter : content.details.at("parameters"))
            if (parameter.contains("value") && parameter["value"].is_number())
                values[parameter.at("path")] = parameter["value"];
    } catch (const std::exception&) {
        values.clear(); // They only help to rank repairs.
    }
    return values;
}

} // namespace gboml
