// Which diagnostics the client gets: all of its open documents, and the errors of the files around them.

#include "compiler/source/messages.h"
#include "lsp/session.h"

#include <algorithm>
#include <utility>

namespace gboml {

namespace {

using ByPath = std::map<Path, std::vector<Diagnostic>>;

/// Repeats faults of other files at the import that leads to them, once for each import.
void addEchoes(std::span<const Diagnostic> diagnostics, ByPath& byPath) {
    std::map<std::pair<SourcePtr, Span>, std::vector<const Diagnostic*>> byImport;
    for (const Diagnostic& diagnostic : diagnostics) {
        bool inData = infoOf(diagnostic.code).kind == DiagnosticKind::Data && diagnostic.instance.empty();
        if (diagnostic.severity == Severity::Error || inData)
            for (const Location& import : diagnostic.imports)
                byImport[{import.source, import.span}].push_back(&diagnostic);
    }
    for (const auto& [key, faults] : byImport) {
        const Diagnostic& worst = **std::ranges::min_element(faults, {}, &Diagnostic::severity);
        std::string more = faults.size() > 1 ? " (and " + grouped(faults.size() - 1) + " more)" : "";
        Location at{key.first, key.second};
        Diagnostic& echo =
            byPath[at.source->path].emplace_back(worst.code, at, worst.location.brief() + ": " + worst.message + more);
        echo.severity = worst.severity;
        for (const Diagnostic* fault : faults)
            echo.notes.push_back({fault->location, fault->message});
    }
}

} // namespace

ByPath Session::gatherDiagnostics() {
    ByPath byPath;
    Files& files = models.project.files;
    auto add = [&](const Diagnostic& diagnostic) { byPath[diagnostic.location.source->path].push_back(diagnostic); };
    std::map<FileId, ModelPtr> entries;
    for (const auto& [uri, document] : documents) {
        FileId file = document.source->file;
        byPath[document.source->path];
        for (FileId model : document.isModel ? std::vector{file} : document.readers)
            for (const ModelPtr& user : models.users(model))
                entries.emplace(user->main->source->file, user);
        if (ModelPtr library = document.isModel ? models.library(file) : nullptr) {
            std::vector<Diagnostic> rest = unimportedDiagnostics(*library, models.users(file));
            std::ranges::for_each(rest, add);
            addEchoes(rest, byPath);
        }
    }
    for (const auto& [file, model] : entries) {
        for (const Diagnostic& diagnostic : model->diagnostics) {
            Severity mildest = files.hasBuffer(diagnostic.location.source->file) ? Severity::Hint
                               : files.hasBuffer(file)                           ? Severity::Warning
                                                                                 : Severity::Error;
            if (diagnostic.severity <= mildest)
                add(diagnostic);
        }
        addEchoes(model->diagnostics, byPath);
        const SettingsFile& settings = models.project.settingsOf(file);
        Location top{model->main->source, {}};
        if (settings.fault) {
            add(*settings.fault);
            add({Code::BadSettings, top, settings.fault->location.brief() + ": " + settings.fault->message});
        }
        if (auto fault = models.settingFaults.find(file); fault != models.settingFaults.end())
            add({Code::BadSettings, top, "in `gboml.json`: " + fault->second});
        std::ranges::for_each(unknownSettingDiagnostics({&model, 1}, settings.settings), add);
    }
    std::ranges::for_each(untilEdit, add);
    if (entries.size() > 1 || documents.size() > 1 || !untilEdit.empty() || byPath.size() > 1)
        for (auto& [path, list] : byPath)
            sortAndMerge(list);
    return byPath;
}

void Session::settle() {
    if (!std::exchange(dirty, false))
        return;
    ByPath outdated = std::exchange(published, gatherDiagnostics());
    std::map<std::string, Key> before = std::exchange(sentKeys, {});
    struct Message {
        std::string uri;
        const Document* document;
        std::string list;
        bool forced;
    };
    std::vector<Message> messages;
    for (const auto& [path, diagnostics] : published) {
        JsonWriter json;
        json.beginArray();
        for (const Diagnostic& diagnostic : diagnostics)
            writeDiagnostic(client, json, diagnostic);
        json.endArray();
        size_t count = messages.size();
        for (auto& [uri, document] : documents)
            if (document.source->path == path)
                messages.push_back({uri, &document, json.text, !std::exchange(document.announced, true)});
        if (messages.size() == count)
            messages.push_back({client.uris.of(path), nullptr, std::move(json.text), false});
    }
    for (const Message& message : messages)
        sentKeys[message.uri] = hashBytes(message.list);
    for (const auto& [uri, key] : before)
        if (!sentKeys.contains(uri))
            messages.push_back({uri, nullptr, "[]", true});
    // The edited document goes last, so that a client that has its list has the others too.
    std::ranges::stable_partition(messages,
                                  [](const Message& message) { return !message.forced || !message.document; });
    for (const Message& message : messages)
        if (message.forced || before[message.uri] != sentKeys[message.uri])
            client.notify("textDocument/publishDiagnostics", [&](JsonWriter& json) {
                json.member("uri", message.uri);
                if (message.document)
                    json.member("version", message.document->version);
                json.key("diagnostics").raw(message.list);
            });
    models.sweep();
    if (std::exchange(othersAffected, false))
        refreshViews();
}

void writeDiagnostic(const Client& client, JsonWriter& json, const Diagnostic& diagnostic) {
    const CodeInfo& info = infoOf(diagnostic.code);
    client.writeRange(json.beginObject(), diagnostic.location);
    json.member("severity", diagnostic.severity == Severity::Hint ? 4 : static_cast<int>(diagnostic.severity) + 1);
    json.member("code", info.name).member("source", "gboml").member("message", diagnostic.fullMessage());
    json.key("data").beginObject().member("kind", kindName(info.kind)).endObject();
    if ((diagnostic.code == Code::UnusedParameter || diagnostic.code == Code::UnusedVariable) &&
        client.feature("publishDiagnostics")["tagSupport"].isObject())
        json.key("tags").raw("[1]");
    if (!diagnostic.notes.empty() && client.feature("publishDiagnostics")["relatedInformation"].isTrue()) {
        json.key("relatedInformation").beginArray();
        for (const Note& note : diagnostic.notes) {
            client.writeLocation(json.beginObject().key("location"), note.location);
            json.member("message", note.message).endObject();
        }
        json.endArray();
    }
    json.endObject();
}

} // namespace gboml
