#pragma once

#include "compiler/explain/sensitivity.h"
#include "compiler/output/json_writer.h"

namespace gboml {

/// A table of the `most` parameters with the largest effect, then those without a derivative, and the unbuilt nodes.
std::string describeSensitivity(const Solution& solution, const Sensitivity& sensitivity, size_t most);

/// "+1% here: +0.21% total cost", or why that cannot be said.
std::string describeEffect(const ParameterEffect& effect);

/// "must get 12% cheaper to be built: `capex` from 900 to 780"
std::string describeCostGap(const CostGap& gap);

/// Writes the members `parameters`, `unbuilt`, `integersFixed` and `remarks`.
void writeSensitivity(JsonWriter& json, const Sensitivity& sensitivity);

} // namespace gboml
