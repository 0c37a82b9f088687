#pragma once

#include "compiler/project/project.h"

#include <set>

namespace gboml {

/// The files that a model comes from. Everything that writes a file asks here first.
class InputFiles {
public:
    /// Adds what was read, and what the model only names: the data of a replaced parameter is the user's too.
    void add(Files& files, const Model& model);
    void add(const Path& path) { paths.insert(path.canonical()); }
    void add(const InputFiles& more) { paths.insert(more.paths.begin(), more.paths.end()); }

    const std::set<Path>& all() const { return paths; }

    /// Throws UsageError if a file at `output` would replace an input, any other model, or settings.
    void refuseReplacing(const Path& output) const;

private:
    std::set<Path> paths;
};

} // namespace gboml
