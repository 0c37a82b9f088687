#include "cli/sweep/slurm.h"

#include "cli/sweep/csv.h"
#include "compiler/platform/process.h"

#include <algorithm>
#include <array>
#include <fmt/format.h>
#include <regex>

namespace gboml::sweep {

namespace {

std::string run(const std::string& program, std::vector<std::string> arguments) {
    // A busy controller makes its clients retry for about two minutes.
    constexpr double patience = 300;
    std::optional<std::filesystem::path> path = findProgram(program);
    if (!path)
        throw SlurmError(fmt::format(
            "--slurm needs `{}`, which is not on the PATH; run this on a login node of the cluster", program));
    arguments.insert(arguments.begin(), path->string());
    std::optional<std::string> output = captureOutput(arguments, patience);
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

std::vector<SlurmTask> listSlurmTasks(const std::vector<std::string>& jobNames) {
    if (jobNames.empty())
        return {};
    std::string output = run("squeue", {"--all", "--array", "--states=all", "--format=%j|%F|%K|%T",
                                        fmt::format("--name={}", fmt::join(jobNames, ","))});
    // Without its header the list is not an empty one but none, and every task would be taken for lost.
    if (output.find("NAME|ARRAY_JOB_ID|") == std::string::npos)
        failCommand("squeue", output);
    std::vector<SlurmTask> tasks;
    for (const CsvRow& row : splitCsv(output, '|'))
        if (std::optional<size_t> index = row.cells.size() == 4 ? numberAfter(row.cells[2], "^") : std::nullopt)
            tasks.push_back({row.cells[0], row.cells[1] + '_' + row.cells[2], *index, row.cells[3]});
    return tasks;
}

size_t slurmArrayLimit() {
    std::string config = run("scontrol", {"show", "config"});
    std::optional<size_t> limit = numberAfter(config, "MaxArraySize\\s*=\\s*");
    if (!limit)
        failCommand("scontrol", config);
    if (*limit == 0)
        throw SlurmError("this cluster has job arrays turned off (MaxArraySize is 0)");
    return std::clamp<size_t>(numberAfter(config, "max_array_tasks=").value_or(*limit), 1, *limit);
}

std::string submitToSlurm(const std::vector<std::string>& options, const std::string& script) {
    std::vector<std::string> arguments = options;
    arguments.insert(arguments.end(), {"--parsable", script});
    std::string output = run("sbatch", arguments);
    // The number stands on a line of its own, perhaps with `;cluster`, among whatever the site adds.
    for (const CsvRow& row : splitCsv(output, ';'))
        if (!row.cells[0].empty() && row.cells[0].find_first_not_of("0123456789") == std::string::npos)
            return row.cells[0];
    failCommand("sbatch", output);
}

void cancelSlurmTasks(const std::vector<std::string>& ids) {
    if (!ids.empty())
        run("scancel", ids);
}

} // namespace gboml::sweep
