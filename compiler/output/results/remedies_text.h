#pragma once

#include "compiler/explain/repair/repairs.h"
#include "compiler/output/json_writer.h"

namespace gboml {

/// Whole lines, of which the first names the best repair. Empty if there are no remedies.
std::string describeRemedies(const Model& model, const Remedies& remedies);

/// "raise `a` from 1 to at least 2, or lower `b` from 3 to at most 2"; empty if there are none.
std::string summariseRemedies(const Remedies& remedies);

std::vector<Fix> fixesOf(const Remedies& remedies);

/// Writes the members `repairs` and `relaxations`.
void writeRemedies(JsonWriter& json, const Model& model, const Remedies& remedies);

} // namespace gboml
