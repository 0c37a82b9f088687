#pragma once

#include "compiler/project/project.h"

#include <set>

namespace gboml {

/// Whether the file on disk starts with a heading.
bool holdsModel(const Path& path);

/// The model files in some folders, and which of them import which.
class Workspace {
public:
    explicit Workspace(Project& project) : project(project) {}

    struct Root {
        Path folder;
        int depth = 100;
        size_t budget = SIZE_MAX; ///< How many files and folders to look at.

        bool operator==(const Root&) const = default;
    };
    void setRoots(std::vector<Root> folders);
    /// Counts a file as a model whatever its name, place and content; or stops doing so.
    void include(FileId file, bool included);

    /// Searches the folders again if they changed, and says whether the set of models did.
    bool rescan();
    /// Brings the import graph up to date. With `edited`, only that file's text may have changed.
    void update(std::optional<FileId> edited = {});

    /// In the order of their paths, with the libraries that they import from elsewhere.
    const std::vector<FileId>& models() const { return all; }
    /// Whether nothing imports it, or its `gboml.json` lists it.
    bool isEntry(FileId file) const { return entrySet.contains(file); }
    /// The entry models that lead to a file, itself first if it is one, then those that `gboml.json` lists.
    const std::vector<FileId>& entriesOf(FileId file) const;

private:
    struct Imports {
        SourcePtr source;
        std::vector<std::string> paths;
    };

    /// Says whether they changed.
    bool readImports(FileId file);
    void link();

    Project& project;
    std::vector<Root> roots;
    std::vector<std::pair<Path, uint64_t>> stamps; ///< Of what could turn up a new model.
    bool scanned = false;
    std::set<FileId> found, included, entrySet;
    std::vector<FileId> all;
    std::unordered_map<FileId, Imports> imports;
    std::unordered_map<FileId, std::vector<FileId>> entries;
    std::optional<Key> linkedGeneration;
};

/// The diagnostics of the blocks of a library that none of `users` imports, as warnings at most.
/// `library` is its analysis with `AnalysisOptions::context`.
std::vector<Diagnostic> unimportedDiagnostics(const Model& library, std::span<const ModelPtr> users);

/// For that analysis. `users` are the entry models that lead to the library; there is at least one.
AnalysisOptions libraryOptions(const Settings& settings, FileId library, std::span<const ModelPtr> users);

/// The paths that were set or dropped but that none of these models has, each with a message.
std::map<std::string, std::string> overridesUnknownToAll(std::span<const ModelPtr> models);

/// A warning for each path that `gboml.json` sets or drops, but that none of these models has.
std::vector<Diagnostic> unknownSettingDiagnostics(std::span<const ModelPtr> models, const Settings& settings);

} // namespace gboml
