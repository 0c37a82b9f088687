#pragma once

#include "compiler/ide/diagnostics.h"
#include "compiler/ide/hints.h"
#include "lsp/kept_runs.h"
#include "lsp/transport/client.h"

#include <chrono>

namespace gboml {

class Jobs;

struct Document {
    std::string uri;
    SourcePtr source;
    int64_t version = 0;
    bool isModel = false;
    bool announced = false;      ///< Diagnostics were published for this version.
    std::vector<FileId> readers; ///< For a data file: the models that may import it.
};

/// The snapshot as the client's messages keep it current, with the diagnostics that were sent. For the main thread
/// only.
class Session : public Snapshot {
public:
    Session(Client& client, Jobs& jobs) : client(client), jobs(jobs) {}

    void open(const Json& params);
    void change(const Json& params);
    void close(const Json& params);
    void addRoot(const std::string& uri);
    void removeRoot(const std::string& uri);

    /// Notices changes on disk. A quick look is skipped if the last one was only just taken.
    void lookAtDisk(bool thorough);
    /// Analyses what changed, and publishes the diagnostics.
    void settle();
    /// Adds diagnostics to those of the analysis, until the next edit.
    void showUntilEdit(std::vector<Diagnostic> diagnostics);
    /// Answers a request for a document's diagnostics. From the first one on, none are pushed for open documents.
    void pull(const Json& params, JsonWriter& result);
    /// Takes the server's part of the `initializationOptions`, or of the user's settings.
    void configure(const Json& settings);
    /// Asks the client to fetch hints, lenses and colours again.
    void refreshViews();

    /// Of an open document, or of a file on disk.
    FileId fileOf(const std::string& uri);
    /// The model of `params.textDocument`; null if that is another kind of file.
    ParsedPtr parsedOf(const Json& params);
    std::optional<Cursor> cursorOf(const Json& params);

    Client& client;
    Jobs& jobs;
    KeptRuns runs{*this};
    std::map<std::string, Document> documents; ///< By URI.
    DiagnosticsByFile published;               ///< What the client has.
    HintDetail hintDetail = HintDetail::Essential;
    bool dirty = false;

private:
    void takeText(Document& document);
    void updateRoots();

    std::vector<Path> roots;
    std::vector<Diagnostic> untilEdit;
    std::map<std::string, Key> sentKeys; ///< By URI: a hash of the list that was sent last.
    std::chrono::steady_clock::time_point nextQuickLook;
    std::set<std::string> pushed; ///< The URIs for which the client holds a list that is not empty.
    bool pulls = false;
    bool othersAffected = false; ///< What changed may alter the hints of a document other than the edited one.
};

/// Writes one LSP diagnostic.
void writeDiagnostic(const Client& client, JsonWriter& json, const Diagnostic& diagnostic);

} // namespace gboml
