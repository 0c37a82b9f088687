// No process outlives a submission. What was submitted stands in the folder as batches, written before `sbatch` runs
// and named as their job is, so that any later command can ask Slurm about them, even after a kill in between.

#include "cli/sweep/cluster.h"

#include "cli/console.h"
#include "cli/sweep/slurm.h"
#include "cli/sweep/summary.h"
#include "compiler/platform/process.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <condition_variable>
#include <fmt/core.h>
#include <map>
#include <random>
#include <set>

namespace gboml::sweep {

namespace {

std::string replaced(std::string_view text, char special, std::string_view replacement) {
    std::string result;
    for (char character : text)
        result += character == special ? replacement : std::string_view(&character, 1);
    return result;
}

std::string shellWord(std::string_view text) {
    return '\'' + replaced(text, '\'', "'\\''") + '\'';
}

class ClusterRun {
public:
    ClusterRun(const Study& study, const SweepFolder& folder, const ClusterOptions& options)
        : study(study), folder(folder), options(options) {
        for (size_t i = 0; i < study.fingerprints.size(); ++i)
            positions[study.table.scenarios[i].name] = i;
    }

    /// The queue is read before the records: a task that ends in between is then seen twice rather than not at all.
    void collect() {
        std::map<std::string, Batch> batches;
        std::vector<std::string> names;
        for (Batch& batch : folder.batches()) {
            names.push_back(batch.name);
            batches[names.back()] = std::move(batch);
        }
        queued.clear();
        std::set<std::string> alive;
        std::vector<std::string> outdated;
        std::map<size_t, SlurmTask> ended;
        for (const SlurmTask& task : listSlurmTasks(names)) {
            const Batch& batch = batches[task.jobName];
            if (task.isActive())
                alive.insert(task.jobName);
            auto position = task.index < batch.fingerprints.size()
                                ? positions.find(batch.table.scenarios[task.index].name)
                                : positions.end();
            if (position == positions.end())
                continue;
            bool isCurrent = study.fingerprints[position->second] == batch.fingerprints[task.index];
            if (task.isActive() && isCurrent)
                queued.insert(position->second);
            else if (task.isActive())
                outdated.push_back(task.id);
            else if (isCurrent)
                ended[position->second] = task;
        }
        // These would overwrite the results of what replaces them.
        cancelSlurmTasks(outdated);
        if (!outdated.empty())
            print(stderr, fmt::format("Cancelled {} whose model, data or settings have changed\n",
                                      counted(outdated.size(), "task")));
        for (const std::string& name : names)
            if (!alive.contains(name))
                folder.forgetBatch(name);
        outcomes = study.finishedIn(folder);
        for (const auto& [scenario, task] : ended)
            if (!outcomes[scenario] && !queued.contains(scenario) && reported.insert(task.id).second)
                print(stderr,
                      fmt::format("{} was lost: task {} is {}; see {}\n", quote(study.table.scenarios[scenario].name),
                                  task.id, task.state, folder.pathOf("slurm/" + task.id + ".log")));
    }

    void submitOpen() {
        std::vector<size_t> open = openScenarios(outcomes);
        std::erase_if(open, [&](size_t scenario) { return queued.contains(scenario); });
        for (size_t scenario : open)
            if (const std::optional<Outcome>& failed = outcomes[scenario])
                print(stderr,
                      fmt::format("Trying again {}\n", describeOutcome(study.table.scenarios[scenario], *failed)));
        size_t limit = open.empty() ? 1 : slurmArrayLimit();
        for (size_t first = 0; first < open.size(); first += limit)
            submit(std::span(open).subspan(first, std::min(limit, open.size() - first)));
    }

    void wait(const std::stop_token& stop) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        // Ask less and less often: the controller serves the whole cluster.
        for (double pause = 1; !queued.empty(); pause = std::min(60.0, pause * 1.25)) {
            if (std::condition_variable_any().wait_for(lock, stop, std::chrono::duration<double>(pause),
                                                       [&] { return stop.stop_requested(); }))
                return;
            size_t before = queued.size();
            collect();
            if (queued.size() != before) {
                writeSummary(folder, study.title, study.table, outcomes);
                print(stderr,
                      fmt::format("{} of {} finished, {} in the queue\n",
                                  outcomes.size() - openScenarios(outcomes).size(), outcomes.size(), queued.size()));
            }
        }
    }

    Outcomes outcomes;

private:
    void submit(std::span<const size_t> scenarios) {
        std::random_device random;
        Batch batch{.name = fmt::format("gboml-{:08x}{:04x}", random(), random() & 0xFFFF),
                    .table = {.paths = study.table.paths}};
        for (size_t scenario : scenarios) {
            batch.table.scenarios.push_back(study.table.scenarios[scenario]);
            batch.fingerprints.push_back(study.fingerprints[scenario]);
        }
        folder.storeBatch(batch);

        std::string command = fmt::format("{} sweep --slurm-task {}", shellWord(ownExecutable().string()), batch.name);
        for (const std::string& argument : std::span(options.arguments).subspan(1))
            command += ' ' + shellWord(argument);
        std::string script = fmt::format("slurm/{}.sh", batch.name);
        folder.write(script, fmt::format("#!/bin/sh\nexec {}\n", command));

        std::vector<std::string> arguments = options.sbatchOptions;
        arguments.insert(
            arguments.end(),
            {"--job-name=" + batch.name, "--chdir=" + canonicalPath("."),
             fmt::format("--array=0-{}{}", scenarios.size() - 1, options.jobs ? fmt::format("%{}", *options.jobs) : ""),
             fmt::format("--output={}/%A_%a.log", replaced(canonicalPath(folder.pathOf("slurm")), '%', "%%"))});
        std::string job = submitToSlurm(arguments, canonicalPath(folder.pathOf(script)));
        for (size_t scenario : scenarios) {
            queued.insert(scenario);
            outcomes[scenario].reset();
        }
        print(stderr, fmt::format("Submitted {} as job {}\n", counted(scenarios.size(), "scenario"), job));
    }

    const Study& study;
    const SweepFolder& folder;
    const ClusterOptions& options;
    std::map<std::string, size_t> positions;
    std::set<size_t> queued;
    std::set<std::string> reported;
};

} // namespace

Outcomes solveOnCluster(const Study& study, const SweepFolder& folder, const ClusterOptions& options,
                        const std::stop_token& stop) {
    ClusterRun run(study, folder, options);
    run.collect();
    // What has finished is worth having even if the cluster refuses more.
    writeSummary(folder, study.title, study.table, run.outcomes);
    run.submitOpen();
    if (options.wait)
        run.wait(stop);
    return run.outcomes;
}

ScenarioTable scenarioOfTask(const Batch& batch) {
    const char* number = std::getenv("SLURM_ARRAY_TASK_ID");
    size_t index = number ? std::strtoul(number, nullptr, 10) : SIZE_MAX;
    if (index >= batch.table.scenarios.size())
        throw UsageError("--slurm-task is for the tasks that --slurm submits");
    const Scenario& scenario = batch.table.scenarios[index];
    return {batch.table.paths, {scenario}, scenario.origin};
}

} // namespace gboml::sweep
