#include "compiler/driver/open_model.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <cassert>
#include <chrono>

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
    settings.overlay(overrides);
    return settings;
}

OpenModel::OpenModel(const Path& file, const Buffers& buffers, bool withSettingsFile)
    : withSettingsFile(withSettingsFile) {
    addBuffers(project, buffers);
    bool unsaved = std::ranges::any_of(buffers, [&](const auto& buffer) { return buffer.second->path == file; });
    main = unsaved ? project.files.idOfUnsaved(file, {}) : project.files.idOf(file);
}

Settings OpenModel::effective(const Settings& overrides) {
    return withSettingsFile ? settingsFor(project, main, overrides) : overrides;
}

Settings OpenModel::settingsWith(const Settings& overrides) {
    std::scoped_lock lock(mutex);
    return effective(overrides);
}

ModelPtr OpenModel::analyse(const Settings& overrides, const std::stop_token& stop) {
    std::scoped_lock lock(mutex);
    ModelPtr model = project.analyseMain(main, effective(overrides), [&] { return stop.stop_requested(); });
    known.add(project.files, *model);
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
    result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return result;
}

InputFiles OpenModel::inputs() {
    std::scoped_lock lock(mutex);
    return known;
}

Path OpenModel::folder() {
    std::scoped_lock lock(mutex);
    return project.files.folderOf(main);
}

InputFiles currentInputsOf(const Path& file, const Buffers& buffers) {
    OpenModel model(file, buffers);
    Project& project = model.project;
    model.known.add(project.files, *project.analyse(model.main, {.quick = true}));
    try {
        model.analyse({});
    } catch (const std::exception&) { // NOLINT(bugprone-empty-catch)
        // Settings that cannot be applied name no further inputs.
    }
    return model.known;
}

} // namespace gboml
