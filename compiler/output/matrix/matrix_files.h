#pragma once

#include "compiler/expand/compiled.h"

namespace gboml {

// All writers throw DiskError.

/// As `AtomicFile` takes it.
using Checkpoint = std::function<void()>;

/// Free-format MPS.
void writeMps(const Compiled& compiled, const Path& path, const Checkpoint& checkpoint);
/// CPLEX LP format.
void writeLp(const Compiled& compiled, const Path& path, const Checkpoint& checkpoint);

/// Whether `writeMatrixFile` knows this extension.
bool isMatrixPath(const Path& path);
/// After a stop request, it throws Interrupted and leaves no file.
void writeMatrixFile(const Compiled& compiled, const Path& path, const std::stop_token& stop);

} // namespace gboml
