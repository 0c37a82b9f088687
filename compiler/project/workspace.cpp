#include "compiler/project/workspace.h"

#include "compiler/platform/disk.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <unordered_set>

namespace gboml {

bool holdsModel(const Path& path) {
    constexpr size_t enough = 1 << 16;
    try {
        return startsLikeModel(decodeText(readDiskFile(path, enough, true)).text);
    } catch (const DiskError&) {
        return false;
    }
}

void Workspace::setRoots(std::vector<Root> folders) {
    scanned = scanned && folders == roots;
    roots = std::move(folders);
}

void Workspace::include(FileId file, bool wanted) {
    if (wanted)
        included.insert(file);
    else
        included.erase(file);
    linkedGeneration.reset();
}

bool Workspace::rescan() {
    if (scanned &&
        std::ranges::all_of(stamps, [](const auto& entry) { return diskStamp(entry.first) == entry.second; }))
        return false;
    scanned = true;
    stamps.clear();
    std::set<FileId> now;
    for (const Root& root : roots) {
        stamps.emplace_back(root.folder, diskStamp(root.folder));
        walkFolder(root.folder, root.depth, root.budget, [&](const Path& path, bool isFolder) {
            std::string name = path.extension();
            if (isFolder || name == ".txt")
                stamps.emplace_back(path, diskStamp(path));
            if (!isFolder && (name == ".gboml" || (name == ".txt" && holdsModel(path))))
                now.insert(project.files.idOf(path));
            return true;
        });
    }
    if (now == found)
        return false;
    found = std::move(now);
    linkedGeneration.reset();
    return true;
}

bool Workspace::readImports(FileId file) {
    Imports& known = imports[file];
    SourcePtr source = project.files.text(file).source;
    if (known.source == source)
        return false;
    std::vector<std::string> paths;
    if (project.files.hasBuffer(file)) {
        ParsedPtr parsed = project.sources.parse(file);
        for (const Block& block : parsed->blocks)
            if (block.head->importFile)
                paths.emplace_back(block.head->importFile.text);
    } else {
        // Most files of a workspace are never opened, and scanning them is much cheaper than parsing them.
        Scanner scanner(source->text);
        for (Token before, token = scanner.next(); token.kind != TokenKind::End; token = scanner.next()) {
            if (token.kind == TokenKind::String && before.text == "from")
                paths.emplace_back(token.text.substr(1, token.text.size() - 2));
            before = token.kind == TokenKind::Comment ? before : token;
        }
    }
    bool changed = paths != known.paths;
    known = {source, std::move(paths)};
    return changed;
}

void Workspace::update(std::optional<FileId> edited) {
    if (!edited || linkedGeneration != project.files.generation() || readImports(*edited))
        link();
}

void Workspace::link() {
    Files& files = project.files;
    std::set<FileId> known = found, imported, listed;
    known.insert(included.begin(), included.end());
    all.assign(known.begin(), known.end());
    std::unordered_map<FileId, std::vector<FileId>> edges;
    auto reach = [&](FileId file) {
        if (known.insert(file).second)
            all.push_back(file);
    };
    // The list grows while it is read.
    for (size_t next = 0; next < all.size();) {
        FileId file = all[next++];
        readImports(file);
        for (const std::string& path : imports[file].paths)
            if (const Resolution& target = files.resolve(file, path); target.exists && target.file != file) {
                edges[file].push_back(target.file);
                imported.insert(target.file);
                reach(target.file);
            }
        for (const Path& path : project.settingsOf(file).settings.entries)
            if (FileId entry = files.idOfUnsaved(path, path.parent()); listed.insert(entry).second)
                reach(entry);
    }
    std::erase_if(imports, [&](const auto& entry) { return !known.contains(entry.first); });
    std::ranges::sort(all, {}, [&](FileId file) -> const Path& { return files.pathOf(file); });

    entries.clear();
    entrySet.clear();
    auto addEntry = [&](FileId entry) {
        entrySet.insert(entry);
        std::set<FileId> seen{entry};
        for (std::vector<FileId> waiting{entry}; !waiting.empty();) {
            FileId file = waiting.back();
            waiting.pop_back();
            std::vector<FileId>& list = entries[file];
            list.insert(file == entry ? list.begin() : list.end(), entry);
            for (FileId target : edges[file])
                if (seen.insert(target).second)
                    waiting.push_back(target);
        }
    };
    for (FileId file : all)
        if (listed.contains(file))
            addEntry(file);
    for (FileId file : all)
        if (!listed.contains(file) && !imported.contains(file))
            addEntry(file);
    // Files that only import each other have no entry, so one of them stands in: by choice, one with a horizon.
    for (bool anyFile : {false, true})
        for (FileId file : all)
            if (!entries.contains(file) && !edges[file].empty() && (anyFile || project.sources.parse(file)->horizon))
                addEntry(file);
    linkedGeneration = files.generation();
}

const std::vector<FileId>& Workspace::entriesOf(FileId file) const {
    static const std::vector<FileId> none;
    auto known = entries.find(file);
    return known == entries.end() ? none : known->second;
}

std::vector<Diagnostic> unimportedDiagnostics(const Model& library, std::span<const ModelPtr> users) {
    std::vector<Diagnostic> result;
    if (library.diagnostics.empty())
        return result;
    std::unordered_set<const Section*> used;
    for (const ModelPtr& user : users)
        for (const Instance& instance : user->instances) {
            used.insert(instance.imports.begin(), instance.imports.end());
            if (const Block* block = instance.block)
                used.insert({block->head, block->parameters, block->variables, block->expressions, block->constraints,
                             block->objectives});
        }
    auto isUsed = [&](const Location& location) {
        auto file = library.files.find(location.source->file);
        return file != library.files.end() && used.contains(&file->second->sectionAt(location.span.begin));
    };
    for (const Diagnostic& diagnostic : library.diagnostics) {
        if (isUsed(diagnostic.location) || std::ranges::any_of(diagnostic.imports, isUsed))
            continue;
        Diagnostic& kept = result.emplace_back(diagnostic);
        kept.severity = std::max(kept.severity, Severity::Warning);
    }
    return result;
}

AnalysisOptions libraryOptions(const Settings& settings, FileId library, std::span<const ModelPtr> users) {
    auto user = std::ranges::find_if(users, [&](const ModelPtr& model) { return model->files.contains(library); });
    return {.lenient = settings.lenient.value_or(false),
            .severities = settings.severities,
            .limits = settings.effectiveLimits(),
            .context = user == users.end() ? users.front() : *user};
}

std::map<std::string, std::string> overridesUnknownToAll(std::span<const ModelPtr> models) {
    if (models.empty())
        return {};
    std::map<std::string, std::string> unknown = models[0]->unknownOverrides;
    unknown.insert(models[0]->unknownBlocks.begin(), models[0]->unknownBlocks.end());
    for (const ModelPtr& model : models)
        std::erase_if(unknown, [&](const auto& entry) {
            return !model->unknownOverrides.contains(entry.first) && !model->unknownBlocks.contains(entry.first);
        });
    return unknown;
}

std::vector<Diagnostic> unknownSettingDiagnostics(std::span<const ModelPtr> models, const Settings& settings) {
    auto chosen = settings.severities.find(Code::UnknownSetting);
    Severity severity = chosen == settings.severities.end() ? infoOf(Code::UnknownSetting).severity : chosen->second;
    std::vector<Diagnostic> result;
    for (const auto& [path, message] : overridesUnknownToAll(models))
        if (severity != Severity::Off && settings.names(path))
            result
                .emplace_back(Code::UnknownSetting, Location{models[0]->main->source, {}},
                              (models[0]->unknownBlocks.contains(path) ? "`gboml.json` drops a path in vain: "
                                                                       : "`gboml.json` sets a value in vain: ") +
                                  message)
                .severity = severity;
    return result;
}

} // namespace gboml
