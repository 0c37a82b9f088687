#pragma once

#include "compiler/ide/snapshot.h"

namespace gboml {

struct InlayHint {
    uint32_t offset;
    std::string label;
};

enum class HintDetail : uint8_t {
    Off,
    Essential, ///< Only what the line does not already say.
    All
};

/// All hints are for one horizon: that of the last solve while it is current, else the model's own.
std::vector<InlayHint> inlayHintsIn(Snapshot& snapshot, const ParsedPtr& file, Span range,
                                    HintDetail detail = HintDetail::Essential);

struct CodeLens {
    Span span;
    std::string title;
    bool solves = false; ///< A click solves the model; the others only inform.
};

std::vector<CodeLens> codeLensesOf(Snapshot& snapshot, const ParsedPtr& file);

} // namespace gboml
