#include "compiler/driver/runs/store.h"

#include "compiler/platform/disk.h"
#include "compiler/platform/system.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <deque>
#include <fmt/core.h>

namespace gboml {

namespace {

constexpr std::string_view ownFolderName = ".gbomlc";
constexpr double usualMegabytes = 500;
constexpr size_t mostUnnamedRuns = 100;

std::optional<Path> chosenRunsFolder() {
    std::string chosen = environmentVariable("GBOMLC_RUNS");
    return chosen.empty() ? std::nullopt : std::optional(Path(chosen).canonical());
}

void addRunsIn(const Path& folder, std::vector<SavedRun>& runs) {
    for (const FolderEntry& entry : listFolder(folder))
        if (Path file = folder / entry.name; file.extension() == ".run")
            runs.push_back(readRunSummary(file));
}

void orderRuns(std::vector<SavedRun>& runs) {
    std::ranges::sort(runs, {}, [](const SavedRun& run) { return std::tie(run.time, run.id); });
    std::set<std::pair<Path, std::string>> taken;
    for (auto run = runs.rbegin(); run != runs.rend(); ++run)
        run->superseded = !run->name.empty() && !taken.emplace(run->model, run->name).second;
}

/// Nearest first, and not without end: the folder may be somebody's home.
void addRunsBelow(const Path& top, std::vector<SavedRun>& runs) {
    size_t budget = 20'000;
    for (std::deque<Path> folders{top}; !folders.empty(); folders.pop_front()) {
        addRunsIn(runsFolderOf(folders.front()), runs);
        for (const FolderEntry& entry : listFolder(folders.front(), budget)) {
            --budget;
            if (entry.isFolder && !entry.isLink && !entry.name.starts_with('.') && entry.name != "node_modules")
                folders.push_back(folders.front() / entry.name);
        }
    }
}

} // namespace

Path runsFolderOf(const Path& modelFolder) {
    return chosenRunsFolder().value_or(modelFolder / ownFolderName / "runs");
}

Path createOwnFolder(const Path& modelFolder, std::string_view name, const InputFiles& inputs) {
    Path own = modelFolder / ownFolderName;
    createFolder(own / name);
    if (Path ignore = own / ".gitignore"; !exists(ignore)) {
        inputs.refuseReplacing(ignore);
        AtomicFile file(ignore);
        file.write("# What gbomlc keeps for this folder's models.\n*\n");
        file.commit();
    }
    return own / name;
}

Path createRunsFolder(const Path& modelFolder, const InputFiles& inputs) {
    std::optional<Path> chosen = chosenRunsFolder();
    if (!chosen)
        return createOwnFolder(modelFolder, "runs", inputs);
    createFolder(*chosen);
    return *chosen;
}

std::vector<SavedRun> listRuns(const Path& place) {
    Path where = place.canonical();
    std::vector<SavedRun> runs;
    if (!isFolder(where)) {
        addRunsIn(runsFolderOf(where.parent()), runs);
        std::erase_if(runs, [&](const SavedRun& run) { return run.fault.empty() && run.model != where; });
        if (runs.empty() && !exists(where))
            throw UsageError("there is no model or folder " + quote(place.native()));
    } else if (std::optional<Path> chosen = chosenRunsFolder()) {
        addRunsIn(*chosen, runs);
    } else {
        addRunsBelow(where, runs);
    }
    orderRuns(runs);
    return runs;
}

SavedRun findRun(const Path& place, const std::string& wanted, bool readable) {
    std::vector<SavedRun> runs = listRuns(place), found;
    std::ranges::copy_if(runs, std::back_inserter(found), [&](const SavedRun& run) { return run.label() == wanted; });
    if (found.empty())
        std::ranges::copy_if(runs, std::back_inserter(found), [&](const SavedRun& run) { return run.id == wanted; });
    if (found.size() > 1)
        throw UsageError(fmt::format("{} names a run of both {} and {}; give the model, or the run's id", quote(wanted),
                                     displayPath(found[0].model), displayPath(found[1].model)));
    if (found.empty()) {
        Nearest nearest(wanted);
        std::string faults;
        for (const SavedRun& run : runs) {
            nearest.consider(run.label());
            faults = run.fault.empty() ? faults : "; but " + run.fault;
        }
        throw UsageError(
            "there is no run " + quote(wanted) +
            (runs.empty() ? " here; keep one with `solve --save NAME`, or name its model" : nearest.hint()) + faults);
    }
    if (readable && !found[0].fault.empty())
        throw DiskError(found[0].fault);
    return found[0];
}

void requireRunName(const std::string& name) {
    constexpr size_t longestName = 100;
    if (name.empty() || name.size() > longestName ||
        std::ranges::any_of(name, [](unsigned char c) { return c < ' ' || c == 0x7F; }))
        throw UsageError("the name of a run is one line of 1 to 100 bytes, not " + quote(name));
}

void nameRun(SavedRun run, const std::string& name) {
    if (!name.empty())
        requireRunName(name);
    std::vector<SavedRun> others;
    addRunsIn(run.file.parent(), others);
    for (const SavedRun& other : others)
        if (!name.empty() && other.name == name && other.model == run.model && other.time > run.time)
            throw UsageError("a later run is already called " + quote(name));
    run.name = name;
    rewriteRunSummary(run);
}

void removeRun(const SavedRun& run) {
    removeFile(run.file);
    if (exists(run.file))
        throw DiskError("cannot remove " + run.file.native());
}

void pruneRuns(const SavedRun& newest, const Settings& settings) {
    std::vector<SavedRun> runs;
    addRunsIn(newest.file.parent(), runs);
    orderRuns(runs);
    // What cannot be read may have a name, and may be another version's to remove.
    std::erase_if(runs, [](const SavedRun& run) { return !run.name.empty() || !run.fault.empty(); });
    double room = 1e6 * settings.runsMegabytes.value_or(usualMegabytes);
    size_t kept = 0;
    bool hasSolution = newest.objective.has_value();
    for (auto run = runs.rbegin(); run != runs.rend(); ++run) {
        room -= static_cast<double>(fileSize(run->file));
        bool isLastSolution = run->objective && run->model == newest.model && !std::exchange(hasSolution, true);
        if ((++kept > mostUnnamedRuns || room < 0) && run->id != newest.id && !isLastSolution)
            removeFile(run->file);
    }
}

} // namespace gboml
