#pragma once

#include "compiler/project/workspace.h"

namespace gboml {

/// A block in the context of one model.
struct View {
    ModelPtr model;
    const Instance* instance = nullptr;
};

/// The current analyses of a workspace's files, made when they are first asked for.
class Models {
public:
    Models() : workspace(project) {}

    /// The analysis of a file as a main file.
    ModelPtr entry(FileId file);
    /// Those of the entry models that lead to a file.
    std::vector<ModelPtr> users(FileId file);
    /// The analysis of all blocks of a library, imported or not; null for an entry model.
    ModelPtr library(FileId file);
    /// `users`, then `library`.
    std::vector<ModelPtr> around(FileId file);
    /// Every instance that a section is part of, imported ones first.
    std::vector<View> viewsOf(const Section& section);
    /// The files that imports connect with this one, in either direction.
    std::vector<FileId> connected(FileId file);

    /// Call after a file's text changed, or without one after anything else did.
    void invalidate(std::optional<FileId> edited = {});
    /// Forgets all analyses that were not asked for since the last call.
    void sweep();
    bool anyPending() const;
    /// Finishes the enumerations that were put off. Throws Interrupted.
    void finishPending(const std::function<bool()>& interrupted);

    /// Why the `set` of an entry model's `gboml.json` could not be applied, if so.
    std::map<FileId, std::string> settingFaults;
    Project project;
    Workspace workspace;

private:
    struct Analysed {
        ModelPtr model; ///< Null when out of date.
        AnalysisOptions options;
        bool asked = true;
    };

    std::map<std::pair<FileId, bool>, Analysed> analysed; ///< By file, and whether as a library.
    std::vector<ModelPtr> outdated;                       ///< Freeing them can wait until the client has its answer.
    Key generation = 0;
};

bool isPartOf(const Section& section, const Instance& instance);
/// The sections that make up an instance; its heading is among them.
std::vector<const Section*> sectionsOf(const Instance& instance);

} // namespace gboml
