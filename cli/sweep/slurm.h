#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace gboml::sweep {

/// What every function here throws, with Slurm's own words.
struct SlurmError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct SlurmTask {
    std::string jobName;
    std::string id; ///< Such as `1234_7`.
    size_t index = 0;
    std::string state;

    /// Whether it waits or runs, so that it may still deliver.
    bool isActive() const;
};

/// The tasks of the job arrays with these names. Slurm forgets a task some minutes after it ends.
std::vector<SlurmTask> listSlurmTasks(const std::vector<std::string>& jobNames);

/// How many tasks one job array may have on this cluster.
size_t slurmArrayLimit();

/// Returns the job's number.
std::string submitToSlurm(const std::vector<std::string>& options, const std::string& script);

void cancelSlurmTasks(const std::vector<std::string>& ids);

} // namespace gboml::sweep
