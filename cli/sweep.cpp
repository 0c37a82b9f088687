#include "compiler/driver/sweep/sweep.h"
#include "cli/console.h"
#include "cli/interactive.h"
#include "cli/solution.h"
#include "compiler/output/results/setup.h"
#include "compiler/output/views/page.h"
#include "compiler/platform/terminal.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

void printSweep(const Invocation& invocation, const sweep::SweepReport& report) {
    if (invocation.json)
        return printJson(report.warnings, [&](JsonWriter& json) { writeSweepReport(json, report); });
    bool gaps = std::ranges::any_of(report.results, [](const auto& result) { return result && result->gap; });
    std::vector<std::vector<std::string>> rows{{"Scenario", "Status", "Objective"}};
    if (report.per)
        rows[0].push_back(report.per->usualUnit.empty() ? "Per unit" : report.per->usualUnit);
    if (gaps)
        rows[0].insert(rows[0].end(), {"Bound", "Gap"});
    for (size_t i = 0; i < report.results.size(); ++i) {
        const sweep::ScenarioResult& result = orPending(report.results[i]);
        rows.push_back({report.table.scenarios[i].name, result.status,
                        result.objective ? shortNumber(*result.objective, 10) : "-"});
        if (report.per)
            rows.back().push_back(result.costPerUnit ? shortNumber(*result.costPerUnit * report.per->usualScale) : "-");
        if (gaps) {
            rows.back().push_back(result.bound ? shortNumber(*result.bound, 10) : "-");
            rows.back().push_back(result.gap ? fmt::format("{:.3g}%", 100 * *result.gap) : "-");
        }
    }
    printTable(rows);
    print(stdout, "\n");
    printSetup(describeHorizon(report.horizon, report.writtenHorizon), report.overrides);
    std::set<std::string> notes;
    for (const std::optional<sweep::ScenarioResult>& result : report.results)
        if (result && result->objective && !result->message.empty() && notes.insert(result->message).second)
            print(stdout, "Note: " + result->message + '\n');
    std::fflush(stdout);
    print(stderr, fmt::format("Wrote {}{}\n", report.summary.native(), hasPages() ? " and summary.html" : ""));
}

sweep::SweepRequest sweepRequestOf(const Invocation& invocation) {
    const SweepFlags& flags = invocation.sweep;
    if (invocation.outputs.size() != 1 || invocation.outputs[0].empty())
        throw UsageError("`sweep` takes one folder after -o");
    if (!flags.slurm && (flags.wait || !flags.sbatchOptions.empty()))
        throw UsageError("--wait, --partition, --time, --memory and --sbatch-option go with --slurm");
    sweep::SweepRequest request{{invocation.settings, hostOf(invocation), invocation.detailed, invocation.verbose},
                                invocation.outputs[0],
                                flags.jobs};
    request.plan.tell = [](const std::string& line) { print(stderr, line + '\n'); };
    if (flags.slurm)
        request.cluster = {flags.arguments, flags.sbatchOptions, flags.wait};
    if (!invocation.json)
        request.warnings = [](const auto& warnings) { printDiagnostics(stderr, warnings, Severity::Warning); };
    return request;
}

} // namespace

int runSweep(const Invocation& invocation) {
    const SweepFlags& flags = invocation.sweep;
    sweep::SweepRequest request = sweepRequestOf(invocation);
    OpenModel model(invocation.files[0]);
    InterruptGuard interrupt;
    if (!flags.batch.empty())
        return runClusterTask(model, flags.batch, request, interrupt.token()) ? Done : NoSolution;

    sweep::SweepReport report =
        runSweep(model, sweep::scenariosOf(Path(flags.table), flags.grids), request, interrupt.token());
    printSweep(invocation, report);
    if (report.pending() > 0)
        print(stderr, fmt::format("{} of {} not finished; run the same command again to {}.\n", report.pending(),
                                  report.results.size(),
                                  flags.slurm ? "collect results, and to resubmit what was lost" : "go on"));
    bool leftToCluster = flags.slurm && !flags.wait;
    return report.anyFailed() || (report.pending() > 0 && !leftToCluster) ? NoSolution : Done;
}

} // namespace gboml
