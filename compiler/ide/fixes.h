#pragma once

#include "compiler/ide/snapshot.h"

namespace gboml {

struct QuickFix {
    const Diagnostic* diagnostic;
    Fix fix;
    bool preferred = true; ///< False for one that leaves a value to be filled in, or only hides the diagnostic.
};

/// The fixes of those of a file's diagnostics that lie on the lines of `range`; the ones at its start come first.
std::vector<QuickFix> fixesNear(Snapshot& snapshot, const ParsedFile& file, std::span<const Diagnostic> diagnostics,
                                Span range);

} // namespace gboml
