#include "compiler/driver/runs/runs.h"
#include "compiler/driver/runs/compare.h"
#include "compiler/driver/runs/runs_text.h"
#include "compiler/output/results/summary.h"
#include "python/native/call.h"

namespace gboml::python {

namespace {

SavedRun runAt(const Call& call, const char* key, bool readable = true) {
    const nlohmann::json& run = call.arguments.at(key);
    return findRun(Path(run.at("place").get<std::string>()), run.at("label"), readable);
}

void writeTree(Call& call, const char* key, const nlohmann::json& tree) {
    call.json.key(key).raw(tree.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

} // namespace

void checkSaving(Call& call) {
    requireSavable(*call.subjects.compiled, call.text("name"));
}

void saveResult(Call& call) {
    checkSaving(call);
    call.json.member("id", saveRun(*call.subjects.compiled, solutionOf(call), call.text("name")).id);
}

void listSavedRuns(Call& call) {
    writeTree(call, "list", describeRuns(listRuns(call.path("place")), true));
}

void loadRun(Call& call) {
    SavedRun run = runAt(call, "run");
    auto [model, solution] = restoreRun(run);
    call.reply.compiled = std::make_shared<const CompiledModel>(std::move(model));
    if (isOutdated(run))
        solution.notes.insert(solution.notes.begin(), "the model has changed since this run");
    writeSolution(call, *call.reply.compiled, solution);
    writeDiagnostics(call.json, call.reply.compiled->diagnostics());
    call.json.member("id", run.id).member("model", run.model.name());
}

void removeSavedRun(Call& call) {
    removeRun(runAt(call, "run", false));
}

void compareSavedRuns(Call& call) {
    nlohmann::json comparison = compareRuns(runAt(call, "first"), runAt(call, "second"));
    call.json.member("text", comparisonText(comparison));
    writeTree(call, "comparison", comparison);
}

} // namespace gboml::python
