#pragma once

#include <compare>
#include <string>
#include <string_view>
#include <vector>

namespace gboml {

/// The name of a file or folder. It is kept in UTF-8 with `/` between its parts, and on Windows with a capital drive
/// letter, so that canonical paths of one file are equal. Only `current` and `canonical` ask the system.
///
/// A text that is not on disk, such as `untitled:1`, has a path that is not absolute.
class Path {
public:
    Path() = default;
    explicit Path(std::string_view written);

    static Path current();
    /// Absolute, with links resolved and in the disk's own letter case, as far as the path exists.
    Path canonical() const;

    const std::string& text() const { return parts; }
    /// With the system's own separator, for people and other programs.
    std::string native() const;

    bool empty() const { return parts.empty(); }
    bool isAbsolute() const;
    /// `/`, `C:/` or `//server/share/`; empty for a relative path.
    Path root() const { return Path(std::string_view(parts).substr(0, rootLength())); }
    /// The names below the root.
    std::vector<std::string_view> names() const;

    /// A root is its own parent, and that of a bare name is `.`.
    Path parent() const;
    /// This path, then every folder above it.
    std::vector<Path> ancestors() const;
    std::string_view name() const;
    std::string_view stem() const;
    /// With its dot, in lower case; empty if there is none.
    std::string extension() const;
    Path withExtension(std::string_view replacement) const;

    /// An absolute `rest` replaces this path.
    Path operator/(const Path& rest) const;
    Path operator/(std::string_view rest) const { return *this / Path(rest); }
    /// Without `.` and, as far as names allow, `..`.
    Path normal() const;
    /// Whether it lies below `folder`, at any depth.
    bool isInside(const Path& folder) const;
    /// The way here from `folder`, or this path if they have no root in common.
    Path relativeTo(const Path& folder) const;

    auto operator<=>(const Path&) const = default;

private:
    size_t rootLength() const;

    std::string parts;
};

} // namespace gboml

template <>
struct std::hash<gboml::Path> {
    size_t operator()(const gboml::Path& path) const { return std::hash<std::string>()(path.text()); }
};
