// Sends the lists of diagnostics that changed.

#include "lsp/handlers/features.h"

#include <algorithm>
#include <utility>

namespace gboml {

namespace {

std::string listOf(const Client& client, std::span<const Diagnostic> diagnostics) {
    JsonWriter json;
    json.beginArray();
    for (const Diagnostic& diagnostic : diagnostics)
        writeDiagnostic(client, json, diagnostic);
    return std::move(json.endArray().text);
}

} // namespace

void Session::settle() {
    if (!std::exchange(dirty, false))
        return;
    std::vector<OpenFile> files;
    files.reserve(documents.size());
    for (const auto& [uri, document] : documents)
        files.push_back({document.source, document.isModel ? std::vector{document.source->file} : document.readers,
                         document.isModel});
    // Freeing the old lists can wait until the client has the new ones.
    DiagnosticsByFile outdated = std::exchange(published, diagnosticsAround(*this, files, untilEdit));
    std::map<std::string, Key> before = std::exchange(sentKeys, {});
    struct Message {
        std::string uri;
        const Document* document;
        std::string list;
        bool forced;
    };
    std::vector<Message> messages;
    for (const auto& [path, diagnostics] : published) {
        std::string list = listOf(client, diagnostics);
        size_t count = messages.size();
        for (auto& [uri, document] : documents)
            if (document.source->path == path)
                messages.push_back({uri, &document, list, !std::exchange(document.announced, true)});
        if (messages.size() == count)
            messages.push_back({client.uris.of(path), nullptr, std::move(list), false});
    }
    for (const Message& message : messages)
        sentKeys[message.uri] = hashBytes(message.list);
    for (const auto& [uri, key] : before)
        if (!sentKeys.contains(uri))
            messages.push_back({uri, nullptr, "[]", true});
    // The edited document goes last, so that a client that has its list has the others too.
    std::ranges::stable_partition(messages,
                                  [](const Message& message) { return !message.forced || !message.document; });
    bool pullAgain = false;
    for (const Message& message : messages) {
        if (!message.forced && before[message.uri] == sentKeys[message.uri])
            continue;
        // A client that pulls asks by itself after an edit. What was pushed before it opened the file must go.
        bool pulled = pulls && message.document;
        pullAgain = pullAgain || (pulled && !message.forced);
        if (pulled && !pushed.contains(message.uri))
            continue;
        client.notify("textDocument/publishDiagnostics", [&](JsonWriter& json) {
            json.member("uri", message.uri);
            if (message.document)
                json.member("version", message.document->version);
            json.key("diagnostics").raw(pulled ? "[]" : message.list);
        });
        if (pulled || message.list == "[]")
            pushed.erase(message.uri);
        else
            pushed.insert(message.uri);
    }
    if (pullAgain && client.capabilities["workspace"]["diagnostics"]["refreshSupport"].isTrue())
        client.request("workspace/diagnostic/refresh");
    models.sweep();
    if (std::exchange(othersAffected, false))
        refreshViews();
}

void Session::pull(const Json& params, JsonWriter& result) {
    // An editor shows pushed and pulled lists side by side, so it would show everything twice.
    if (client.feature("diagnostic").isObject() && !std::exchange(pulls, true)) {
        for (auto& [uri, document] : documents)
            document.announced = false;
        dirty = true;
        settle();
    }
    FileId file = fileOf(params["textDocument"]["uri"].string());
    const Path& path = models.project.files.pathOf(file);
    DiagnosticsByFile closed;
    if (ParsedPtr parsed = buffers().contains(file) ? nullptr : parsedOf(params)) {
        OpenFile asked{parsed->source, {file}, true};
        closed = diagnosticsAround(*this, {&asked, 1});
    }
    const DiagnosticsByFile& known = closed.empty() ? published : closed;
    std::string list = known.contains(path) ? listOf(client, known.at(path)) : "[]",
                id = std::to_string(hashBytes(list));
    bool unchanged = params["previousResultId"].stringOr("") == id;
    result.beginObject().member("kind", unchanged ? "unchanged" : "full").member("resultId", id);
    if (!unchanged)
        result.key("items").raw(list);
    result.endObject();
}

void pullDiagnostics(Session& session, const Json& params, JsonWriter& result) {
    session.pull(params, result);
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
