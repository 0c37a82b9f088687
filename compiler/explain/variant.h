#pragma once

#include "compiler/expand/compiled.h"

namespace gboml {

struct ParameterChange {
    std::string path;
    double from;
    double to;
    SeriesPtr series; ///< For a series, which `from` and `to` are factors on: its new entries.
};

/// Builds the same model with other values. Nothing if it then has errors.
using Recompile = std::function<std::optional<Compiled>(std::span<const ParameterChange>)>;

} // namespace gboml
