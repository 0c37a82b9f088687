#pragma once

#include "compiler/output/results/per_unit.h"
#include "compiler/output/results/results.h"

#include <nlohmann/json_fwd.hpp>

namespace gboml {

/// The `Reading` of the views: what results were solved under, and the figures that are read from them.
nlohmann::json describeReading(const Results& results);

/// The `PerFlow` of the views.
nlohmann::json describePerFlow(const PerFlow& flow);

} // namespace gboml
