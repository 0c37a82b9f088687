#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gboml {

/// The flags that only `sweep` has.
struct SweepFlags {
    std::string table;
    std::vector<std::string> grids;
    std::optional<int> jobs;

    bool slurm = false;
    bool wait = false;
    std::vector<std::string> sbatchOptions;
    std::string batch;                  ///< Set in a task of a job array.
    std::vector<std::string> arguments; ///< The whole command line, which those tasks repeat.
};

} // namespace gboml
