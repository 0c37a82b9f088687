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
    // Every inlay hint repeats this, so it stays short.
    if (!asked.set.empty() || !asked.drop.empty() || !asked.additions.empty())
        changes.emplace_back("overrides");
    return listed(changes, "and");
}

/// Above these many nonzeros a sensitivity would hold up the results for seconds, or a reload for a visible moment.
constexpr size_t rankedWithSolve = 2'500'000, rankedWithRestore = 50'000;

std::shared_ptr<const Sensitivity> rank(const SolveRecord& record, const std::stop_token& stop) {
    try {
        return std::make_shared<Sensitivity>(sensitivityOf(record, record.solution, {hostOf(record), {}, stop}));
    } catch (const Interrupted&) {
        // A solve that was cancelled still gives its best solution.
        return std::make_shared<Sensitivity>();
    } catch (const std::exception& error) {
        return std::make_shared<Sensitivity>(
            Sensitivity{.notes = {std::string("the sensitivities failed: ") + error.what()}});
    }
}

std::shared_ptr<SolveRecord> makeRecord(CompiledModel model, Solution solution, Key key, const std::string& run,
                                        size_t rankedUpTo, const std::stop_token& stop) {
    std::string setup = setupOf(model.overrides);
    auto record = std::make_shared<SolveRecord>(SolveRecord{std::move(model), std::move(solution), key, setup});
    record->run = run;
    if (record->compiled.matrix.nonzeros() <= rankedUpTo || stop.stop_requested())
        record->sensitivity = rank(*record, stop);
    return record;
}

} // namespace

Host hostOf(const CompiledModel& model) {
    return {ownExecutable(), model.folder};
}

std::shared_ptr<SolveRecord> recordOf(CompiledModel model, Solution solution, Key key, const std::string& run,
                                      const std::stop_token& stop) {
    return makeRecord(std::move(model), std::move(solution), key, run, rankedWithSolve, stop);
}

std::shared_ptr<SolveRecord> recordOf(const SavedRun& run, const Buffers& buffers, Key key,
                                      const std::stop_token& stop) {
    auto [model, solution] = restoreRun(run, stop);
    return makeRecord(std::move(model), std::move(solution), isOutdated(run, buffers) ? 0 : key, run.id,
                      rankedWithRestore, stop);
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
        if (restored.ending)
            announce();
    }
}

void KeptRuns::announce() {
    if (session.client.options["notifications"].isTrue())
        session.client.notify("gboml/resultsChanged", [](JsonWriter&) {});
}

void KeptRuns::startRanking(const std::shared_ptr<SolveRecord>& record) {
    std::packaged_task<void(std::stop_token)> work([record, &jobs = session.jobs](const std::stop_token& token) {
        // The main thread alone may touch the record's `sensitivity`.
        jobs.post([weak = std::weak_ptr(record), found = rank(*record, token)](Session& main) {
            if (std::shared_ptr<SolveRecord> shown = weak.lock())
                shown->sensitivity = found;
            main.runs.announce();
        });
    });
    Ranking& ranking = rankings.emplace_back(Ranking{record->compiled.model->main->source->path, work.get_future()});
    ranking.thread = std::jthread(std::move(work));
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
    // Joining one that is still at work would hold up the editor.
    std::erase_if(rankings, [](const Ranking& one) {
        return one.done.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    });
    for (Ranking& ranking : rankings)
        if (ranking.entry == path)
            ranking.thread.request_stop();
    if (!record->sensitivity)
        startRanking(record);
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
