#include "compiler/source/wording.h"
#include "lsp/jobs.h"
#include "lsp/occurrences.h"

#include <algorithm>

namespace gboml {

namespace {

[[noreturn]] void refuse(const std::string& why) {
    throw RpcError(RpcError::RequestFailed, why);
}

Meaning renamable(Session& session, const std::optional<Cursor>& cursor) {
    std::vector<Meaning> meanings = cursor ? meaningsAt(session, *cursor) : std::vector<Meaning>{};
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

/// The faults of naming that these files have with these buffers.
std::vector<Diagnostic> namingFaults(const Buffers& buffers, const Buffers& files) {
    Models models;
    addBuffers(models.project, buffers);
    std::vector<FileId> ids;
    for (const auto& [folder, source] : files)
        models.workspace.include(ids.emplace_back(models.project.files.idOfUnsaved(source->path, folder)), true);
    models.invalidate();
    std::vector<Diagnostic> faults;
    for (FileId file : ids)
        for (const ModelPtr& model : models.around(file))
            for (const Diagnostic& diagnostic : model->diagnostics)
                if (DiagnosticKind kind = infoOf(diagnostic.code).kind;
                    kind == DiagnosticKind::Scope || kind == DiagnosticKind::Import)
                    faults.push_back(diagnostic);
    sortAndMerge(faults);
    return faults;
}

/// Tries the rename on a copy of the workspace, so that it is judged by the very rules that would reject it later.
void refuseClashes(Session& session, const Cursor& cursor, const std::vector<Mention>& mentions,
                   const std::string& name) {
    Files& store = session.models.project.files;
    Buffers files, buffers = buffersOf(session);
    for (FileId file : session.models.connected(cursor.file->source->file))
        files.emplace_back(store.folderOf(file), store.text(file).source);
    std::vector<Diagnostic> before = namingFaults(buffers, files);
    for (const auto& [folder, source] : files) {
        std::string text;
        uint32_t copied = 0;
        for (const Mention& mention : mentions)
            if (mention.location.source->path == source->path) {
                text.append(source->text, copied, mention.location.span.begin - copied).append(name);
                copied = mention.location.span.end;
            }
        buffers.emplace_back(
            folder, std::make_shared<SourceText>(source->file, source->path, text.append(source->text, copied)));
    }
    for (const Diagnostic& fault : namingFaults(buffers, files)) {
        auto same = std::ranges::find_if(before, [&](const Diagnostic& old) {
            return old.code == fault.code && old.location.source->path == fault.location.source->path &&
                   old.location.line() == fault.location.line();
        });
        if (same == before.end())
            refuse(quote(name) + " would clash at " + fault.location.brief() + ": " + fault.message);
        before.erase(same);
    }
}

} // namespace

void prepareRename(Session& session, const Json& params, JsonWriter& result) {
    auto [view, occurrence] = renamable(session, session.cursorOf(params));
    session.client.writeRange(result.beginObject(), view.model->locate(occurrence.place));
    result.member("placeholder", occurrence.place.section->textOf(occurrence.place.span)).endObject();
}

void rename(Session& session, const Json& params, JsonWriter& result) {
    std::optional<Cursor> cursor = session.cursorOf(params);
    const std::string& name = params["newName"].string();
    SymbolKind kind = renamable(session, cursor).occurrence.kind;
    if (!cursor || !isValidName(name))
        refuse(quote(name) +
               (isReservedWord(name) ? " is a reserved word" : " is not a name: use letters, digits and `_`"));
    // Calling an index `t` would capture the time index around it.
    if (name == "t" || name == "T" || (name == "global" && kind == SymbolKind::Block))
        refuse(quote(name) + " is part of the language");
    std::vector<Mention> mentions = mentionsAt(session, *cursor);
    refuseClashes(session, *cursor, mentions, name);
    result.beginObject().key("changes").beginObject();
    for (size_t i = 0; i < mentions.size();) {
        const std::string& path = mentions[i].location.source->path;
        result.key(session.client.uris.of(path)).beginArray();
        for (; i < mentions.size() && mentions[i].location.source->path == path; i++)
            session.client.writeEdit(result, mentions[i].location, name);
        result.endArray();
    }
    result.endObject().endObject();
}

} // namespace gboml
