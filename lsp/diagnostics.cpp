// Sends the lists of diagnostics that changed.

#include "lsp/session.h"

#include <algorithm>
#include <utility>

namespace gboml {

void Session::settle() {
    if (!std::exchange(dirty, false))
        return;
    std::vector<OpenFile> files;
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
