// Reading for programs that put a model together themselves.
#pragma once

#include "compiler/driver/open_model.h"

namespace gboml {

struct Parts {
    /// Its imports are followed and its data is read. Names that it cannot resolve are no fault yet.
    ModelPtr model;
    std::vector<Diagnostic> warnings; ///< About the data.
    InputFiles inputs;
};

/// The blocks and globals of a file, or with `block` only the node or hyperedge at that dotted path.
/// Throws Rejected for syntax errors and failed imports.
Parts readParts(const Path& file, const std::string& block, bool isNode);

/// The numbers that `import "written"` would give in the working folder. Throws Rejected and UsageError.
DataFile readDataFile(const std::string& written);

} // namespace gboml
