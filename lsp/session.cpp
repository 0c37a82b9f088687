#include "lsp/session.h"

#include "compiler/platform/disk.h"
#include "compiler/source/messages.h"

#include <algorithm>

namespace gboml {

namespace {

/// Nothing but comments, and perhaps the start of a first heading.
bool isBlankSoFar(std::string_view text) {
    Scanner scanner(text);
    Token token = scanner.next();
    while (token.kind == TokenKind::Comment)
        token = scanner.next();
    return token.kind == TokenKind::End || (token.text == "#" && scanner.next().kind == TokenKind::End);
}

/// Editors hand us any `.txt`, and may hand us data and settings so that unsaved changes to them count.
bool looksLikeModel(const SourceText& source) {
    std::string name = lowered(source.path.name());
    for (std::string_view extension : {".csv", ".tsv", ".dat", ".json"})
        if (name.ends_with(extension))
            return false;
    return !name.ends_with(".txt") || startsLikeModel(source.text) ||
           source.text.find("\n#NODE ") != std::string::npos || isBlankSoFar(source.text) ||
           source.text.find('\0') != std::string::npos;
}

} // namespace

FileId Session::fileOf(const std::string& uri) {
    Files& files = models.project.files;
    if (auto known = documents.find(uri); known != documents.end())
        return known->second.source->file;
    if (auto path = pathOfUri(uri))
        return files.idOf(*path);
    if (uri.find(':') == std::string::npos || uri.starts_with('/'))
        throw RpcError(RpcError::InvalidParams, quote(uri) + " is not a URI");
    return files.idOfUnsaved(Path(uri), roots.empty() ? Path::current() : roots.front());
}

void Session::takeText(Document& document) {
    FileId file = document.source->file;
    setBuffer(file, document.source);
    // A model stays one while its first heading is being retyped.
    bool wasModel = document.isModel;
    document.isModel =
        (wasModel && document.source->text.find('#') != std::string::npos) || looksLikeModel(*document.source);
    if (document.isModel != wasModel)
        models.workspace.include(file, document.isModel);
    models.invalidate(document.isModel && wasModel ? std::optional(file) : std::nullopt);
    othersAffected = othersAffected || documents.size() > 1;
    dirty = true;
}

void Session::open(const Json& params) {
    Json item = params["textDocument"];
    const std::string& uri = item["uri"].string();
    const std::string& text = item["text"].string();
    FileId file = fileOf(uri);
    client.uris.learn(uri);
    Files& files = models.project.files;
    Document& document = documents[uri];
    document = {uri, std::make_shared<SourceText>(file, files.pathOf(file), text),
                item["version"].isNumber() ? item["version"].integer() : 0};
    takeText(document);
    updateRoots();
    lookAtDisk(true);
    if (document.isModel)
        return runs.startRestoring(entryOf(file));
    std::string name(document.source->path.name());
    for (FileId model : models.workspace.models())
        if (files.text(model).source->text.find(name + '"') != std::string::npos)
            document.readers.push_back(model);
}

void Session::change(const Json& params) {
    auto known = documents.find(params["textDocument"]["uri"].string());
    if (known == documents.end())
        return;
    Document& document = known->second;
    SourcePtr source = document.source;
    for (const Json& change : params["contentChanges"].items()) {
        Span whole{0, static_cast<uint32_t>(source->text.size())};
        source = source->edited(change["range"].isNull() ? whole : client.spanOf(*source, change["range"]),
                                change["text"].string());
    }
    document.source = source;
    if (Json version = params["textDocument"]["version"]; version.isNumber())
        document.version = version.integer();
    document.announced = false;
    untilEdit.clear();
    takeText(document);
    lookAtDisk(false);
}

void Session::close(const Json& params) {
    auto known = documents.find(params["textDocument"]["uri"].string());
    if (known == documents.end())
        return;
    FileId file = known->second.source->file;
    std::erase_if(untilEdit,
                  [&](const Diagnostic& shown) { return shown.location.source->path == known->second.source->path; });
    // Whatever still holds for the file on disk is published again.
    sentKeys[known->first] = 0;
    documents.erase(known);
    setBuffer(file, nullptr);
    models.workspace.include(file, false);
    for (auto& [uri, twin] : documents)
        if (twin.source->file == file) {
            twin.isModel = false;
            takeText(twin);
        }
    models.invalidate();
    updateRoots();
    dirty = othersAffected = true;
}

void Session::addRoot(const std::string& uri) {
    if (auto path = pathOfUri(uri); path && std::ranges::count(roots, path->canonical()) == 0) {
        client.uris.learn(uri);
        roots.push_back(path->canonical());
        updateRoots();
    }
}

void Session::removeRoot(const std::string& uri) {
    if (auto path = pathOfUri(uri)) {
        std::erase(roots, path->canonical());
        updateRoots();
    }
}

void Session::updateRoots() {
    constexpr size_t rootBudget = 50'000, strayBudget = 2'000;
    std::vector<Workspace::Root> folders;
    folders.reserve(roots.size());
    for (const Path& root : roots)
        folders.push_back({root, 100, rootBudget});
    // A document outside all roots is searched around: from its project's top if that is marked, else from its folder.
    for (const auto& [uri, document] : documents) {
        const Path& path = document.source->path;
        if (!path.isAbsolute() || std::ranges::any_of(roots, [&](const Path& root) { return path.isInside(root); }))
            continue;
        Workspace::Root stray{path.parent(), 2, strayBudget};
        for (const Path& above : stray.folder.ancestors())
            if (stray.budget == strayBudget && above != above.root() &&
                (exists(above / settingsFileName) || exists(above / ".git")))
                stray = {above, 100, 5 * strayBudget};
        if (std::ranges::count(folders, stray) == 0)
            folders.push_back(stray);
    }
    models.workspace.setRoots(std::move(folders));
}

void Session::lookAtDisk(bool thorough) {
    // Looking takes a small share of the time, however many files there are.
    constexpr int patience = 50;
    auto start = std::chrono::steady_clock::now();
    if (!thorough && start < nextQuickLook)
        return;
    bool changed = models.project.refresh(thorough);
    if (changed)
        untilEdit.clear();
    if (thorough || changed)
        changed = models.workspace.rescan() || changed;
    else
        nextQuickLook = start + patience * (std::chrono::steady_clock::now() - start);
    if (!changed)
        return;
    models.invalidate();
    dirty = othersAffected = true;
}

void Session::showUntilEdit(std::vector<Diagnostic> diagnostics) {
    untilEdit = std::move(diagnostics);
    dirty = true;
    settle();
}

void Session::refreshViews() {
    Json workspace = client.capabilities["workspace"];
    if (workspace["inlayHint"]["refreshSupport"].isTrue())
        client.request("workspace/inlayHint/refresh");
    if (workspace["codeLens"]["refreshSupport"].isTrue())
        client.request("workspace/codeLens/refresh");
    if (workspace["semanticTokens"]["refreshSupport"].isTrue())
        client.request("workspace/semanticTokens/refresh");
}

void Session::configure(const Json& settings) {
    if (std::string detail = settings["inlayHints"].stringOr(""); !detail.empty())
        hintDetail = detail == "off" ? HintDetail::Off : detail == "all" ? HintDetail::All : HintDetail::Essential;
}

ParsedPtr Session::parsedOf(const Json& params) {
    const std::string& uri = params["textDocument"]["uri"].string();
    FileId file = fileOf(uri);
    auto known = documents.find(uri);
    // One file can be open under two spellings; the one that is asked about counts.
    if (known != documents.end() && models.project.files.text(file).source != known->second.source)
        takeText(known->second);
    if (known != documents.end() ? !known->second.isModel : !looksLikeModel(*models.project.files.text(file).source))
        return nullptr;
    return models.project.sources.parse(file);
}

std::optional<Cursor> Session::cursorOf(const Json& params) {
    ParsedPtr file = parsedOf(params);
    if (!file)
        return std::nullopt;
    return Cursor{file, client.offsetOf(*file->source, params["position"])};
}

} // namespace gboml
