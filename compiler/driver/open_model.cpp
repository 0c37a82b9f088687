#include "compiler/driver/open_model.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <cassert>
#include <chrono>
#include <mutex>

namespace gboml {

std::string Rejected::summary() const {
    auto first = std::ranges::find(diagnostics, Severity::Error, &Diagnostic::severity);
    assert(first != diagnostics.end());
    return "The model has " + counted(countErrors(diagnostics), "error") + ". " + first->location.brief() + ": " +
           first->message;
}

void addBuffers(Project& project, const Buffers& buffers) {
    for (const auto& [folder, source] : buffers) {
        FileId file = project.files.idOfUnsaved(source->path, folder);
        project.files.setBuffer(file, std::make_shared<SourceText>(file, source->path, source->text));
    }
}

Settings settingsFor(Project& project, FileId model, const Settings& overrides) {
    const SettingsFile& file = project.settingsOf(model);
    if (file.fault)
        throw Rejected({*file.fault}, Rejected::Cause::Settings);
    Settings settings = file.settings;
    // What the file says of a block was not meant for the one that takes its place.
    for (const std::string& added : project.pathsAddedBy(overrides)) {
        auto liesIn = [&](const auto& entry) { return (entry.path + '.').starts_with(added + '.'); };
        std::erase_if(settings.set, liesIn);
        std::erase_if(settings.drop, liesIn);
    }
    settings.overlay(overrides);
    return settings;
}

struct OpenModel::State {
    Settings effective(const Settings& overrides) {
        return withSettingsFile ? settingsFor(project, main, overrides) : overrides;
    }

    bool withSettingsFile = true;
    std::mutex mutex; ///< Guards all that follows.
    Project project;
    FileId main{};
    InputFiles known;
};

OpenModel::OpenModel(const Path& file, const Buffers& buffers, bool withSettingsFile)
    : state(std::make_shared<State>()) {
    Files& files = state->project.files;
    addBuffers(state->project, buffers);
    bool unsaved = std::ranges::any_of(buffers, [&](const auto& buffer) { return buffer.second->path == file; });
    state->main = unsaved ? files.idOfUnsaved(file, {}) : files.idOf(file);
    state->withSettingsFile = withSettingsFile;
}

OpenModel OpenModel::keepingFilesOf(const Settings& overrides) {
    OpenModel other = *this;
    other.state = std::make_shared<State>();
    {
        std::scoped_lock lock(state->mutex);
        other.state->project.copyFilesFrom(state->project);
        other.state->main = state->main;
        other.state->withSettingsFile = state->withSettingsFile;
        other.state->known = state->known;
    }
    try {
        other.analyse(overrides);
    } catch (const UsageError&) { // NOLINT(bugprone-empty-catch)
        // A path that leads nowhere is found only after all files are read.
    }
    other.state->project.files.forgetUnasked();
    return other;
}

Settings OpenModel::settingsWith(const Settings& overrides) {
    std::scoped_lock lock(state->mutex);
    return state->effective(overrides);
}

ModelPtr OpenModel::analyse(const Settings& overrides, const std::stop_token& stop) {
    std::scoped_lock lock(state->mutex);
    ModelPtr model =
        state->project.analyseMain(state->main, state->effective(overrides), [&] { return stop.stop_requested(); });
    state->known.add(state->project.files, *model);
    return model;
}

CompiledModel OpenModel::compile(const Settings& overrides, const std::stop_token& stop,
                                 std::span<const Path> outputs) {
    auto start = std::chrono::steady_clock::now();
    ModelPtr model = analyse(overrides, stop);
    if (!model->valid())
        throw Rejected(model->diagnostics);
    CompiledModel result{
        .settings = settingsWith(overrides), .inputs = inputs(), .overrides = overrides, .folder = folder()};
    for (const Path& output : outputs)
        result.inputs.refuseReplacing(output);
    try {
        result.compiled = expand(model, {result.settings.effectiveLimits(), result.settings.threads.value_or(0), stop});
    } catch (const ExpansionError& error) {
        std::vector<Diagnostic> diagnostics = model->diagnostics;
        diagnostics.push_back(error.diagnostic);
        sortAndMerge(diagnostics);
        throw Rejected(std::move(diagnostics));
    }
    result.recompile = [same = *this, overrides](const Settings& more, const std::stop_token& token) {
        Settings all = overrides;
        all.overlay(more);
        return OpenModel(same).compile(all, token);
    };
    result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return result;
}

InputFiles OpenModel::inputs() {
    std::scoped_lock lock(state->mutex);
    return state->known;
}

Path OpenModel::folder() {
    std::scoped_lock lock(state->mutex);
    return state->project.files.folderOf(state->main);
}

InputFiles currentInputsOf(const Path& file, const Buffers& buffers) {
    OpenModel model(file, buffers);
    Project& project = model.state->project;
    model.state->known.add(project.files, *project.analyse(model.state->main, {.quick = true}));
    try {
        model.analyse({});
    } catch (const std::exception&) { // NOLINT(bugprone-empty-catch)
        // Settings that cannot be applied name no further inputs.
    }
    return model.inputs();
}

} // namespace gboml
