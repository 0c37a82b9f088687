#pragma once

#include "compiler/explain/explanation.h"
#include "compiler/output/json_writer.h"

namespace gboml {

std::string describeExplanation(const Explanation& explanation);

/// Writes the members of the `explain` object, except its diagnostics.
void writeExplanation(JsonWriter& json, const Explanation& explanation);

/// A conflict is one diagnostic, with the repairs as its fixes. A ray gives one for each variable.
std::vector<Diagnostic> explanationDiagnostics(const Explanation& explanation);

} // namespace gboml
