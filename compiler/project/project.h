#pragma once

#include "compiler/project/settings.h"
#include "compiler/sema/analyzer.h"

namespace gboml {

/// Files on disk or in buffers, with their settings, and the analyses that were made of them. Not thread-safe.
class Project {
public:
    Project() : sources(files) {}

    /// The nearest `gboml.json` at or above a model's folder; one without settings if there is none.
    const SettingsFile& settingsOf(FileId model);

    /// Starts from the files and settings that `other` has read, without its analyses.
    void copyFilesFrom(const Project& other);

    /// The paths of the nodes and hyperedges that the settings add.
    std::vector<std::string> pathsAddedBy(const Settings& settings);
    /// Throws UsageError for a malformed `set`, `drop` or addition.
    AnalysisOptions optionsFor(const Settings& settings);

    /// Reuses the last analysis that was made under the same `purpose`.
    ModelPtr analyse(FileId main, const AnalysisOptions& options, int purpose = 0);

    /// Analyses a main file under `settings`, which are those of its `gboml.json` with any flags on top. Throws
    /// UsageError for a path that leads nowhere.
    ModelPtr analyseMain(FileId main, const Settings& settings, std::function<bool()> interrupted = {});

    /// Drops what is remembered of a file's analyses.
    void forget(FileId main);
    /// As `Files::refresh`; a thorough one also notices a `gboml.json` that came or went.
    bool refresh(bool thorough);
    WorkCounts counts() const;

    Files files;
    Sources sources;

private:
    struct ReadSettings {
        SourcePtr source;
        Key generation = 0;
        SettingsFile file;
    };

    std::optional<FileId> findSettings(const Path& folder);
    ParsedPtr parseUnsaved(const std::string& name, const Path& folder, const std::string& text);
    Override overrideOf(const Assignment& assignment);
    TreeEdits editsOf(const Settings& settings);

    std::map<std::pair<FileId, int>, Analyzer> analyzers;
    std::unordered_map<Path, std::optional<FileId>> settingsByFolder;
    std::unordered_map<FileId, ReadSettings> settingsFiles;
    std::vector<FileId> heldSeries; ///< The in-memory data of the last settings.
    WorkCounts forgotten;
};

} // namespace gboml
