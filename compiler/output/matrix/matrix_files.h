#pragma once

#include "compiler/expand/compiled.h"

namespace gboml {

// All writers throw DiskError.

/// Free-format MPS.
void writeMps(const Compiled& compiled, const Path& path);
/// CPLEX LP format.
void writeLp(const Compiled& compiled, const Path& path);

/// Whether `writeMatrixFile` knows this extension.
bool isMatrixPath(const Path& path);
void writeMatrixFile(const Compiled& compiled, const Path& path);

} // namespace gboml
