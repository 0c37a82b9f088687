#include "compiler/source/paths.h"

#include "compiler/platform/disk.h"
#include "compiler/platform/system.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <deque>

namespace gboml {

namespace {

std::string withSlashes(std::string_view written) {
    std::string path;
    for (char c : written) {
        c = c == '\\' ? '/' : c;
        if (c != '/' || !path.ends_with('/'))
            path += c;
    }
    return path;
}

std::vector<FolderEntry> entriesOf(const Path& folder, size_t budget) {
    std::vector<FolderEntry> entries = listFolder(folder, budget);
    std::ranges::sort(entries, {}, &FolderEntry::name);
    return entries;
}

/// Every spelling of `wanted` that exists below `folder` when letter case is ignored.
std::vector<Path> spellingsOf(const Path& folder, const Path& wanted) {
    constexpr size_t budget = 20'000, mostSpellings = 64;
    std::vector<Path> found{wanted.root()};
    for (std::string_view part : wanted.names()) {
        std::vector<Path> longer;
        for (const Path& start : found) {
            if (part == "." || part == "..")
                longer.push_back(start / part);
            else
                for (const FolderEntry& entry : entriesOf(folder / start, budget))
                    if (lowered(entry.name) == lowered(part))
                        longer.push_back(start / entry.name);
        }
        longer.resize(std::min(longer.size(), mostSpellings));
        found = std::move(longer);
    }
    return found;
}

bool isProjectTop(const Path& folder) {
    return exists(folder / "gboml.json") || exists(folder / ".git");
}

/// Outside a marked project, a folder beside the model's may be somebody else's, unless its name says that it serves
/// models, or the written path names it.
bool isSharedFolder(std::string_view name, const Path& wanted) {
    constexpr std::string_view usual[] = {"data",     "input",     "inputs",     "lib",        "libs",
                                          "library",  "libraries", "templates",  "common",     "shared",
                                          "profiles", "series",    "timeseries", "time_series"};
    return std::ranges::count(usual, lowered(name)) > 0 ||
           std::ranges::any_of(wanted.names(), [&](std::string_view part) { return lowered(part) == lowered(name); });
}

} // namespace

std::string displayPath(const Path& path) {
    Path base = Path::current();
    // A relative path reads the same on every system, so that scripts and CI can compare it.
    return path.isInside(base) && base != base.root() ? path.relativeTo(base).text() : path.native();
}

FoundPath findPath(const Path& folder, std::string_view written) {
    std::string slashed = withSlashes(written);
    Path exact = folder / written, tried = folder / slashed;
    // Windows follows backslashes by itself, which makes such a path no more portable.
    bool portable = !onWindows || Path(written).isAbsolute() || written.find('\\') == std::string_view::npos;
    if (!written.empty() && portable && exists(exact))
        return {exact.canonical(), "", "", true};
    if (!written.empty() && exists(tried)) {
        // A disk that ignores letter case would let a wrong one stay in the mended path.
        Path real = tried.canonical();
        std::string onDisk = real.isInside(folder) ? real.relativeTo(folder).text() : "";
        return {real, lowered(onDisk) == lowered(slashed) ? onDisk : slashed, "separates folders with `\\`", true};
    }
    if (auto spellings = spellingsOf(folder, Path(slashed)); spellings.size() == 1 && !written.empty())
        return {(folder / spellings[0]).canonical(), spellings[0].text(), "has the wrong letter case", true};
    return {tried.canonical()};
}

std::string suggestPath(const Path& folder, std::string_view written, const Path& importer) {
    Path wanted(withSlashes(written));
    std::string name = lowered(wanted.name()), found;
    Path start = folder;
    auto sameName = [&](const Path& path, bool isFolder) {
        if (isFolder || lowered(path.name()) != name)
            return true;
        for (const Path& above : path.parent().ancestors())
            if (above.isInside(start) &&
                (isProjectTop(above) || (above.parent() == start && start != folder && !exists(start / "gboml.json") &&
                                         !isSharedFolder(above.name(), wanted))))
                return true;
        found = path.relativeTo(folder).text();
        return false;
    };
    // Climbing stops at a project's top, and short of the root's own folders, which hold no project.
    for (int up = 0; up <= 2 && found.empty() && (up == 0 || start.parent() != start.root()); up++) {
        walkFolder(start, 3, 2000, sameName);
        if (isProjectTop(start))
            break;
        start = start.parent();
    }
    if (!found.empty())
        return found;
    // A shared extension would make any two short names look alike.
    std::string stem = lowered(wanted.stem());
    std::string lead = wanted.text().substr(0, wanted.text().size() - wanted.name().size());
    std::string extension(wanted.name().substr(wanted.stem().size()));
    Nearest nearest(stem);
    for (const FolderEntry& entry : entriesOf(folder / lead, 2000)) {
        Path path = folder / lead / entry.name;
        if (path == importer)
            continue;
        if (path.name().substr(path.stem().size()) == extension)
            nearest.consider(path.stem());
        else if (lowered(path.stem()) == stem)
            found = lead + entry.name;
    }
    return !found.empty() || nearest.best().empty() ? found : lead + nearest.best() + extension;
}

void walkFolder(const Path& folder, int depth, size_t budget, const std::function<bool(const Path&, bool)>& visit) {
    std::deque<std::pair<Path, int>> waiting{{folder, 0}};
    for (; !waiting.empty() && budget > 0; waiting.pop_front()) {
        const auto& [current, level] = waiting.front();
        for (const auto& [name, isFolder, isLink] : entriesOf(current, budget)) {
            budget--;
            if (name.starts_with('.') || name == "node_modules" || name == "site-packages" || name == "__pycache__")
                continue;
            if (!visit(current / name, isFolder))
                return;
            if (isFolder && level < depth && !isLink)
                waiting.emplace_back(current / name, level + 1);
        }
    }
}

} // namespace gboml
