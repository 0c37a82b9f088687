#pragma once

#include "lsp/models.h"
#include "lsp/transport/client.h"

#include <chrono>

namespace gboml {

class Jobs;
struct SolveRecord;

struct Document {
    std::string uri;
    SourcePtr source;
    int64_t version = 0;
    bool isModel = false;
    bool announced = false;      ///< Diagnostics were published for this version.
    std::vector<FileId> readers; ///< For a data file: the models that may import it.
};

/// The place that a request is about.
struct Cursor {
    ParsedPtr file;
    uint32_t offset = 0;

    const Section& section() const { return file->sectionAt(offset); }
    /// The offset within `section`.
    uint32_t local() const { return offset - file->offsetOf(section()); }
};

/// What the server knows: open documents, analyses, diagnostics and results. For the main thread only.
class Session {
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
    /// Asks the client to fetch hints and lenses again.
    void refreshViews();

    /// Of an open document, or of a file on disk.
    FileId fileOf(const std::string& uri);
    /// The model of `params.textDocument`; null if that is another kind of file.
    ParsedPtr parsedOf(const Json& params);
    std::optional<Cursor> cursorOf(const Json& params);
    /// The model that a solve started from this file would run.
    FileId entryOf(FileId file) const;
    /// The instances that a section is part of, those of that model first.
    std::vector<View> viewsOf(const Section& section);

    Client& client;
    Jobs& jobs;
    Models models;
    std::map<std::string, Document> documents; ///< By URI.
    /// The diagnostics that the client has, by the path of their file.
    std::map<Path, std::vector<Diagnostic>> published;
    /// The last solve of each entry model that gave a solution, by its path.
    std::map<Path, std::shared_ptr<const SolveRecord>> results;
    bool dirty = false;

private:
    void takeText(Document& document);
    void updateRoots();
    std::map<Path, std::vector<Diagnostic>> gatherDiagnostics();

    std::vector<Path> roots;
    std::vector<Diagnostic> untilEdit;
    std::map<std::string, Key> sentKeys; ///< By URI: a hash of the list that was sent last.
    std::chrono::steady_clock::time_point nextQuickLook;
    bool othersAffected = false; ///< What changed may alter the hints of a document other than the edited one.
};

/// Writes one LSP diagnostic.
void writeDiagnostic(const Client& client, JsonWriter& json, const Diagnostic& diagnostic);

} // namespace gboml
