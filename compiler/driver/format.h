#pragma once

#include "compiler/source/diagnostic.h"

namespace gboml {

struct FormatReport {
    std::vector<Path> changed;
    std::vector<Diagnostic> diagnostics; ///< Of the files that were left alone for their errors.
};

/// Formats files, and the models in folders, in place and in their own encoding. Throws DiskError.
FormatReport formatModels(std::span<const Path> paths, bool checkOnly);

} // namespace gboml
