#pragma once

#include "compiler/expand/compiled.h"

namespace gboml {

// All writers throw DiskError.

/// Free-format MPS.
void writeMps(const Compiled& compiled, const std::string& path);
/// CPLEX LP format.
void writeLp(const Compiled& compiled, const std::string& path);

/// Whether `writeMatrixFile` knows this extension.
bool isMatrixPath(const std::string& path);
void writeMatrixFile(const Compiled& compiled, const std::string& path);

} // namespace gboml
