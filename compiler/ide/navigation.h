#pragma once

#include "compiler/ide/snapshot.h"

namespace gboml {

/// Where the name or path at the cursor leads. References and highlights are `mentionsAt`.
std::vector<Location> definitionsAt(Snapshot& snapshot, const Cursor& cursor);

} // namespace gboml
