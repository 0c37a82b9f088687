#include "compiler/source/paths.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <deque>
#include <filesystem>

namespace gboml {

namespace fs = std::filesystem;

namespace {

bool isPresent(const fs::path& path) {
    std::error_code error;
    return fs::exists(path, error);
}

std::string withSlashes(std::string_view written) {
    std::string path;
    for (char c : written) {
        c = c == '\\' ? '/' : c;
        if (c != '/' || !path.ends_with('/'))
            path += c;
    }
    return path;
}

std::vector<fs::directory_entry> entriesOf(const fs::path& folder, size_t budget) {
    std::vector<fs::directory_entry> entries;
    std::error_code error;
    for (fs::directory_iterator it(folder, error), end; !error && it != end && entries.size() < budget;
         it.increment(error))
        entries.push_back(*it);
    std::ranges::sort(entries, {}, [](const auto& entry) -> const std::string& { return entry.path().native(); });
    return entries;
}

/// Every spelling of `wanted` that exists below `folder` when letter case is ignored.
std::vector<fs::path> spellingsOf(const fs::path& folder, const fs::path& wanted) {
    constexpr size_t budget = 20'000, mostSpellings = 64;
    std::vector<fs::path> found{wanted.root_path()};
    for (const fs::path& part : wanted.relative_path()) {
        std::vector<fs::path> longer;
        for (const fs::path& start : found) {
            if (part == "." || part == "..")
                longer.push_back(start / part);
            else
                for (const auto& entry : entriesOf(folder / start, budget))
                    if (lowered(entry.path().filename().native()) == lowered(part.native()))
                        longer.push_back(start / entry.path().filename());
        }
        longer.resize(std::min(longer.size(), mostSpellings));
        found = std::move(longer);
    }
    return found;
}

} // namespace

std::string canonicalPath(const std::string& path) {
    std::error_code error;
    fs::path absolute = fs::absolute(path, error);
    fs::path canonical = fs::weakly_canonical(absolute, error);
    std::string result = error ? absolute.lexically_normal() : canonical;
    if (result.size() > 1 && result.ends_with('/'))
        result.pop_back();
    return result;
}

std::string folderOf(const std::string& path) {
    size_t slash = path.find_last_of('/');
    return slash == std::string::npos ? "." : path.substr(0, std::max<size_t>(slash, 1));
}

std::string displayPath(const std::string& path) {
    static const std::string base = canonicalPath(".") + "/";
    return path.starts_with(base) ? path.substr(base.size()) : path;
}

FoundPath findPath(const std::string& folder, std::string_view written) {
    if (fs::path exact = fs::path(folder) / written; !written.empty() && isPresent(exact))
        return {canonicalPath(exact), "", "", true};
    std::string slashed = withSlashes(written);
    fs::path tried = fs::path(folder) / slashed;
    if (!written.empty() && isPresent(tried))
        return {canonicalPath(tried), slashed, "separates folders with `\\`", true};
    if (auto spellings = spellingsOf(folder, slashed); spellings.size() == 1 && !written.empty())
        return {canonicalPath(fs::path(folder) / spellings[0]), spellings[0], "has the wrong letter case", true};
    return {canonicalPath(tried)};
}

std::string suggestPath(const std::string& folder, std::string_view written, const std::string& importer) {
    fs::path wanted = withSlashes(written);
    std::string name = lowered(wanted.filename().native()), found;
    auto sameName = [&](const std::string& path, bool isFolder) {
        if (!isFolder && lowered(fs::path(path).filename().native()) == name)
            found = fs::path(path).lexically_relative(folder);
        return found.empty();
    };
    // Climbing stops at a repository's top, and short of the root's own folders, which hold no project.
    fs::path start = folder;
    for (int up = 0; up <= 2 && found.empty() && (up == 0 || start.parent_path() != start.root_path()); up++) {
        walkFolder(start, 3, 2000, sameName);
        if (isPresent(start / ".git"))
            break;
        start = start.parent_path();
    }
    if (!found.empty())
        return found;
    // A shared extension would make any two short names look alike.
    std::string stem = lowered(wanted.stem().native());
    Nearest nearest(stem);
    for (const auto& entry : entriesOf(fs::path(folder) / wanted.parent_path(), 2000)) {
        if (entry.path() == importer)
            continue;
        if (entry.path().extension() == wanted.extension())
            nearest.consider(entry.path().stem().native());
        else if (lowered(entry.path().stem().native()) == stem)
            found = wanted.parent_path() / entry.path().filename();
    }
    if (!found.empty() || nearest.best().empty())
        return found;
    return (wanted.parent_path() / nearest.best()).native() + wanted.extension().native();
}

void walkFolder(const std::string& folder, int depth, size_t budget,
                const std::function<bool(const std::string&, bool)>& visit) {
    std::deque<std::pair<fs::path, int>> waiting{{folder, 0}};
    for (; !waiting.empty() && budget > 0; waiting.pop_front()) {
        const auto& [current, level] = waiting.front();
        for (const auto& entry : entriesOf(current, budget)) {
            budget--;
            std::error_code error;
            std::string name = entry.path().filename();
            bool isFolder = entry.is_directory(error);
            if (name.starts_with('.') || name == "node_modules" || name == "site-packages" || name == "__pycache__")
                continue;
            if (!visit(entry.path(), isFolder))
                return;
            if (isFolder && level < depth && !entry.is_symlink(error))
                waiting.emplace_back(entry.path(), level + 1);
        }
    }
}

} // namespace gboml
