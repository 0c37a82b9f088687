// No process outlives a submission. What was submitted stands in the folder as batches, written before `sbatch` runs
// and named as their job is, so that any later command can ask Slurm about them, even after a kill in between.

#include "compiler/driver/sweep/cluster.h"

#include "compiler/driver/sweep/slurm.h"
#include "compiler/driver/sweep/summary.h"
#include "compiler/platform/disk.h"
#include "compiler/platform/system.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <condition_variable>
#include <fmt/core.h>
#include <map>
#include <set>
#include <utility>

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

/// With `--export=NONE`, a task would lack the variables that lead to solvers and their licences.
std::string solverEnvironment() {
    std::string lines;
    for (const char* name : {"PATH", "LD_LIBRARY_PATH", "CONDA_PREFIX", "PYTHONPATH", "GBOMLC_HIGHS", "GBOMLC_GUROBI",
                             "GBOMLC_CPLEX", "GBOMLC_XPRESS", "HIGHS_HOME", "GUROBI_HOME", "GRB_LICENSE_FILE",
                             "CPLEX_STUDIO_BINARIES", "CPLEX_STUDIO_DIR", "CPLEX_HOME", "XPRESSDIR", "XPAUTH_PATH"})
        if (std::string value = environmentVariable(name); !value.empty())
            lines += fmt::format("export {}={}\n", name, shellWord(value));
    return lines;
}

class ClusterRun {
public:
    ClusterRun(const SweepPlan& plan, const SweepFolder& folder, const ClusterOptions& options, std::optional<int> jobs)
        : plan(plan), folder(folder), options(options), jobs(jobs) {
        for (size_t i = 0; i < plan.fingerprints.size(); ++i)
            positions[plan.table.scenarios[i].name] = i;
    }

    /// The queue is read before the records: a task that ends in between is then seen twice rather than not at all.
    void collect() {
        std::map<std::string, Batch> batches;
        std::map<std::string, std::vector<std::string>> namesByClusters;
        for (const Batch& batch : folder.batches()) {
            namesByClusters[batch.clusters].push_back(batch.name);
            batches[batch.name] = batch;
        }
        std::vector<SlurmTask> tasks;
        for (const auto& [clusters, names] : namesByClusters)
            std::ranges::move(listSlurmTasks(names, clusters), std::back_inserter(tasks));
        queued.clear();
        std::set<std::string> alive;
        std::map<std::string, std::vector<std::string>> outdated; // By cluster.
        std::map<size_t, SlurmTask> ended;
        for (const SlurmTask& task : tasks) {
            const Batch& batch = batches[task.jobName];
            if (task.isActive())
                alive.insert(task.jobName);
            auto position = task.index < batch.fingerprints.size()
                                ? positions.find(batch.table.scenarios[task.index].name)
                                : positions.end();
            if (position == positions.end())
                continue;
            bool isCurrent = plan.fingerprints[position->second] == batch.fingerprints[task.index];
            if (task.isActive() && isCurrent)
                queued.insert(position->second);
            else if (task.isActive())
                outdated[task.cluster].push_back(task.id);
            else if (isCurrent)
                ended[position->second] = task;
        }
        // These would overwrite the results of what replaces them.
        for (const auto& [cluster, ids] : outdated) {
            cancelSlurmTasks(ids, cluster);
            plan.tell(
                fmt::format("Cancelled {} whose model, data or settings have changed", counted(ids.size(), "task")));
        }
        for (const auto& [name, batch] : batches)
            if (!alive.contains(name))
                folder.forgetBatch(name);
        results = plan.finishedIn(folder);
        for (const auto& [scenario, task] : ended)
            if (!results[scenario] && !queued.contains(scenario) && reported.insert(task.id).second)
                plan.tell(fmt::format("{} was lost: task {} is {}; see {}", quote(plan.table.scenarios[scenario].name),
                                      task.id, task.state, folder.pathOf("slurm/" + task.id + ".log").native()));
    }

    void submitOpen() {
        backlog = openScenarios(results);
        std::erase_if(backlog, [&](size_t scenario) { return queued.contains(scenario); });
        for (size_t scenario : backlog)
            if (const std::optional<ScenarioResult>& failed = results[scenario])
                plan.tell("Trying again " + describeResult(plan.table.scenarios[scenario], *failed));
        submitBacklog();
        if (!backlog.empty())
            plan.tell(fmt::format("The queue has no room for {} (MaxSubmitJobs); {}",
                                  counted(backlog.size(), "more scenario"),
                                  options.wait ? "they follow as others finish" : "run the same command again later"));
    }

    void wait(const std::stop_token& stop) {
        // With pauses that grow to a minute, this is a quarter of an hour or more without an answer.
        constexpr int mostFailures = 30;
        std::mutex mutex;
        std::unique_lock lock(mutex);
        int failures = 0;
        // Ask less and less often: the controller serves the whole cluster.
        for (double pause = 1; !queued.empty() || !backlog.empty(); pause = std::min(60.0, pause * 1.25)) {
            if (std::condition_variable_any().wait_for(lock, stop, std::chrono::duration<double>(pause),
                                                       [&] { return stop.stop_requested(); }))
                return;
            try {
                poll();
                failures = 0;
            } catch (const SlurmError& error) {
                if (++failures == mostFailures)
                    throw;
                plan.tell(fmt::format("note: {}; trying again", error.what()));
            }
        }
    }

