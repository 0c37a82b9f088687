// The way into a model for every front end. The command line, the server and Python open it here, and hand what it
// compiles to `solving.h`, `writing.h` and `sweep/sweep.h`. None of them decides anything about models or solvers.
#pragma once

#include "compiler/driver/inputs.h"
#include "compiler/expand/compiled.h"

namespace gboml {

/// Ends an operation with these diagnostics.
struct Rejected : std::exception {
    enum class Cause : uint8_t { Model, Settings };

    explicit Rejected(std::vector<Diagnostic> diagnostics, Cause cause = Cause::Model, std::string context = {})
        : diagnostics(std::move(diagnostics)), cause(cause), context(std::move(context)) {}
    /// "The model has 2 errors. main.txt:3: ..."
    std::string summary() const;

    std::vector<Diagnostic> diagnostics;
    Cause cause;
    std::string context; ///< What was being done, if that is not plain.
};

/// Unsaved texts that stand in for their files, each behind the folder where its relative paths start.
using Buffers = std::vector<std::pair<Path, SourcePtr>>;
void addBuffers(Project& project, const Buffers& buffers);

/// The settings of a model's `gboml.json`, with `overrides` on top. Throws Rejected if that file is malformed.
Settings settingsFor(Project& project, FileId model, const Settings& overrides);

/// A model's matrix, with all that is needed to solve it and to write it out safely.
struct CompiledModel {
    const std::vector<Diagnostic>& diagnostics() const { return compiled.model->diagnostics; }

    Compiled compiled;
    Settings settings;
    InputFiles inputs;
    double seconds = 0;
    Settings overrides; ///< The part of `settings` that is not from `gboml.json`.
    Path folder;        ///< Of the main file.
    /// Compiles the same files under the same settings, with more on top. Throws as `OpenModel::compile` does.
    std::function<CompiledModel(const Settings& more, const std::stop_token& stop)> recompile;
};

/// A main file, under any number of overrides. Each file is read once, so a later edit on disk does not reach it.
/// Safe to use from several threads.
///
/// Its members throw Rejected, UsageError for an override that leads nowhere, and Interrupted after a stop request.
class OpenModel {
public:
    /// `file` may be the path of one of the buffers. Without `withSettingsFile`, no `gboml.json` counts.
    explicit OpenModel(const Path& file, const Buffers& buffers = {}, bool withSettingsFile = true);

    /// An independent model. It keeps the files that it uses under `overrides` as they were read, and reads others
    /// anew.
    OpenModel keepingFilesOf(const Settings& overrides);

    Settings settingsWith(const Settings& overrides);
    /// Returns a model with errors too.
    ModelPtr analyse(const Settings& overrides, const std::stop_token& stop = {});
    /// Before the matrix is built, `outputs` are checked against the inputs.
    CompiledModel compile(const Settings& overrides, const std::stop_token& stop = {},
                          std::span<const Path> outputs = {});

    /// Those of all analyses so far.
    InputFiles inputs();
    /// Where the main file's relative paths start.
    Path folder();

private:
    friend InputFiles currentInputsOf(const Path& file, const Buffers& buffers);

    struct State;
    std::shared_ptr<State> state; ///< Shared with the copies, and with what they compile.
};

/// What a model reads and names as it stands, whatever its errors.
InputFiles currentInputsOf(const Path& file, const Buffers& buffers = {});

} // namespace gboml
