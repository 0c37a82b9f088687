#include "compiler/driver/sweep/slurm.h"

#include "compiler/driver/sweep/csv.h"
#include "compiler/platform/process.h"

#include <algorithm>
#include <array>
#include <fmt/format.h>
#include <regex>

namespace gboml::sweep {

namespace {

/// Variables that start with `hidden` are kept from the program.
std::string runSlurm(const std::string& program, std::vector<std::string> arguments, const std::string& clusters,
                     const std::string& hidden = {}) {
    // A busy controller makes its clients retry for about two minutes.
    constexpr double patience = 300;
    std::optional<Path> path = findProgram(program);
    if (!path)
        throw SlurmError(fmt::format(
            "--slurm needs `{}`, which is not on the PATH; run this on a login node of the cluster", program));
    if (!clusters.empty())
        arguments.insert(arguments.begin(), "--clusters=" + clusters);
    arguments.insert(arguments.begin(), path->native());
    std::optional<std::string> output = captureOutput(arguments, patience, hidden);
    if (!output)
        throw SlurmError(fmt::format("`{}` did not answer", program));
    return *output;
}

[[noreturn]] void failCommand(std::string_view program, const std::string& output) {
    throw SlurmError(fmt::format("`{}` failed: {}", program, trimmed(output)));
}

std::optional<size_t> numberAfter(const std::string& text, const char* pattern) {
    std::smatch match;
    if (!std::regex_search(text, match, std::regex(fmt::format("{}(\\d{{1,9}})", pattern))))
        return std::nullopt;
    return std::stoul(match[1]);
}

} // namespace

bool SlurmTask::isActive() const {
    constexpr std::array ended{"BOOT_FAIL", "CANCELLED",     "COMPLETED", "DEADLINE", "FAILED",
                               "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"};
    return std::ranges::find(ended, state) == ended.end();
}

std::string slurmClustersOf(const std::vector<std::string>& options) {
    std::string clusters = environmentVariable("SBATCH_CLUSTERS");
    static const std::regex flag("(--clusters?=?|-M)(.*)");
    for (size_t i = 0; i < options.size(); ++i)
        if (std::smatch match; !options[i].starts_with("--cluster-") && std::regex_match(options[i], match, flag))
            clusters = match[2].length() > 0 || i + 1 == options.size() ? match[2].str() : options[i + 1];
    return std::string(trimmed(clusters));
}

std::vector<SlurmTask> listSlurmTasks(const std::vector<std::string>& jobNames, const std::string& clusters) {
    // A filter such as SQUEUE_PARTITION would hide tasks, which would then be taken for lost.
    std::string output = runSlurm("squeue",
                                  {"--all", "--array", "--states=all", "--format=%j|%F|%K|%T",
                                   fmt::format("--name={}", fmt::join(jobNames, ","))},
                                  clusters, "SQUEUE_");
    // So would all of them without the header, when the list is not an empty one but none.
    if (output.find("NAME|ARRAY_JOB_ID|") == std::string::npos ||
        output.find("slurm_load_jobs error") != std::string::npos)
        failCommand("squeue", output);
    std::vector<SlurmTask> tasks;
    std::string cluster = clusters;
    constexpr std::string_view heading = "CLUSTER: ";
    for (const CsvRow& row : splitCsv(output, '|')) {
        if (row.cells[0].starts_with(heading))
            cluster = row.cells[0].substr(heading.size());
        if (std::optional<size_t> index = row.cells.size() == 4 ? numberAfter(row.cells[2], "^") : std::nullopt)
            tasks.push_back({row.cells[0], row.cells[1] + '_' + row.cells[2], *index, row.cells[3], cluster});
    }
    return tasks;
}

size_t slurmArrayLimit(const std::string& clusters) {
    // This command takes a single cluster.
    std::string one = clusters == "all" ? "" : clusters.substr(0, clusters.find(','));
    std::string config = runSlurm("scontrol", {"show", "config"}, one);
    std::optional<size_t> limit = numberAfter(config, "MaxArraySize\\s*=\\s*");
    if (!limit)
        failCommand("scontrol", config);
    if (*limit == 0)
        throw SlurmError("this cluster has job arrays turned off (MaxArraySize is 0)");
    return std::clamp<size_t>(numberAfter(config, "max_array_tasks=").value_or(*limit), 1, *limit);
}

SlurmJob submitToSlurm(const std::vector<std::string>& options, const Path& script) {
    std::vector<std::string> arguments = options;
    arguments.insert(arguments.end(), {"--parsable", script.native()});
    std::string output = runSlurm("sbatch", arguments, "");
    // The number stands on a line of its own, among whatever the site adds. Some sites' wrappers ignore `--parsable`.
    static const std::regex line(R"((?:^|\n)(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*(?:\n|$))");
    if (std::smatch match; std::regex_search(output, match, line))
        return {match[1], match[2]};
    if (std::regex_search(output, std::regex("(Max|Grp)SubmitJob")))
        throw SlurmQueueFull(fmt::format("`sbatch` failed: {}", trimmed(output)));
    failCommand("sbatch", output);
}

void cancelSlurmTasks(const std::vector<std::string>& ids, const std::string& cluster) {
    runSlurm("scancel", ids, cluster, "SCANCEL_");
}

} // namespace gboml::sweep
