#pragma once

#include "compiler/ide/snapshot.h"

namespace gboml {

/// The spans around an offset, outermost first.
std::vector<Span> enclosingSpans(const ParsedFile& file, uint32_t offset);

/// Lines count from zero.
struct Fold {
    uint32_t firstLine;
    uint32_t lastLine;
    bool isComment;
};

std::vector<Fold> foldsOf(const ParsedFile& file);

struct FileLink {
    Span span;
    FileId target;
};

/// The paths in a file that lead to another.
std::vector<FileLink> linksIn(Snapshot& snapshot, const ParsedFile& file);

} // namespace gboml
