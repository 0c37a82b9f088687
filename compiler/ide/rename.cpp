#include "compiler/ide/rename.h"

#include "compiler/ide/occurrences.h"
#include "compiler/output/results/per_unit.h"
#include "compiler/platform/disk.h"
#include "compiler/source/messages.h"

#include <algorithm>

namespace gboml {

namespace {

[[noreturn]] void refuse(const std::string& why) {
    throw RenameRefused(why);
}

Meaning renamable(Snapshot& snapshot, const Cursor& cursor) {
    std::vector<Meaning> meanings = meaningsAt(snapshot.models, cursor);
    if (meanings.empty())
        refuse("there is no name here");
    for (const Meaning& meaning : meanings)
        if (meaning.occurrence.declaration.section && meaning.occurrence.kind != SymbolKind::Horizon)
            return meaning;
    Place place = meanings[0].occurrence.place;
    refuse(quote(place.section->textOf(place.span)) + (meanings[0].occurrence.kind >= SymbolKind::Horizon
                                                           ? " is part of the language"
                                                           : " is not declared anywhere"));
}

/// Text that belongs to no block, or to a broken import, cannot be told from another symbol of the same spelling.
void refuseDoubtfulText(Snapshot& snapshot, const std::vector<Mention>& mentions) {
    const Location& sample = mentions[0].location;
    std::string_view word = sample.span.in(sample.source->text);
    std::vector<FileId> connected = snapshot.models.connected(sample.source->file);
    Project& project = snapshot.models.project;
    for (FileId id : snapshot.models.workspace.models()) {
        if (project.files.text(id).source->text.find(word) == std::string::npos)
            continue;
        ParsedPtr file = project.sources.parse(id);
        if (countErrors(file->diagnostics) == 0)
            continue;
        for (const SectionPtr& section : file->sections) {
            bool stray = section->kind > SectionKind::Globals && !file->blockOf(*section);
            auto isNamed = [&](FileId other) {
                const Path& path = project.files.pathOf(other);
                return section->text.find(std::string(path.name()) + '"') != std::string::npos;
            };
            if (!(stray && std::ranges::count(connected, id) > 0) &&
                !(section->isImport && section->broken && std::ranges::any_of(connected, isNamed)))
                continue;
            for (const Token& token : tokenize(section->text)) {
                Location at = file->locate(*section, token.span);
                auto isHere = [&](const Mention& m) {
                    return m.location.source == at.source && m.location.span == at.span;
                };
                if (token.text == word && token.span != section->name.span && std::ranges::none_of(mentions, isHere))
                    refuse(quote(word) + " also stands in broken text at " + at.brief() + "; mend that first");
            }
        }
    }
}

/// Texts, each with the folder that its paths start from.
using Texts = std::vector<std::pair<Path, SourcePtr>>;

/// A copy of some files of the workspace, analysed with these buffers.
struct Trial {
    Trial(const Texts& buffers, const Texts& files) {
        for (const auto& [folder, source] : buffers) {
            FileId file = models.project.files.idOfUnsaved(source->path, folder);
            models.project.files.setBuffer(file, std::make_shared<SourceText>(file, source->path, source->text));
        }
        std::vector<FileId> ids;
        for (const auto& [folder, source] : files)
            models.workspace.include(ids.emplace_back(models.project.files.idOfUnsaved(source->path, folder)), true);
        models.invalidate();
        for (FileId file : ids)
            for (const ModelPtr& model : models.around(file))
                examine(*model);
        sortAndMerge(faults);
    }

    void examine(const Model& model) {
        for (const Diagnostic& diagnostic : model.diagnostics)
            if (DiagnosticKind kind = infoOf(diagnostic.code).kind;
                (kind == DiagnosticKind::Scope || kind == DiagnosticKind::Import) &&
                diagnostic.code != Code::UnknownSetting)
                faults.push_back(diagnostic);
        for (const Assignment& given : models.project.settingsOf(model.main->source->file).settings.set)
            if (!model.context && !model.unknownOverrides.contains(given.path) && !idleGlobal(model, given.path))
                settingsInUse.emplace(given.folder, given.path);
        const Settings& settings = models.project.settingsOf(model.main->source->file).settings;
        auto use = [&](const std::string& path) {
            for (const Path& folder : model.main->source->path.parent().ancestors())
                if (!model.context && exists(folder / settingsFileName)) {
                    settingsInUse.emplace(folder, path);
                    break;
                }
        };
        for (const Drop& drop : settings.drop)
            if (!model.unknownBlocks.contains(drop.path))
                use(drop.path);
        if (std::string path = perPathOf(settings.presentation); declares(model, path))
            use(path);
    }

