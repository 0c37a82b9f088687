#pragma once

#include "compiler/platform/path.h"

#include <stdexcept>
#include <string>
#include <vector>

namespace gboml::sweep {

/// What every function here throws, with Slurm's own words.
struct SlurmError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The user has as many jobs in the queue as the cluster allows (`MaxSubmitJobs`), or would have more.
struct SlurmQueueFull : SlurmError {
    using SlurmError::SlurmError;
};

struct SlurmJob {
    std::string id;
    std::string cluster; ///< Empty for the local one.
};

struct SlurmTask {
    std::string jobName;
    std::string id; ///< Such as `1234_7`.
    size_t index = 0;
    std::string state;
    std::string cluster;

    /// Whether it waits or runs, so that it may still deliver.
    bool isActive() const;
};

/// The clusters that `sbatch` will choose from under these options. Wherever they are passed below, none means the
/// local one; a job's number means nothing on any other.
std::string slurmClustersOf(const std::vector<std::string>& options);

/// The tasks of the job arrays with these names. Slurm forgets a task some minutes after it ends.
std::vector<SlurmTask> listSlurmTasks(const std::vector<std::string>& jobNames, const std::string& clusters);

/// How many tasks one job array may have.
size_t slurmArrayLimit(const std::string& clusters);

SlurmJob submitToSlurm(const std::vector<std::string>& options, const Path& script);

void cancelSlurmTasks(const std::vector<std::string>& ids, const std::string& cluster);

} // namespace gboml::sweep
