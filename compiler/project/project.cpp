#include "compiler/project/project.h"

#include "compiler/platform/disk.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

std::optional<FileId> Project::findSettings(const std::string& folder) {
    for (std::string at = folder;; at = folderOf(at)) {
        if (std::string path = fmt::format("{}/{}", at, settingsFileName); diskStamp(path) != 0)
            return files.idOf(path);
        if (at == folderOf(at))
            return std::nullopt;
    }
}

const SettingsFile& Project::settingsOf(FileId model) {
    static const SettingsFile none;
    auto [known, added] = settingsByFolder.try_emplace(files.folderOf(model));
    if (added)
        known->second = findSettings(known->first);
    std::optional<FileId> id = known->second;
    if (!id)
        return none;
    const ModelText& text = files.text(*id);
    ReadSettings& read = settingsFiles[*id];
    if (read.source != text.source || (read.file.fault && read.generation != files.generation())) {
        read = {text.source, files.generation(), readSettings(text.source, files.folderOf(*id))};
        if (!text.fault.empty())
            read.file.fault.emplace(Code::BadSettings, Location{text.source, {}},
                                    "cannot read this file: " + text.fault);
    }
    return read.file;
}

Override Project::overrideOf(const Assignment& assignment) {
    auto refuse = [&](const std::string& why) {
        return UsageError(fmt::format("cannot set {} to {}: {}", quote(assignment.path), quote(assignment.value), why));
    };
    Override result{assignment.path, rootPathKey};
    std::string_view name = assignment.path;
    bool isGlobal = name.starts_with("global.") && std::ranges::count(name, '.') == 1;
    for (size_t dot = name.find('.'); dot != std::string_view::npos; dot = name.find('.')) {
        result.ownerPath = isGlobal ? rootPathKey : mix(result.ownerPath, hashBytes(name.substr(0, dot)));
        name.remove_prefix(dot + 1);
    }
    if (!isValidName(name))
        throw refuse("a path is `global.NAME` or `NODE.NAME`");
    if (name.size() == assignment.path.size())
        result.ownerPath = 0; // No block has this key, so the analysis suggests what was meant.
    std::string value =
        assignment.value.starts_with('@') ? "import \"" + assignment.value.substr(1) + '"' : assignment.value;
    std::string text = fmt::format("#GLOBAL {} = {}\n;", name, value);

    // A text without a file of its own lets the value be parsed and checked like any definition.
    FileId id = files.idOfUnsaved(fmt::format("<set {} in {}>", assignment.path, assignment.folder), assignment.folder);
    if (!files.hasBuffer(id) || files.text(id).source->text != text)
        files.setBuffer(id, std::make_shared<SourceText>(id, files.pathOf(id), text));
    result.text = sources.parse(id);
    if (countErrors(result.text->diagnostics) > 0 || result.text->sections.size() != 2 ||
        result.section().parameters.size() != 1)
        throw refuse("a value is a number such as `0.05`, an expression, a list such as `{1, 2}`, or `@file.csv`");
    return result;
}

AnalysisOptions Project::optionsFor(const Settings& settings) {
    AnalysisOptions options{
        settings.horizon, settings.lenient.value_or(false), {}, settings.severities, settings.effectiveLimits()};
    for (auto it = settings.set.rbegin(); it != settings.set.rend(); ++it)
        if (std::ranges::count(options.overrides, it->path, &Override::path) == 0)
            options.overrides.insert(options.overrides.begin(), overrideOf(*it));
    return options;
}

ModelPtr Project::analyse(FileId main, const AnalysisOptions& options, int purpose) {
    return analyzers.try_emplace({main, purpose}, sources).first->second.analyse(main, options);
}

ModelPtr Project::analyseMain(FileId main, const Settings& settings, std::function<bool()> interrupted) {
    AnalysisOptions options = optionsFor(settings);
    options.interrupted = std::move(interrupted);
    ModelPtr model = analyse(main, options);
    for (const auto& [path, message] : model->unknownOverrides)
        if (auto given = std::ranges::find(settings.set, path, &Assignment::path); !given->optional)
            throw UsageError(given->stored ? "in `gboml.json`: " + message : message);
    return model;
}

void Project::forget(FileId main) {
    std::erase_if(analyzers, [&](const auto& entry) {
        if (entry.first.first == main) {
            forgotten.sections += entry.second.counts().sections;
            forgotten.enumerations += entry.second.counts().enumerations;
        }
        return entry.first.first == main;
    });
}

bool Project::refresh(bool thorough) {
    bool changed = files.refresh(thorough);
    if (thorough)
        for (auto& [folder, known] : settingsByFolder) {
            std::optional<FileId> now = findSettings(folder);
            changed = changed || now != known;
            known = now;
        }
    return changed;
}

WorkCounts Project::counts() const {
    WorkCounts total = forgotten;
    for (const auto& [key, analyzer] : analyzers) {
        total.sections += analyzer.counts().sections;
        total.enumerations += analyzer.counts().enumerations;
    }
    return total;
}

} // namespace gboml
