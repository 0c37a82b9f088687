#include "compiler/driver/runs/runs.h"
#include "cli/console.h"
#include "cli/solution.h"
#include "compiler/driver/runs/compare.h"
#include "compiler/driver/runs/runs_text.h"
#include "compiler/driver/solving.h"
#include "compiler/driver/writing.h"
#include "compiler/source/messages.h"

namespace gboml {

namespace {

Path runsPlaceOf(const Invocation& invocation) {
    return invocation.files.empty() ? Path::current() : invocation.files[0];
}

void printMembers(const nlohmann::json& object) {
    printJson({}, [&](JsonWriter& json) {
        for (const auto& [key, value] : object.items())
            json.key(key).raw(value.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
    });
}

int showRun(const Invocation& invocation) {
    for (const Path& path : invocation.outputs)
        requireWritable(path, OutputKind::Results);
    SavedRun run = findRun(runsPlaceOf(invocation), invocation.runs.shown);
    auto [model, solution] = restoreRun(run);
    model.settings.presentation.overlay(invocation.settings.presentation);
    checkPerFlow(*model.compiled.model, model.settings, invocation.settings);
    if (isOutdated(run))
        solution.notes.insert(solution.notes.begin(), "the model has changed since this run");
    printSolve(invocation, model, solution);
    return finishSolve(invocation, model, solution, run.id);
}

} // namespace

int runRuns(const Invocation& invocation) {
    const RunFlags& flags = invocation.runs;
    Path place = runsPlaceOf(invocation);
    if (flags.shown.empty() && !invocation.outputs.empty())
        throw UsageError("-o goes with --show RUN");
    for (const auto& [run, name] : flags.names)
        nameRun(findRun(place, run), name);
    for (const std::string& run : flags.removed)
        removeRun(findRun(place, run, false));
    if (!flags.shown.empty())
        return showRun(invocation);
    nlohmann::json list = describeRuns(listRuns(place), true);
    if (invocation.json)
        printMembers(list);
    else
        print(stdout, runsText(list));
    return Done;
}

int runCompare(const Invocation& invocation) {
    SavedRun first = findRun(runsPlaceOf(invocation), invocation.runs.first);
    SavedRun second = findRun(runsPlaceOf(invocation), invocation.runs.second);
    nlohmann::json comparison = compareRuns(first, second);
    for (const Path& path : invocation.outputs) {
        exportComparison(first, second, path);
        print(stderr, "Wrote " + path.native() + "\n");
    }
    if (invocation.json)
        printMembers(comparison);
    else
        print(stdout, comparisonText(comparison));
    return Done;
}

} // namespace gboml
