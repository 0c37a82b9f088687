#pragma once

#include "compiler/ide/snapshot.h"

namespace gboml {

/// By the path of their file.
using DiagnosticsByFile = std::map<Path, std::vector<Diagnostic>>;

struct OpenFile {
    SourcePtr source;
    std::vector<FileId> models; ///< The file itself, or for data the models that may import it.
    bool isModel;
};

/// What an editor shows: everything in its open files, the errors of the files around them, and `extra`.
DiagnosticsByFile diagnosticsAround(Snapshot& snapshot, std::span<const OpenFile> open,
                                    std::span<const Diagnostic> extra = {});

} // namespace gboml
