#pragma once

#include "compiler/ide/snapshot.h"

namespace gboml {

/// Of a file, or of a folder with all that is in it.
struct Move {
    Path from;
    Path to;
};

/// The edits that keep the paths in models and in `gboml.json` leading to the same files. They are for the texts as
/// they lie before the moves.
std::vector<TextEdit> editsForMoves(Snapshot& snapshot, std::span<const Move> moves);

} // namespace gboml
