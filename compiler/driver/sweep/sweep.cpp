#include "compiler/driver/sweep/sweep.h"

#include "compiler/driver/runs/store.h"
#include "compiler/driver/sweep/grid.h"
#include "compiler/driver/sweep/local.h"
#include "compiler/driver/sweep/summary.h"
#include "compiler/driver/sweep/table.h"
#include "compiler/output/views/page.h"
#include "compiler/platform/disk.h"
#include "compiler/platform/lock.h"
#include "compiler/platform/system.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>
#include <set>

namespace gboml::sweep {

namespace {

void refuseReplacingInputs(OpenModel& model, const ScenarioTable& table, const Path& folder) {
    if (isSameFile(table.file, folder / "summary.csv"))
        throw UsageError("the summary would replace the table " + quote(table.file.native()) +
                         "; choose another folder");
    InputFiles inputs = model.inputs();
    if (!table.file.empty())
        inputs.add(table.file);
    std::set<std::string> seen;
    for (const std::string& file : SweepFolder::filesFor(table)) {
        inputs.refuseReplacing(folder / file);
        if ((onWindows || onMac) && !seen.insert(lowered(file)).second)
            throw UsageError("two scenarios differ only in letter case, and would share " + quote(file));
    }
}

} // namespace

size_t SweepReport::pending() const {
    return std::ranges::count_if(results, [](const auto& result) { return !result; });
}

bool SweepReport::anyFailed() const {
    return std::ranges::any_of(results, [](const auto& result) { return result && !result->objective; });
}

void writeSweepReport(JsonWriter& json, const SweepReport& report) {
    json.member("summary", report.summary.native()).member("horizon", report.horizon).key("overrides").beginArray();
    for (const std::string& phrase : report.overrides)
        json.value(phrase);
    json.endArray().key("scenarios").beginArray();
    for (size_t i = 0; i < report.results.size(); ++i) {
        const ScenarioResult& result = orPending(report.results[i]);
        json.beginObject().member("scenario", report.table.scenarios[i].name).member("status", result.status);
        json.member("objective", result.objective);
        if (result.integer)
            json.member("bound", result.bound).member("gap", result.gap);
        if (result.amount)
            json.key("perUnit")
                .beginObject()
                .member("path", report.per ? report.per->path : "")
                .member("amount", result.amount)
                .member("cost", result.costPerUnit)
                .endObject();
        if (!result.message.empty())
            json.member("message", result.message);
        json.endObject();
    }
    json.endArray();
}

ScenarioTable scenariosOf(const Path& file, std::span<const std::string> grids) {
    if (file.empty() && grids.empty())
        throw UsageError("`sweep` needs --scenarios TABLE.csv or --grid PATH=VALUES");
    return multiplied(file.empty() ? ScenarioTable() : readScenarioTable(file), grids);
}

ScenarioTable multiplied(ScenarioTable table, std::span<const std::string> grids) {
    for (const std::string& grid : grids)
        multiplyByGrid(table, grid);
    return table;
}

Path usualFolderFor(OpenModel& model, const Path& mainFile, const ScenarioTable& table) {
    std::string subject = table.file.empty() ? table.paths.at(0) : std::string(table.file.stem());
    std::string name = fmt::format("{}-{}", mainFile.stem(), subject.substr(0, 80));
    std::ranges::replace_if(
        name, [](unsigned char c) { return !std::isalnum(c) && c != '_' && c != '.'; }, '-');
    return createOwnFolder(model.folder(), "sweeps", model.inputs()) / name;
}

SweepReport runSweep(OpenModel& model, ScenarioTable table, const SweepRequest& request, const std::stop_token& stop) {
    if (!table.file.empty())
        matchLetterCase(table, *model.analyse(request.plan.overrides));
    SweepPlan plan(model, request.plan, std::move(table));
    if (request.warnings)
        request.warnings(plan.warnings);
    if (!hasPages())
        plan.tell(fmt::format("note: there will be no summary.html: {}", noPagesAdvice));
    refuseReplacingInputs(model, plan.table, request.folder);

    SweepFolder folder(request.folder);
    FileLock lock(folder.pathOf("state/lock"));
    if (lock.taken())
        throw UsageError(fmt::format("another sweep is at work in {}", quote(request.folder.native())));
    ScenarioResults results;
    if (request.cluster) {
        results = solveOnCluster(plan, folder, *request.cluster, request.jobs, stop);
    } else {
        results = plan.finishedIn(folder);
        solveLocally(plan, folder, results, {request.jobs.value_or(1), plan.settings.threads.value_or(0)}, stop);
    }
    writeSummary(folder, plan, results);
    SweepReport report{plan.table,   std::move(results),  plan.warnings, folder.pathOf("summary.csv"),
                       plan.horizon, plan.writtenHorizon, plan.overrides};
    for (const std::optional<PerFlow>& flow : plan.flows)
        report.per = flow ? flow : report.per;
    return report;
}

bool runClusterTask(OpenModel& model, const std::string& batch, const SweepRequest& request,
                    const std::stop_token& stop) {
    SweepFolder folder(request.folder);
    PlanOptions options = request.plan;
    options.keepInterrupted = true;
    SweepPlan plan(model, options, scenarioOfTask(folder.batch(batch)));
    Solver solver;
    std::optional<ScenarioResult> result = plan.solve(0, solver, plan.settings.threads.value_or(0), folder, stop);
    if (result)
        plan.tell(describeResult(plan.table.scenarios[0], *result));
    return result && result->objective;
}

} // namespace gboml::sweep
