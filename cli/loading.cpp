#include "cli/loading.h"

#include "cli/console.h"
#include "compiler/platform/disk.h"
#include "compiler/platform/terminal.h"
#include "compiler/source/messages.h"

namespace gboml {

Settings settingsFor(Project& project, FileId model, const Invocation& invocation) {
    const SettingsFile& file = project.settingsOf(model);
    if (file.fault)
        throw Rejected{{*file.fault}, WrongUsage};
    Settings settings = file.settings;
    settings.overlay(invocation.settings);
    return settings;
}

LoadedModel loadModel(const Invocation& invocation) {
    auto start = std::chrono::steady_clock::now();
    Project project;
    FileId file = project.files.idOf(invocation.files[0]);
    LoadedModel loaded{settingsFor(project, file, invocation)};
    ModelPtr model = project.analyseMain(file, loaded.settings);
    if (!model->valid())
        throw Rejected{model->diagnostics};
    for (const std::string& path : invocation.outputs)
        if (project.files.wasRead(project.files.idOf(path)))
            throw UsageError(quote(path) + " is an input of the model; choose another name for the output");
    try {
        loaded.compiled = expand(model, expansionOptionsOf(loaded.settings));
    } catch (const ExpansionError& error) {
        Rejected rejected{model->diagnostics};
        rejected.diagnostics.push_back(error.diagnostic);
        sortAndMerge(rejected.diagnostics);
        throw Rejected(std::move(rejected));
    }
    loaded.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    if (!invocation.json)
        printDiagnostics(stderr, model->diagnostics, Severity::Warning);
    return loaded;
}

SolveOptions solveOptionsFor(const Invocation& invocation, const Settings& settings) {
    SolveOptions options = solveOptionsOf(settings);
    options.library = invocation.solverLibrary;
    return options;
}

Solution solveInteractively(const Invocation& invocation, const LoadedModel& loaded) {
    SolveOptions options = solveOptionsFor(invocation, loaded.settings);
    options.lastSolve = true;
    InterruptGuard interrupt;
    ProgressLine progress(invocation.verbose);
    Solution solution = Solver().solve(loaded.compiled.matrix, options, progress.observer, interrupt.token());
    if (solution.badOption)
        throw UsageError(solution.error);
    return solution;
}

void requireWritable(const std::string& path) {
    try {
        AtomicFile trial(path);
    } catch (const DiskError& error) {
        throw UsageError(error.what());
    }
}

} // namespace gboml
