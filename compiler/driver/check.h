#pragma once

#include "compiler/project/settings.h"

namespace gboml {

struct CheckReport {
    std::vector<Diagnostic> diagnostics; ///< Sorted.
    size_t models = 0;
    std::vector<Path> fixed; ///< The files that `fixModels` changed.
};

/// Analyses main files, and in folders every model, libraries in their importers' context.
/// Throws UsageError, and Rejected for malformed settings.
CheckReport checkModels(std::span<const Path> paths, const Settings& overrides);

/// Applies the fixes that leave the matrix as it is, and checks what is left. Also throws DiskError.
CheckReport fixModels(std::span<const Path> paths, const Settings& overrides);

} // namespace gboml
