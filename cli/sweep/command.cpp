#include "cli/console.h"
#include "cli/loading.h"
#include "cli/sweep/cluster.h"
#include "cli/sweep/grid.h"
#include "cli/sweep/local.h"
#include "cli/sweep/slurm.h"
#include "cli/sweep/summary.h"
#include "cli/sweep/table.h"
#include "compiler/output/views/page.h"
#include "compiler/platform/lock.h"
#include "compiler/platform/terminal.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

using namespace sweep;

namespace {

ScenarioTable scenariosOf(const SweepFlags& flags) {
    if (flags.table.empty() && flags.grids.empty())
        throw UsageError("`sweep` needs --scenarios TABLE.csv or --grid PATH=VALUES");
    ScenarioTable table = flags.table.empty() ? ScenarioTable() : readScenarioTable(flags.table);
    for (const std::string& grid : flags.grids)
        multiplyByGrid(table, grid);
    return table;
}

/// One task of a job array. Its output goes to the task's log, and the summary is left to the command that collects.
int runTask(const Invocation& invocation, Project& project, FileId main, const StudyOptions& options) {
    SweepFolder folder(invocation.outputs[0]);
    Study study(project, main, options, scenarioOfTask(folder.batch(invocation.sweep.batch)));
    study.check();
    Solver solver;
    std::optional<Outcome> outcome = study.solve(0, solver, options.settings.threads.value_or(0), folder, {});
    if (outcome)
        print(stderr, describeOutcome(study.table.scenarios[0], *outcome) + '\n');
    return outcome && outcome->objective ? Done : NoSolution;
}

void printOutcomes(const Invocation& invocation, const Study& study, const SweepFolder& folder,
                   const Outcomes& outcomes) {
    if (invocation.json) {
        printJson(study.warnings, [&](JsonWriter& json) {
            json.member("summary", folder.pathOf("summary.csv")).key("scenarios").beginArray();
            for (size_t i = 0; i < outcomes.size(); ++i) {
                const Outcome& outcome = orPending(outcomes[i]);
                json.beginObject().member("scenario", study.table.scenarios[i].name).member("status", outcome.status);
                json.member("objective", outcome.objective).endObject();
            }
            json.endArray();
        });
        return;
    }
    std::vector<std::vector<std::string>> rows{{"Scenario", "Status", "Objective"}};
    for (size_t i = 0; i < outcomes.size(); ++i) {
        const Outcome& outcome = orPending(outcomes[i]);
        rows.push_back({study.table.scenarios[i].name, outcome.status,
                        outcome.objective ? shortNumber(*outcome.objective, 10) : "-"});
    }
    printTable(rows);
    std::fflush(stdout);
    print(stderr, fmt::format("Wrote {}{}\n", folder.pathOf("summary.csv"), hasPages() ? " and summary.html" : ""));
}

Outcomes solveAll(const SweepFlags& flags, Study& study, const SweepFolder& folder, std::optional<int> threads) {
    InterruptGuard interrupt;
    if (!flags.slurm) {
        Outcomes outcomes = study.finishedIn(folder);
        solveLocally(study, folder, outcomes, {flags.jobs.value_or(1), threads.value_or(0)}, interrupt.token());
        return outcomes;
    }
    ClusterOptions options{flags.arguments, flags.sbatchOptions, flags.jobs, flags.wait};
    if (threads)
        options.sbatchOptions.insert(options.sbatchOptions.begin(), fmt::format("--cpus-per-task={}", *threads));
    try {
        return solveOnCluster(study, folder, options, interrupt.token());
    } catch (const SlurmError& error) {
        throw Rejected{{}, NoSolution, error.what()};
    }
}

} // namespace

int runSweep(const Invocation& invocation) {
    const SweepFlags& flags = invocation.sweep;
    if (invocation.outputs.size() != 1 || invocation.outputs[0].empty())
        throw UsageError("`sweep` takes one folder after -o");
    if (!flags.slurm && (flags.wait || !flags.sbatchOptions.empty()))
        throw UsageError("--wait, --partition, --time, --memory and --sbatch-option go with --slurm");

    Project project;
    FileId main = project.files.idOf(invocation.files[0]);
    StudyOptions options{settingsFor(project, main, invocation), invocation.solverLibrary, invocation.detailed,
                         invocation.verbose};
    if (!flags.batch.empty())
        return runTask(invocation, project, main, options);

    Study study(project, main, options, scenariosOf(flags));
    study.check();
    if (!invocation.json)
        printDiagnostics(stderr, study.warnings, Severity::Warning);
    if (!hasPages())
        print(stderr, fmt::format("note: there will be no summary.html: {}\n", noPagesAdvice));

    if (!flags.table.empty() && canonicalPath(flags.table) == canonicalPath(invocation.outputs[0] + "/summary.csv"))
        throw UsageError("the summary would replace the table " + quote(flags.table) + "; choose another folder");
    SweepFolder folder(invocation.outputs[0]);
    FileLock lock(folder.pathOf("state/lock"));
    if (lock.taken())
        throw UsageError(fmt::format("another sweep is at work in {}", quote(invocation.outputs[0])));
    Outcomes outcomes = solveAll(flags, study, folder, options.settings.threads);
    writeSummary(folder, study.title, study.table, outcomes);
    printOutcomes(invocation, study, folder, outcomes);

    int64_t pending = std::ranges::count(outcomes, false, &std::optional<Outcome>::has_value);
    if (pending > 0)
        print(stderr,
              fmt::format("{} of {} not finished; run the same command again to {}.\n", pending, outcomes.size(),
                          flags.slurm ? "collect results, and to resubmit what was lost" : "go on"));
    bool failed = std::ranges::any_of(outcomes, [](const auto& outcome) { return outcome && !outcome->objective; });
    bool leftToCluster = flags.slurm && !flags.wait;
    return failed || (pending > 0 && !leftToCluster) ? NoSolution : Done;
}

} // namespace gboml