    ScenarioResults results;

private:
    void poll() {
        size_t before = queued.size();
        collect();
        bool moved = queued.size() != before;
        std::erase_if(backlog, [&](size_t scenario) { return queued.contains(scenario); });
        if (moved || queued.empty())
            submitBacklog();
        if (!moved)
            return;
        writeSummary(folder, plan, results);
        plan.tell(fmt::format("{} of {} finished, {} in the queue", results.size() - openScenarios(results).size(),
                              results.size(), queued.size()));
    }

    /// Slurm does not tell a user's limit, so arrays are halved until they fit.
    void submitBacklog() {
        size_t size = backlog.empty() ? 0 : slurmArrayLimit(slurmClustersOf(options.sbatchOptions));
        while (size > 0 && !backlog.empty()) {
            size = std::min(size, backlog.size());
            if (submit(std::span(backlog).first(size)))
                backlog.erase(backlog.begin(), backlog.begin() + static_cast<ptrdiff_t>(size));
            else
                size /= 2;
        }
    }

    /// False if the queue has no room for so many.
    bool submit(std::span<const size_t> scenarios) {
        Batch batch{.name = "gboml-" + uniqueName().substr(0, 12),
                    .table = {.paths = plan.table.paths},
                    .clusters = slurmClustersOf(options.sbatchOptions)};
        for (size_t scenario : scenarios) {
            batch.table.scenarios.push_back(plan.table.scenarios[scenario]);
            batch.fingerprints.push_back(plan.fingerprints[scenario]);
        }
        folder.storeBatch(batch);

        const Host& host = plan.options.host;
        std::string command = fmt::format("{} sweep --slurm-task {}", shellWord(host.program.text()), batch.name);
        for (const std::string& argument : std::span(options.arguments).subspan(1))
            command += ' ' + shellWord(argument);
        std::string script = fmt::format("slurm/{}.sh", batch.name);
        folder.write(script, fmt::format("#!/bin/sh\n{}exec {}\n", solverEnvironment(), command));

        std::vector<std::string> arguments = options.sbatchOptions;
        if (plan.settings.threads)
            arguments.insert(arguments.begin(), fmt::format("--cpus-per-task={}", *plan.settings.threads));
        arguments.insert(
            arguments.end(),
            {"--job-name=" + batch.name, "--chdir=" + host.folder.text(),
             fmt::format("--array=0-{}{}", scenarios.size() - 1, jobs ? fmt::format("%{}", *jobs) : ""),
             fmt::format("--output={}/%A_%a.log", replaced(folder.pathOf("slurm").canonical().text(), '%', "%%"))});
        SlurmJob job;
        try {
            job = submitToSlurm(arguments, folder.pathOf(script).canonical());
        } catch (const SlurmQueueFull&) {
            folder.forgetBatch(batch.name);
            removeFile(folder.pathOf(script));
            return false;
        }
        if (!job.cluster.empty() && std::exchange(batch.clusters, job.cluster) != job.cluster)
            folder.storeBatch(batch);
        for (size_t scenario : scenarios) {
            queued.insert(scenario);
            results[scenario].reset();
        }
        plan.tell(fmt::format("Submitted {} as job {}{}", counted(scenarios.size(), "scenario"), job.id,
                              job.cluster.empty() ? "" : " on cluster " + job.cluster));
        return true;
    }

    const SweepPlan& plan;
    const SweepFolder& folder;
    const ClusterOptions& options;
    std::optional<int> jobs;
    std::vector<size_t> backlog; ///< Scenarios that the queue had no room for.
    std::map<std::string, size_t> positions;
    std::set<size_t> queued;
    std::set<std::string> reported;
};

} // namespace

ScenarioResults solveOnCluster(const SweepPlan& plan, const SweepFolder& folder, const ClusterOptions& options,
                               std::optional<int> jobs, const std::stop_token& stop) {
    ClusterRun run(plan, folder, options, jobs);
    run.collect();
    // What has finished is worth having even if the cluster refuses more.
    writeSummary(folder, plan, run.results);
    run.submitOpen();
    if (options.wait)
        run.wait(stop);
    return run.results;
}

ScenarioTable scenarioOfTask(const Batch& batch) {
    std::string number = environmentVariable("SLURM_ARRAY_TASK_ID");
    size_t index = number.empty() ? SIZE_MAX : std::strtoul(number.c_str(), nullptr, 10);
    if (index >= batch.table.scenarios.size())
        throw UsageError("--slurm-task is for the tasks that --slurm submits");
    const Scenario& scenario = batch.table.scenarios[index];
    return {batch.table.paths, {scenario}, scenario.origin};
}

} // namespace gboml::sweep
