#pragma once

#include "compiler/ide/models.h"

namespace gboml {

struct SolveRecord;

/// The place that a feature is asked about.
struct Cursor {
    ParsedPtr file;
    uint32_t offset = 0;

    const Section& section() const { return file->sectionAt(offset); }
    /// The offset within `section`.
    uint32_t local() const { return offset - file->offsetOf(section()); }
};

/// What the editor features see: the workspace with its unsaved texts, and the last solves. Analyses are made when they
/// are first asked for, so it belongs to one thread.
class Snapshot {
public:
    /// Puts an editor's text in place of the file on disk; null returns to the disk. Follow it by `models.invalidate`.
    void setBuffer(FileId file, SourcePtr text);
    const std::set<FileId>& buffers() const { return buffered; }

    /// The model that a solve started from this file would run.
    FileId entryOf(FileId file) const;
    /// The instances that a section is part of, those of that model first.
    std::vector<View> viewsOf(const Section& section);

    Models models;
    /// The last solve of each entry model that gave a solution, by its path.
    std::map<Path, std::shared_ptr<const SolveRecord>> results;

private:
    std::set<FileId> buffered;
};

} // namespace gboml