    Models models;
    std::vector<Diagnostic> faults;                       ///< Of naming.
    std::set<std::pair<Path, std::string>> settingsInUse; ///< The folder of each `gboml.json`, and a path.
};

SourcePtr withName(const SourceText& source, const std::vector<Mention>& mentions, const std::string& name) {
    std::string text;
    uint32_t copied = 0;
    for (const Mention& mention : mentions)
        if (mention.location.source->path == source.path) {
            text.append(source.text, copied, mention.location.span.begin - copied).append(name);
            copied = mention.location.span.end;
        }
    return std::make_shared<SourceText>(source.file, source.path, text.append(source.text, copied));
}

void refuseClashes(Trial& before, Trial& after, const std::vector<Mention>& mentions, const std::string& name) {
    for (const Diagnostic& fault : after.faults) {
        auto same = std::ranges::find_if(before.faults, [&](const Diagnostic& old) {
            return old.code == fault.code && old.location.source->path == fault.location.source->path &&
                   old.location.line() == fault.location.line();
        });
        if (same == before.faults.end())
            refuse(quote(name) + " would clash at " + fault.location.brief() + ": " + fault.message);
        before.faults.erase(same);
    }
    // Nothing before the first mention has moved.
    const Location& first = mentions[0].location;
    Project& project = after.models.project;
    Cursor cursor{project.sources.parse(project.files.idOfUnsaved(first.source->path, {})), first.span.begin};
    if (mentionsAt(after.models, cursor).size() != mentions.size())
        refuse(quote(name) + " would clash: it already means something else where this name is used");
}

/// Adds the places in `gboml.json` whose paths would lead nowhere after the rename.
void addSettings(Files& files, const Trial& before, const Trial& after, SymbolKind kind,
                 std::vector<Mention>& mentions) {
    std::string word(mentions[0].location.span.in(mentions[0].location.source->text));
    for (const auto& setting : before.settingsInUse) {
        const auto& [folder, path] = setting;
        SourcePtr source = files.text(files.idOf(folder / settingsFileName)).source;
        size_t part = kind == SymbolKind::Block ? ("." + path + ".").find("." + word + ".") : path.size() - word.size();
        if (after.settingsInUse.contains(setting) || part == std::string::npos)
            continue;
        // A path can stand in `set` and in `per`, where a factor may follow it.
        const std::string& text = source->text;
        for (size_t at = text.find('"' + path); at != std::string::npos; at = text.find('"' + path, at + 1))
            if (size_t end = at + 1 + path.size(); text.find_first_of("\"* ", end) == end) {
                auto begin = static_cast<uint32_t>(at + 1 + part);
                mentions.push_back({{source, {begin, begin + static_cast<uint32_t>(word.size())}}, false});
            }
    }
}

/// Tries the rename on a copy of the workspace, so that it is judged by the very rules that would reject it later.
void tryRename(Snapshot& snapshot, SymbolKind kind, std::vector<Mention>& mentions, const std::string& name) {
    Files& store = snapshot.models.project.files;
    Texts files, buffers;
    for (FileId file : snapshot.buffers())
        buffers.emplace_back(store.folderOf(file), store.text(file).source);
    for (FileId file : snapshot.models.connected(mentions[0].location.source->file))
        files.emplace_back(store.folderOf(file), store.text(file).source);
    Trial before(buffers, files);
    for (const auto& [folder, source] : files)
        buffers.emplace_back(folder, withName(*source, mentions, name));
    Trial after(buffers, files);
    refuseClashes(before, after, mentions, name);
    addSettings(store, before, after, kind, mentions);
}

} // namespace

Location renamableAt(Snapshot& snapshot, const Cursor& cursor) {
    auto [view, occurrence] = renamable(snapshot, cursor);
    return view.model->locate(occurrence.place);
}

std::vector<Location> placesToRename(Snapshot& snapshot, const Cursor& cursor, const std::string& name) {
    SymbolKind kind = renamable(snapshot, cursor).occurrence.kind;
    if (!isValidName(name))
        refuse(quote(name) +
               (isReservedWord(name) ? " is a reserved word" : " is not a name: use letters, digits and `_`"));
    // Calling an index `t` would capture the time index around it.
    if (name == "t" || name == "T" || (name == "global" && kind == SymbolKind::Block))
        refuse(quote(name) + " is part of the language");
    std::vector<Mention> mentions = mentionsAt(snapshot.models, cursor);
    refuseDoubtfulText(snapshot, mentions);
    tryRename(snapshot, kind, mentions, name);
    std::vector<Location> places;
    places.reserve(mentions.size());
    for (const Mention& mention : mentions)
        places.push_back(mention.location);
    return places;
}

} // namespace gboml
