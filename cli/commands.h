#pragma once

#include "compiler/project/settings.h"

namespace gboml {

enum ExitStatus : int { Done = 0, ModelErrors = 1, WrongUsage = 2, NoSolution = 3, LegacyModelErrors = 255 };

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

/// The flags that only `runs` and `compare` have.
struct RunFlags {
    std::string first, second; ///< To compare.
    std::string shown;
    std::vector<std::pair<std::string, std::string>> names;
    std::vector<std::string> removed;
};

/// The flags that only the Python compiler's command line has.
struct LegacyFlags {
    std::string solverFlag; ///< Without its dashes; empty to compile only.
    std::string optionFile;
    std::string stem;
    std::string detailFile;
    bool json = false, rowCsv = false, columnCsv = false;
    bool tokens = false, tree = false, matrix = false, log = false;
};

/// A parsed command line.
struct Invocation {
    int (*run)(const Invocation&) = nullptr;
    std::vector<Path> files;
    std::vector<Path> outputs;
    Settings settings; ///< From flags alone; `gboml.json` is not yet under them.
    std::string solverLibrary;
    std::string format = "text"; ///< Or `json`; for `check` also `sarif` or `github`.
    bool json = false;
    bool fix = false;
    bool verbose = false;
    bool detailed = false;
    bool columnCsv = false;
    bool tidyCsv = false;
    bool withSeries = false;
    bool checkOnly = false;
    std::optional<std::string> save;
    RunFlags runs;
    bool all = false;
    SweepFlags sweep;
    LegacyFlags legacy;
};

/// Prints help or the version itself, and then leaves `run` null. Throws UsageError.
void parseArguments(std::vector<std::string> arguments, Invocation& invocation);

// One file each. They return an exit status, or throw what the driver does.
int runCheck(const Invocation& invocation);
int runStats(const Invocation& invocation);
int runExport(const Invocation& invocation);
int runSolve(const Invocation& invocation);
int runRuns(const Invocation& invocation);
int runCompare(const Invocation& invocation);
int runSweep(const Invocation& invocation);
int runExplain(const Invocation& invocation);
int runSensitivity(const Invocation& invocation);
int runSolvers(const Invocation& invocation);
int runFormat(const Invocation& invocation);
int runCodes(const Invocation& invocation);
int runLegacy(const Invocation& invocation);

} // namespace gboml
