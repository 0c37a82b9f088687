#pragma once

#include "compiler/ide/snapshot.h"

namespace gboml {

struct InlayHint {
    uint32_t offset;
    std::string label;
};

std::vector<InlayHint> inlayHintsIn(Snapshot& snapshot, const ParsedPtr& file, Span range);

struct CodeLens {
    Span span;
    std::string title;
    bool solves = false; ///< A click solves the model; the others only inform.
};

std::vector<CodeLens> codeLensesOf(Snapshot& snapshot, const ParsedPtr& file);

} // namespace gboml
