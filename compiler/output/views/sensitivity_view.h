#pragma once

#include "compiler/explain/sensitivity.h"
#include "compiler/output/views/graph.h"

namespace gboml {

/// The members of the `sensitivity` command, with a `place` for each parameter instead of its file and line.
nlohmann::json sensitivityView(const Sensitivity& sensitivity, const PlaceWriter& place);

} // namespace gboml
