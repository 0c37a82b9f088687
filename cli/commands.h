#pragma once

#include "cli/sweep/flags.h"
#include "compiler/project/settings.h"

namespace gboml {

enum ExitStatus : int { Done = 0, ModelErrors = 1, WrongUsage = 2, NoSolution = 3, LegacyModelErrors = 255 };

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
    std::vector<std::string> files;
    std::vector<std::string> outputs;
    Settings settings; ///< From flags alone; `gboml.json` is not yet under them.
    std::string solverLibrary;
    bool json = false;
    bool verbose = false;
    bool detailed = false;
    bool columnCsv = false;
    bool checkOnly = false;
    SweepFlags sweep;
    LegacyFlags legacy;
};

/// Prints help or the version itself, and then leaves `run` null. Throws UsageError.
void parseArguments(std::vector<std::string> arguments, Invocation& invocation);

// One file each. They return an exit status, or throw UsageError, DiskError or Rejected.
int runCheck(const Invocation& invocation);
int runStats(const Invocation& invocation);
int runExport(const Invocation& invocation);
int runSolve(const Invocation& invocation);
int runSweep(const Invocation& invocation);
int runExplain(const Invocation& invocation);
int runSolvers(const Invocation& invocation);
int runFormat(const Invocation& invocation);
int runCodes(const Invocation& invocation);
int runLegacy(const Invocation& invocation);

} // namespace gboml
