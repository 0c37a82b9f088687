#include "cli/console.h"
#include "cli/loading.h"
#include "compiler/project/workspace.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <filesystem>
#include <fmt/core.h>

namespace gboml {

namespace {

class Check {
public:
    explicit Check(const Invocation& invocation) : invocation(invocation) {}

    int run() {
        std::vector<Workspace::Root> folders;
        for (const std::string& path : invocation.files) {
            std::error_code error;
            if (std::filesystem::is_directory(path, error))
                folders.push_back({canonicalPath(path)});
            else
                checkMain(project.files.idOf(path), false);
        }
        if (!folders.empty())
            checkFolders(folders);
        checkSettings();
        sortAndMerge(diagnostics);
        if (invocation.json) {
            printJson(diagnostics);
        } else {
            printDiagnostics(stdout, diagnostics, Severity::Hint);
            auto count = [&](Severity severity) {
                return std::ranges::count(diagnostics, severity, &Diagnostic::severity);
            };
            print(stdout, fmt::format("{}, {} and {} in {}\n", counted(count(Severity::Error), "error"),
                                      counted(count(Severity::Warning), "warning"),
                                      counted(count(Severity::Hint), "hint"), counted(models.size(), "model")));
        }
        return countErrors(diagnostics) > 0 ? ModelErrors : Done;
    }

private:
    void add(const std::vector<Diagnostic>& more) { diagnostics.insert(diagnostics.end(), more.begin(), more.end()); }

    void checkMain(FileId file, bool mayBeLibrary) {
        Settings settings = settingsFor(project, file, invocation);
        AnalysisOptions options = project.optionsFor(settings);
        options.mayBeLibrary = mayBeLibrary;
        ModelPtr model = invocation.files.size() == 1 && !mayBeLibrary ? project.analyseMain(file, settings)
                                                                       : project.analyse(file, options);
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
                folders, [&](const auto& root) { return project.files.pathOf(file).starts_with(root.folder + "/"); });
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
                    *project.analyse(file, libraryOptions(settingsFor(project, file, invocation), file, users)),
                    users));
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
            if (std::ranges::count(invocation.settings.set, path, &Assignment::path) > 0)
                throw UsageError(message);
        for (const auto& [file, group] : bySettings)
            add(unknownSettingDiagnostics(group, file->settings));
    }

    const Invocation& invocation;
    Project project;
    std::map<FileId, ModelPtr> models;
    std::vector<Diagnostic> diagnostics;
};

} // namespace

int runCheck(const Invocation& invocation) {
    return Check(invocation).run();
}

} // namespace gboml
