#pragma once

#include "compiler/platform/path.h"

#include <optional>
#include <string>
#include <unordered_map>

namespace gboml {

/// Nothing for a scheme other than `file`.
std::optional<Path> pathOfUri(std::string_view uri);

/// Answers in the client's own spelling, which may lead through a symbolic link or use other escapes.
class Uris {
public:
    /// Remembers how the client spells this file or folder, and the folders above it.
    void learn(const std::string& uri);
    /// Takes a canonical path, or the URI of a document that has none.
    std::string of(const Path& path) const;

private:
    std::unordered_map<Path, std::string> spellings;
};

} // namespace gboml
