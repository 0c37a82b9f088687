#include "lsp/kept_runs.h"

#include "compiler/platform/disk.h"
#include "compiler/platform/system.h"
#include "compiler/source/messages.h"
#include "lsp/jobs.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

std::string setupOf(const Settings& asked) {
    std::vector<std::string> changes;
    if (asked.horizon)
        changes.push_back(fmt::format("T = {}", *asked.horizon));
    if (!asked.set.empty())
        changes.emplace_back("other parameter values");
    if (!asked.drop.empty())
        changes.emplace_back("parts dropped");
    if (!asked.additions.empty())
        changes.emplace_back("parts added");
    return listed(changes, "and");
}

} // namespace

std::shared_ptr<SolveRecord> recordOf(CompiledModel model, Solution solution, Key key, const std::string& run,
                                      const SolveRequest& request) {
    std::string setup = setupOf(model.overrides);
    auto record = std::make_shared<SolveRecord>(SolveRecord{std::move(model), std::move(solution), key, setup});
    record->run = run;
    try {
        record->sensitivity = sensitivityOf(*record, record->solution, request);
    } catch (const Interrupted&) { // NOLINT(bugprone-empty-catch)
        // A solve that was cancelled still gives its best solution.
    }
    return record;
}

std::shared_ptr<SolveRecord> recordOf(const SavedRun& run, const Buffers& buffers, Key key,
                                      const std::stop_token& stop) {
    auto [model, solution] = restoreRun(run, stop);
    return recordOf(std::move(model), std::move(solution), isOutdated(run, buffers) ? 0 : key, run.id,
                    {{ownExecutable(), run.model.parent()}, {}, stop});
}

KeptRuns::Restored KeptRuns::restore(const Path& entry, const Buffers& buffers, Key key, const std::stop_token& stop) {
    Restored restored;
    try {
        std::vector<SavedRun> runs = listRuns(entry);
        for (auto run = runs.rbegin(); run != runs.rend() && run->fault.empty() && !restored.record; ++run) {
            if (!restored.ending)
                restored.ending = {run->status, run->objective, run->error, run->notes};
            if (run->objective)
                restored.record = recordOf(*run, buffers, key, stop);
        }
    } catch (const Interrupted&) {
        return {};
    } catch (const std::exception& error) {
        restored.fault = error.what();
    }
    return restored;
}

void KeptRuns::startRestoring(FileId entry) {
    const Path& path = session.models.project.files.pathOf(entry);
    auto [task, added] = restoring.try_emplace(path);
    if (!added || !path.isAbsolute() || !exists(path) || !isFolder(runsFolderOf(path.parent())))
        return;
    std::packaged_task<Restored()> work([path, buffers = buffersOf(session),
                                         key = modelKey(*session.models.entry(entry)),
                                         token = stop.get_token()] { return restore(path, buffers, key, token); });
    task->second.outcome = work.get_future();
    task->second.patience = std::chrono::steady_clock::now() + std::chrono::milliseconds(200);
    task->second.thread = std::jthread([&jobs = session.jobs, work = std::move(work)]() mutable {
        work();
        jobs.post([](Session& main) { main.runs.adopt(); });
    });
}

void KeptRuns::adopt() {
    for (auto& [path, task] : restoring) {
        if (!task.outcome.valid() || task.outcome.wait_until(task.patience) != std::future_status::ready)
            continue;
        Restored restored = task.outcome.get();
        // A solve may have been quicker.
        if (restored.ending)
            endings.try_emplace(path, *restored.ending);
        if (!restored.fault.empty() && !session.results.contains(path))
            faults[path] = restored.fault;
        if (restored.record && !session.results.contains(path))
            show(restored.record);
        if (restored.ending && session.client.options["notifications"].isTrue())
            session.client.notify("gboml/runsRestored", [](JsonWriter&) {});
    }
}

std::shared_ptr<const SolveRecord> KeptRuns::awaitRecord(FileId entry) {
    startRestoring(entry);
    const Path& path = session.models.project.files.pathOf(entry);
    if (const std::future<Restored>& outcome = restoring[path].outcome;
        outcome.valid() && !session.results.contains(path))
        outcome.wait();
    adopt();
    auto found = session.results.find(path);
    return found == session.results.end() ? nullptr : found->second;
}

Presentation KeptRuns::presentationOf(FileId entry, const SolveRecord& record) {
    Presentation asked = record.overrides.presentation;
    asked.overlay(session.models.project.settingsOf(entry).settings.presentation);
    return asked;
}

/// Only the two latest solves of a model stay in memory; each may hold hundreds of megabytes.
void KeptRuns::show(const std::shared_ptr<SolveRecord>& record) {
    const Path& path = record->compiled.model->main->source->path;
    std::shared_ptr<const SolveRecord>& slot = session.results[path];
    if (slot)
        std::const_pointer_cast<SolveRecord>(slot)->previous.reset();
    record->previous = slot;
    slot = record;
    faults.erase(path);
    session.refreshViews();
}

const nlohmann::json& KeptRuns::listOf(const Path& entry) {
    auto& [stamp, list] = lists[entry];
    uint64_t now = entry.isAbsolute() && exists(entry) ? diskStamp(runsFolderOf(entry.parent())) : 0;
    if (std::exchange(stamp, now) != now || list.is_null())
        list = describeRuns(now == 0 ? std::vector<SavedRun>() : listRuns(entry), false);
    return list;
}

} // namespace gboml
