#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace gboml {

/// Absolute, with symbolic links resolved as far as the path exists.
std::string canonicalPath(const std::string& path);

std::string folderOf(const std::string& path);

/// Relative to the working directory if it lies below it.
std::string displayPath(const std::string& path);

struct FoundPath {
    std::string path;    ///< Canonical: the file, or else the place that was tried.
    std::string mended;  ///< How the path of the file is rightly written, if that differs.
    std::string trouble; ///< Why it differs.
    bool exists = false;

    bool operator==(const FoundPath&) const = default;
};

/// Follows a path as a model writes it, with backslashes or in the wrong letter case if need be.
FoundPath findPath(const std::string& folder, std::string_view written);

/// A path, from `folder`, to a file of the same or a similar name near where `written` points. Empty if there is none.
std::string suggestPath(const std::string& folder, std::string_view written, const std::string& importer);

/// Visits the files and folders below `folder` in a fixed order, nearest first, until `visit` returns false or `budget`
/// entries were seen. Hidden folders and those of package managers are left out.
void walkFolder(const std::string& folder, int depth, size_t budget,
                const std::function<bool(const std::string& path, bool isFolder)>& visit);

} // namespace gboml
