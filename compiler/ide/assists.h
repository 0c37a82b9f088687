#pragma once

#include "compiler/ide/snapshot.h"

namespace gboml {

enum class AssistKind : uint8_t { Extract, Inline, Move, Rewrite };

/// A change that the user may choose; none is needed to mend a fault.
struct Assist {
    std::string title;
    AssistKind kind;
    std::vector<TextEdit> edits;
    Path newFile; ///< To be created with `newText`, if not empty.
    std::string newText;
};

/// Extracting a number, inlining a parameter and moving a node to a library keep the matrix. Connecting variables adds
/// the rows of one equation to it.
std::vector<Assist> assistsAt(Snapshot& snapshot, const ParsedPtr& file, Span selection);

} // namespace gboml
