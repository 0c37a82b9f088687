#include "lsp/server.h"

#include "compiler/platform/disk.h"
#include "compiler/platform/standard_streams.h"
#include "compiler/source/messages.h"
#include "lsp/handlers/features.h"

#include <algorithm>

namespace gboml {

namespace {

constexpr std::pair<std::string_view, Feature*> features[] = {
    {"textDocument/hover", hover},
    {"textDocument/completion", completion},
    {"textDocument/definition", definition},
    {"textDocument/declaration", definition},
    {"textDocument/references", references},
    {"textDocument/documentHighlight", highlights},
    {"textDocument/prepareRename", prepareRename},
    {"textDocument/rename", rename},
    {"textDocument/documentSymbol", documentSymbols},
    {"workspace/symbol", workspaceSymbols},
    {"textDocument/foldingRange", foldingRanges},
    {"textDocument/selectionRange", selectionRanges},
    {"textDocument/documentLink", documentLinks},
    {"textDocument/semanticTokens/full", semanticTokens},
    {"textDocument/semanticTokens/range", semanticTokens},
    {"textDocument/inlayHint", inlayHints},
    {"textDocument/codeLens", codeLenses},
    {"textDocument/codeAction", codeActions},
    {"textDocument/formatting", formatting},
    {"textDocument/onTypeFormatting", formattingOnType},
    {"textDocument/signatureHelp", signatureHelp},
    {"textDocument/diagnostic", pullDiagnostics},
    {"workspace/willRenameFiles", willRenameFiles},
    {"gboml/solvers", listSolvers},
    {"gboml/status", modelStatus},
    {"gboml/graph", viewGraph},
    {"gboml/results", viewResults},
    {"gboml/series", viewSeries},
    {"gboml/runs", viewRuns},
    {"gboml/parameters", listParameters},
    {"gboml/checkOutput", checkOutput},
    {"gboml/place", viewPlace},
    {"gboml/counters", workCounters},
};

constexpr std::pair<std::string_view, CommandHandler*> commands[] = {
    {"gboml.solve", solveCommand},     {"gboml.explain", explainCommand},     {"gboml.export", exportCommand},
    {"gboml.sweep", sweepCommand},     {"gboml.showRun", showRunCommand},     {"gboml.compareRuns", compareRunsCommand},
    {"gboml.nameRun", nameRunCommand}, {"gboml.removeRun", removeRunCommand}, {"gboml.setPer", setPerCommand},
};

template <class Table>
auto findIn(const Table& table, std::string_view name) {
    auto found = std::ranges::find(table, name, [](const auto& entry) { return entry.first; });
    return found == std::end(table) ? nullptr : found->second;
}

void writeCapabilities(const Client& client, JsonWriter& json) {
    json.member("positionEncoding", client.unit == ColumnUnit::Bytes ? "utf-8" : "utf-16");
    json.key("textDocumentSync").raw(R"({"openClose":true,"change":2,"save":{"includeText":false}})");
    for (const char* provider :
         {"hoverProvider", "definitionProvider", "declarationProvider", "referencesProvider",
          "documentHighlightProvider", "documentSymbolProvider", "workspaceSymbolProvider", "foldingRangeProvider",
          "selectionRangeProvider", "inlayHintProvider", "documentFormattingProvider"})
        json.member(provider, true);
    json.key("renameProvider")
        .raw(client.feature("rename")["prepareSupport"].isTrue() ? R"({"prepareProvider":true})" : "true");
    json.key("codeActionProvider")
        .raw(client.feature("codeAction")["codeActionLiteralSupport"].isObject()
                 ? R"({"codeActionKinds":["quickfix","refactor","source","source.fixAll"]})"
                 : "true");
    json.key("completionProvider").raw(R"({"triggerCharacters":[".","#","\"","/",":"]})");
    json.key("signatureHelpProvider").raw(R"({"triggerCharacters":["(",","," "],"retriggerCharacters":[";"]})");
    // The last letters of the headings.
    json.key("documentOnTypeFormattingProvider")
        .raw(R"({"firstTriggerCharacter":"\n","moreTriggerCharacter":["E","K","L","N","S"]})");
    // Our own extension follows the pushed lists.
    if (!client.options["notifications"].isTrue())
        json.key("diagnosticProvider").raw(R"({"interFileDependencies":true,"workspaceDiagnostics":false})");
    json.key("codeLensProvider").raw(R"({"resolveProvider":false})");
    json.key("documentLinkProvider").raw(R"({"resolveProvider":false})");
    json.key("workspace")
        .raw(R"({"workspaceFolders":{"supported":true,"changeNotifications":true},)"
             R"("fileOperations":{"willRename":{"filters":[{"scheme":"file","pattern":{"glob":"**/*"}}]}}})");
    writeSemanticLegend(
        json.key("semanticTokensProvider").beginObject().member("full", true).member("range", true).key("legend"));
    json.endObject().key("executeCommandProvider").beginObject().key("commands").beginArray();
    for (const auto& [name, handler] : commands)
        json.value(name);
    json.endArray().endObject();
}

} // namespace

Server::Server(std::function<void(std::string_view)> send, std::function<void()> wake)
    : client(std::move(send)), jobs(client, std::move(wake)), session(client, jobs) {}

void Server::receive(const std::string& text) {
    std::optional<Json> message = Json::parse(text);
    if (!message)
        return client.refuse("null", {RpcError::ParseError, "the message is not valid JSON"});
    Json id = (*message)["id"], method = (*message)["method"];
    if (!method.exists() && ((*message)["result"].exists() || (*message)["error"].exists()))
        return jobs.noteAnswer(id.stringOr(""), !(*message)["error"].isObject());
    bool isRequest = id.isString() || id.isNumber();
    if (!method.isString() || (!isRequest && !id.isNull()))
        return client.refuse(isRequest ? id.dump() : "null",
                             {RpcError::InvalidRequest, "the message is no request or notification"});
    auto fail = [&](const RpcError& error) {
        if (isRequest)
            client.refuse(id.dump(), error);
        else
            std::fprintf(stderr, "gbomlc: %s: %s\n", method.string().c_str(), error.what());
    };
    try {
        if (isRequest)
            handleRequest(id.dump(), method.string(), (*message)["params"]);
        else
            handleNotification(method.string(), (*message)["params"]);
    } catch (const RpcError& error) {
        fail(error);
    } catch (const UsageError& error) {
        fail({RpcError::InvalidParams, error.what()});
    } catch (const DiskError& error) {
        fail({RpcError::RequestFailed, error.what()});
    } catch (const std::exception& error) {
        fail({RpcError::InternalError, error.what()});
    }
}

void Server::handleRequest(const std::string& id, const std::string& method, const Json& params) {
    if (!initialized && method != "initialize")
        throw RpcError(RpcError::NotInitialized, "the first request must be `initialize`");
    if (shuttingDown || (initialized && method == "initialize"))
        throw RpcError(RpcError::InvalidRequest,
                       shuttingDown ? "the server is shutting down" : "the server is already initialized");
    if (method == "initialize")
        return client.respond(id, [&](JsonWriter& result) { initialize(params, result); });
    session.settle();
    session.runs.adopt();
    if (method == "shutdown") {
        shuttingDown = true;
        jobs.finishAll(session);
        client.respond(id, {});
    } else if (method == "workspace/executeCommand") {
        CommandHandler* handler = findIn(commands, params["command"].string());
        std::vector<Json> arguments = params["arguments"].items();
        if (!handler)
            throw RpcError(RpcError::InvalidParams, "unknown command " + quote(params["command"].string()));
        if (arguments.empty() || !arguments[0].isObject())
            throw RpcError(RpcError::InvalidParams, "the command takes one object with a `uri`");
        handler(session, {id, arguments[0], params["workDoneToken"]});
    } else if (Feature* feature = findIn(features, method)) {
        client.respond(id, [&](JsonWriter& result) { feature(session, params, result); });
    } else {
        throw RpcError(RpcError::MethodNotFound, "unknown method " + quote(method));
    }
}

void Server::handleNotification(const std::string& method, const Json& params) {
    if (method == "exit")
        exitStatus = shuttingDown ? 0 : 1;
    if (!initialized || shuttingDown)
        return;
    if (method == "textDocument/didChange") {
        session.change(params);
    } else if (method == "textDocument/didOpen") {
        session.open(params);
    } else if (method == "textDocument/didClose") {
        session.close(params);
    } else if (method == "textDocument/didSave" || method == "workspace/didChangeWatchedFiles") {
        session.lookAtDisk(true);
    } else if (method == "workspace/didChangeWorkspaceFolders") {
        for (const Json& folder : params["event"]["removed"].items())
            session.removeRoot(folder["uri"].string());
        for (const Json& folder : params["event"]["added"].items())
            session.addRoot(folder["uri"].string());
        session.lookAtDisk(true);
    } else if (method == "workspace/didChangeConfiguration") {
        session.configure(params["settings"]["gboml"]);
        session.refreshViews();
    } else if (method == "$/cancelRequest") {
        jobs.cancelRequest(params["id"].dump());
    } else if (method == "window/workDoneProgress/cancel") {
        jobs.cancelProgress(params["token"].dump());
    } else if (method == "initialized") {
        watchFiles();
    }
}

void Server::initialize(const Json& params, JsonWriter& result) {
    client.capabilities = params["capabilities"];
    client.options = params["initializationOptions"];
    session.configure(client.options);
    client.unit =
        client.capabilities["general"]["positionEncodings"].lists("utf-8") ? ColumnUnit::Bytes : ColumnUnit::Utf16;
    // An editor in another container names a process that we cannot see.
    if (params["processId"].isNumber() && processExists(params["processId"].integer()))
        clientProcess = params["processId"].integer();
    std::vector<Json> folders = params["workspaceFolders"].items();
    for (const Json& folder : folders)
        session.addRoot(folder["uri"].stringOr(""));
    if (folders.empty())
        session.addRoot(params["rootUri"].stringOr(client.uris.of(Path(params["rootPath"].stringOr("")))));
    writeCapabilities(client, result.beginObject().key("capabilities").beginObject());
    result.endObject().key("serverInfo").beginObject().member("name", "gbomlc").member("version", GBOMLC_VERSION);
    result.endObject().endObject();
    initialized = true;
}

/// Only makes changes show sooner: the server looks at the disk by itself too.
void Server::watchFiles() {
    if (client.capabilities["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"].isTrue())
        client.request("client/registerCapability", [](JsonWriter& json) {
            json.key("registrations")
                .raw(R"([{"id":"files","method":"workspace/didChangeWatchedFiles","registerOptions":)"
                     R"({"watchers":[{"globPattern":"**/*.{gboml,txt,csv}"},{"globPattern":"**/gboml.json"}]}}])");
        });
}

} // namespace gboml
