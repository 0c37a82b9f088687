#include "compiler/platform/path.h"

#include "compiler/platform/system.h"

#include <algorithm>

namespace gboml {

namespace {

bool startsWithDrive(std::string_view text) {
    return onWindows && text.size() >= 2 && text[1] == ':' && (text[0] | 0x20) >= 'a' && (text[0] | 0x20) <= 'z';
}

} // namespace

Path::Path(std::string_view written) : parts(written) {
    if constexpr (onWindows) {
        std::ranges::replace(parts, '\\', '/');
        // The prefixes that lift the limit of 260 characters are added again where the system is called.
        if (parts.starts_with("//?/UNC/"))
            parts.erase(2, 6);
        else if (parts.starts_with("//?/"))
            parts.erase(0, 4);
        if (startsWithDrive(parts))
            parts[0] = static_cast<char>(parts[0] & ~0x20);
        if (parts.starts_with("//") && std::ranges::count(parts, '/') == 3 && !parts.ends_with('/'))
            parts += '/';
    }
    while (parts.ends_with('/') && parts.size() > rootLength())
        parts.pop_back();
}

size_t Path::rootLength() const {
    if (startsWithDrive(parts))
        return parts.size() > 2 && parts[2] == '/' ? 3 : 2;
    if (onWindows && parts.starts_with("//")) {
        size_t server = parts.find('/', 2);
        size_t share = server == std::string::npos ? server : parts.find('/', server + 1);
        return share == std::string::npos ? parts.size() : share + 1;
    }
    return parts.starts_with('/') ? 1 : 0;
}

bool Path::isAbsolute() const {
    return rootLength() >= (onWindows ? 3 : 1);
}

std::string Path::native() const {
    std::string shown = parts;
    if (onWindows && shown.find(':', 2) == std::string::npos)
        std::ranges::replace(shown, '/', '\\');
    return shown;
}

std::vector<std::string_view> Path::names() const {
    std::vector<std::string_view> found;
    for (size_t begin = rootLength(), end = 0; begin < parts.size(); begin = end + 1) {
        end = std::min(parts.find('/', begin), parts.size());
        if (end > begin)
            found.push_back(std::string_view(parts).substr(begin, end - begin));
    }
    return found;
}

std::string_view Path::name() const {
    return std::string_view(parts).substr(std::max(parts.find_last_of('/') + 1, rootLength()));
}

Path Path::parent() const {
    size_t length = parts.size() - name().size();
    return Path(length == 0 ? "." : std::string_view(parts).substr(0, length));
}

std::vector<Path> Path::ancestors() const {
    std::vector<Path> chain{*this};
    for (Path above = parent(); above != chain.back(); above = above.parent())
        chain.push_back(above);
    return chain;
}

std::string_view Path::stem() const {
    size_t dot = name().find_last_of('.');
    return dot == 0 || name() == ".." ? name() : name().substr(0, dot);
}

std::string Path::extension() const {
    std::string rest(name().substr(stem().size()));
    for (char& letter : rest)
        letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter | 0x20) : letter;
    return rest;
}

Path Path::withExtension(std::string_view replacement) const {
    return Path(parts.substr(0, parts.size() - name().size() + stem().size()).append(replacement));
}

Path Path::operator/(const Path& rest) const {
    // On Windows, `/data` starts at the root of this path's drive.
    if (onWindows && rest.rootLength() == 1 && isAbsolute())
        return root() / std::string_view(rest.parts).substr(1);
    if (empty() || rest.rootLength() > 0)
        return rest;
    return Path(parts + (parts.ends_with('/') ? "" : "/") + rest.parts);
}

Path Path::normal() const {
    std::vector<std::string_view> kept;
    for (std::string_view part : names()) {
        if (part == ".." && !kept.empty() && kept.back() != "..")
            kept.pop_back();
        else if (part != "." && (part != ".." || rootLength() == 0))
            kept.push_back(part);
    }
    Path result = root();
    for (std::string_view part : kept)
        result.parts.append(result.parts.size() > rootLength() ? "/" : "").append(part);
    return result.empty() ? Path(".") : result;
}

bool Path::isInside(const Path& folder) const {
    return !folder.empty() && parts.size() > folder.parts.size() && parts.starts_with(folder.parts) &&
           (folder.parts.ends_with('/') || parts[folder.parts.size()] == '/');
}

Path Path::relativeTo(const Path& folder) const {
    if (root() != folder.root())
        return *this;
    std::vector<std::string_view> own = names(), other = folder.names();
    auto [ownRest, otherRest] = std::ranges::mismatch(own, other);
    Path way;
    for (; otherRest != other.end(); ++otherRest)
        way = way / "..";
    for (; ownRest != own.end(); ++ownRest)
        way = way / *ownRest;
    return way.empty() ? Path(".") : way;
}

} // namespace gboml
