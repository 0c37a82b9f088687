#pragma once

#include "compiler/platform/path.h"

#include <functional>
#include <string>
#include <string_view>

namespace gboml {

/// Relative to the working directory if it lies below it.
std::string displayPath(const Path& path);

struct FoundPath {
    Path path;           ///< Canonical: the file, or else the place that was tried.
    std::string mended;  ///< How the path of the file is rightly written, if that differs.
    std::string trouble; ///< Why it differs.
    bool exists = false;

    bool operator==(const FoundPath&) const = default;
};

/// Follows a path as a model writes it, with backslashes or in the wrong letter case if need be.
FoundPath findPath(const Path& folder, std::string_view written);

/// A path, from `folder`, to a file of the same or a similar name near where `written` points, but in no other project.
/// Empty if there is none.
std::string suggestPath(const Path& folder, std::string_view written, const Path& importer);

/// Visits the files and folders below `folder` in a fixed order, nearest first, until `visit` returns false or `budget`
/// entries were seen. Hidden folders and those of package managers are left out.
void walkFolder(const Path& folder, int depth, size_t budget,
                const std::function<bool(const Path& path, bool isFolder)>& visit);

} // namespace gboml
