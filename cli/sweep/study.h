#pragma once

#include "cli/sweep/folder.h"
#include "compiler/project/project.h"
#include "compiler/solve/solver.h"

#include <mutex>

namespace gboml::sweep {

struct StudyOptions {
    Settings settings;
    std::string solverLibrary;
    bool detailed = false; ///< Results hold duals, slacks and reduced costs.
    bool verbose = false;  ///< Show the solver's log.
};

/// One model under the settings of each scenario. Files are read once, so an edit during a sweep does not reach it.
/// Safe to use from several threads.
class Study {
public:
    Study(Project& project, FileId main, StudyOptions options, ScenarioTable table)
        : table(std::move(table)), project(project), main(main), options(std::move(options)) {}

    /// Checks every path and value, and fills the three members below.
    /// Throws UsageError for a fault of the table, and Rejected for one of the model.
    void check();

    /// What the folder holds of the scenarios as they are now.
    Outcomes finishedIn(const SweepFolder& folder) const;

    /// Solves a scenario and stores it, unless it is stopped first. Throws DiskError, and UsageError for a bad solver
    /// option.
    std::optional<Outcome> solve(size_t scenario, Solver& solver, int threads, const SweepFolder& folder,
                                 const std::stop_token& stop);

    const ScenarioTable table;
    std::string title;
    /// By scenario. Changes with anything that the solution may depend on, but not with comments or file names.
    std::vector<Key> fingerprints;
    std::vector<Diagnostic> warnings;

private:
    ModelPtr analyse(const std::vector<std::string>& values);
    void checkPaths();

    std::mutex mutex; ///< Guards `project`.
    Project& project;
    FileId main;
    StudyOptions options;
};

} // namespace gboml::sweep
