#pragma once

#include "cli/commands.h"
#include "compiler/output/results/summary.h"
#include "compiler/project/project.h"

namespace gboml {

/// Ends a command with these diagnostics.
struct Rejected {
    std::vector<Diagnostic> diagnostics;
    int status = ModelErrors;
    std::string error; ///< Printed after them, unless empty.
};

/// The settings of a model's `gboml.json`, with the flags on top. Throws Rejected if that file is malformed.
Settings settingsFor(Project& project, FileId model, const Invocation& invocation);

struct LoadedModel {
    Settings settings;
    Compiled compiled;
    double seconds = 0;

    const std::vector<Diagnostic>& diagnostics() const { return compiled.model->diagnostics; }
};

/// Analyses and expands the file of a command, and prints its warnings unless the format is JSON. Throws Rejected.
LoadedModel loadModel(const Invocation& invocation);

/// Those of the settings, with the library that a flag names.
SolveOptions solveOptionsFor(const Invocation& invocation, const Settings& settings);

/// Shows progress, and stops on Ctrl-C. Throws UsageError for an option that the solver refuses.
Solution solveInteractively(const Invocation& invocation, const LoadedModel& loaded);

/// Throws UsageError unless a file could be written there, so that no long solve is lost.
void requireWritable(const std::string& path);

} // namespace gboml
