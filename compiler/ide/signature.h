#pragma once

#include "compiler/ide/snapshot.h"

namespace gboml {

struct Signature {
    struct Part {
        Span span; ///< In the label.
        std::string documentation;
    };

    std::string label;
    std::string documentation;
    std::vector<Part> parts;
    std::optional<size_t> active;
};

/// Of the innermost `sum` or `mod` that is open at the cursor, or else of what a `with` list may change.
std::optional<Signature> signatureAt(Snapshot& snapshot, const Cursor& cursor);

} // namespace gboml
