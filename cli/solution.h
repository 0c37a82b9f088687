// What `solve` and `runs --show` do with a solution.
#pragma once

#include "cli/commands.h"
#include "compiler/driver/open_model.h"
#include "compiler/solve/solver.h"

namespace gboml {

void printSetup(const std::string& horizon, const std::vector<std::string>& overrides);

/// The text that is printed without `--format json`, and the notes.
void printSolve(const Invocation& invocation, const CompiledModel& model, const Solution& solution);

/// Writes the result files, and the JSON, with `run` in it unless that is empty. Returns the exit status.
int finishSolve(const Invocation& invocation, const CompiledModel& model, const Solution& solution,
                const std::string& run);

} // namespace gboml
