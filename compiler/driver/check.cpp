#include "compiler/driver/check.h"

#include "compiler/driver/open_model.h"
#include "compiler/platform/disk.h"
#include "compiler/project/workspace.h"
#include "compiler/source/messages.h"

#include <algorithm>

namespace gboml {

namespace {

class Check {
public:
    Check(std::span<const Path> paths, const Settings& overrides) : paths(paths), overrides(overrides) {}

    CheckReport run() {
        std::vector<Workspace::Root> folders;
        for (const Path& path : paths) {
            if (isFolder(path))
                folders.push_back({path.canonical()});
            else
                checkMain(project.files.idOf(path), false);
        }
        if (!folders.empty())
            checkFolders(folders);
        checkSettings();
        sortAndMerge(diagnostics);
        return {std::move(diagnostics), models.size()};
    }

private:
    void add(const std::vector<Diagnostic>& more) { diagnostics.insert(diagnostics.end(), more.begin(), more.end()); }

    void checkMain(FileId file, bool mayBeLibrary) {
        Settings settings = settingsFor(project, file, overrides);
        AnalysisOptions options = project.optionsFor(settings);
        options.mayBeLibrary = mayBeLibrary;
        ModelPtr model =
            paths.size() == 1 && !mayBeLibrary ? project.analyseMain(file, settings) : project.analyse(file, options);
        models.try_emplace(file, model);
        add(model->diagnostics);
    }

    void checkFolders(const std::vector<Workspace::Root>& folders) {
        Workspace workspace(project);
        workspace.setRoots(folders);
        workspace.rescan();
        workspace.update();
        if (workspace.models().empty())
            throw UsageError("there is no model in " + quote(displayPath(folders[0].folder)));
        auto isInside = [&](FileId file) {
            return std::ranges::any_of(
                folders, [&](const auto& root) { return project.files.pathOf(file).isInside(root.folder); });
        };
        for (FileId file : workspace.models()) {
            if (!isInside(file))
                continue;
            std::vector<ModelPtr> users;
            for (FileId entry : workspace.entriesOf(file)) {
                if (!models.contains(entry))
                    checkMain(entry, true);
                users.push_back(models.at(entry));
            }
            if (!workspace.isEntry(file) && !users.empty())
                add(unimportedDiagnostics(
                    *project.analyse(file, libraryOptions(settingsFor(project, file, overrides), file, users)), users));
        }
    }

    /// With several models, a path that is set need only be in one of them.
    void checkSettings() {
        std::vector<ModelPtr> all;
        std::map<const SettingsFile*, std::vector<ModelPtr>> bySettings;
        for (const auto& [file, model] : models) {
            all.push_back(model);
            bySettings[&project.settingsOf(file)].push_back(model);
        }
        for (const auto& [path, message] : overridesUnknownToAll(all))
            if (overrides.names(path))
                throw UsageError(message);
        for (const auto& [file, group] : bySettings)
            add(unknownSettingDiagnostics(group, file->settings));
    }

    std::span<const Path> paths;
    const Settings& overrides;
    Project project;
    std::map<FileId, ModelPtr> models;
    std::vector<Diagnostic> diagnostics;
};

} // namespace

CheckReport checkModels(std::span<const Path> paths, const Settings& overrides) {
    return Check(paths, overrides).run();
}

CheckReport fixModels(std::span<const Path> paths, const Settings& overrides) {
    CheckReport report = checkModels(paths, overrides);
    std::vector<TextEdit> edits = safeEditsOf(report.diagnostics);
    std::vector<Path> fixed;
    for (const TextEdit& edit : edits) {
        const SourceText& source = *edit.location.source;
        if (!source.path.isAbsolute() || (!fixed.empty() && fixed.back() == source.path))
            continue;
        AtomicFile out(fixed.emplace_back(source.path));
        out.write(encodeText(applyEdits(source, edits), source.encoding));
        out.commit();
    }
    if (!fixed.empty())
        report = checkModels(paths, overrides);
    report.fixed = std::move(fixed);
    return report;
}

} // namespace gboml
