#pragma once

#include "compiler/driver/open_model.h"

namespace gboml {

/// Keeps `per` in the `gboml.json` that applies to a model, or in a new one beside it, and returns that file. The rest
/// of the file stays as it is written. Throws UsageError if the model has no such flow, Rejected and DiskError.
Path keepPerFlow(const Path& mainFile, const Buffers& buffers, const std::string& per);

} // namespace gboml
