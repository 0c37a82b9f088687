#include "compiler/project/project.h"

#include "compiler/platform/disk.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>
#include <utility>

namespace gboml {

namespace {

/// `HUB.PV.capex` gives `HUB.PV` and `capex`.
std::pair<std::string_view, std::string_view> splitPath(std::string_view path) {
    size_t dot = path.find_last_of('.');
    return {path.substr(0, dot == std::string_view::npos ? 0 : dot), path.substr(dot + 1)};
}

/// The `Instance::pathKey` of the block with this path.
Key keyOfPath(std::string_view path) {
    Key key = rootPathKey;
    for (size_t begin = 0, end = 0; begin < path.size(); begin = end + 1) {
        end = std::min(path.find('.', begin), path.size());
        key = mix(key, hashBytes(path.substr(begin, end - begin)));
    }
    return key;
}

} // namespace

std::optional<FileId> Project::findSettings(const Path& folder) {
    for (const Path& above : folder.ancestors())
        if (Path path = above / settingsFileName; exists(path))
            return files.idOf(path);
    return std::nullopt;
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

/// A text without a file of its own lets a setting be parsed and checked like any part of a model.
ParsedPtr Project::parseUnsaved(const std::string& name, const Path& folder, const std::string& text) {
    FileId id = files.idOfUnsaved(Path(name), folder);
    files.setFolder(id, folder);
    if (!files.hasBuffer(id) || files.text(id).source->text != text)
        files.setBuffer(id, std::make_shared<SourceText>(id, files.pathOf(id), text));
    return sources.parse(id);
}

TreeEdits Project::editsOf(const Settings& settings) {
    TreeEdits edits;
    for (const Drop& dropped : settings.drop) {
        auto [owner, name] = splitPath(dropped.path);
        if (!isValidName(name))
            throw UsageError("cannot drop " + quote(dropped.path) + ": a path is `NODE`, `NODE.CHILD` or `NODE.LABEL`");
        if (std::ranges::count(edits.removals, dropped.path, &Removal::path) == 0)
            edits.removals.push_back({dropped.path, keyOfPath(owner), hashBytes(name)});
    }
    for (const Addition& addition : settings.additions) {
        ParsedPtr text =
            parseUnsaved(fmt::format("<added text {}>", edits.insertions.size() + 1), addition.folder, addition.text);
        if (text->horizon || text->globals || (text->topLevel.empty() && text->diagnostics.empty()))
            throw UsageError("what is added to a model is one or more nodes and hyperedges, and nothing else");
        edits.insertions.push_back({addition.parent, keyOfPath(addition.parent), text});
    }
    return edits;
}

void Project::copyFilesFrom(const Project& other) {
    files.copyFrom(other.files);
    settingsByFolder = other.settingsByFolder;
    heldSeries = other.heldSeries;
}

std::vector<std::string> Project::pathsAddedBy(const Settings& settings) {
    std::vector<std::string> paths;
    TreeEdits edits = editsOf({.additions = settings.additions});
    for (const Insertion& added : edits.insertions)
        for (int32_t block : added.text->topLevel)
            paths.push_back(fmt::format("{}{}{}", added.path, added.path.empty() ? "" : ".",
                                        added.text->block(block).head->name.text));
    return paths;
}

Override Project::overrideOf(const Assignment& assignment) {
    auto refuse = [&](const std::string& why) {
        return UsageError(fmt::format("cannot set {} to {}: {}", quote(assignment.path), quote(assignment.value), why));
    };
    auto [owner, name] = splitPath(assignment.path);
    if (!isValidName(name))
        throw refuse("a path is `global.NAME` or `NODE.NAME`");
    // No block has the key zero, so for a bare name the analysis suggests what was meant.
    Override result{assignment.path, owner == "global" ? rootPathKey : owner.empty() ? 0 : keyOfPath(owner)};
    std::string value = assignment.series                   ? "import \"" + files.addSeries(assignment.series) + '"'
                        : assignment.value.starts_with('@') ? "import \"" + assignment.value.substr(1) + '"'
                                                            : assignment.value;
    result.text = parseUnsaved(fmt::format("<set {} in {}>", assignment.path, assignment.folder.text()),
                               assignment.folder, fmt::format("#GLOBAL {} = {}\n;", name, value));
    if (countErrors(result.text->diagnostics) > 0 || result.text->sections.size() != 2 ||
        result.section().parameters.size() != 1)
        throw refuse("a value is a number such as `0.05`, an expression, a list such as `{1, 2}`, or `@file.csv`");
    return result;
}

AnalysisOptions Project::optionsFor(const Settings& settings) {
    // A program may set thousands of arrays in turn. Models keep those that they use.
    for (FileId series : std::exchange(heldSeries, {}))
        files.setBuffer(series, nullptr);
    for (const Assignment& assignment : settings.set)
        if (assignment.series)
            heldSeries.push_back(files.idOfUnsaved(Path(files.addSeries(assignment.series)), {}));
    AnalysisOptions options{settings.horizon,    settings.lenient.value_or(false), {}, editsOf(settings),
                            settings.severities, settings.effectiveLimits()};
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
    for (const auto& [path, message] : model->unknownBlocks) {
        auto given = std::ranges::find(settings.drop, path, &Drop::path);
        if (given == settings.drop.end() || !given->optional)
            throw UsageError(given != settings.drop.end() && given->stored ? "in `gboml.json`: " + message : message);
    }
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
