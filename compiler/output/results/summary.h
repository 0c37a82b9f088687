#pragma once

#include "compiler/expand/compiled.h"
#include "compiler/output/json_writer.h"
#include "compiler/project/settings.h"
#include "compiler/solve/solver.h"

namespace gboml {

// The JSON that the command line and the server share. Each function writes members into an open object.

void writeDiagnostics(JsonWriter& json, std::span<const Diagnostic> diagnostics);
void writeStats(JsonWriter& json, const Compiled& compiled);
void writeSolveSummary(JsonWriter& json, const Solution& solution, double compileSeconds);
/// For a model with integers: `bound`, `gap`, and how its duals came about.
void writeProof(JsonWriter& json, const Solution& solution);

/// `bound 5300, gap 0.935%`; empty unless it is a solution of a model with integers.
std::string describeGap(const Solution& solution);

/// `12.5 s  barrier  objective 120.79  gap 0.1%`
std::string describeProgress(const SolveProgress& progress);

size_t countIntegers(const Matrix& matrix);

} // namespace gboml
