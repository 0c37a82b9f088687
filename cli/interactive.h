// The driver's steps as a terminal shows them: with warnings, progress and Ctrl-C.
#pragma once

#include "cli/commands.h"
#include "compiler/driver/solving.h"

namespace gboml {

Host hostOf(const Invocation& invocation);

/// Prints the model's warnings, unless the format is JSON.
CompiledModel compileInteractively(const Invocation& invocation);
Solution solveInteractively(const Invocation& invocation, const CompiledModel& model);
Explanation explainInteractively(const Invocation& invocation, const CompiledModel& model);

} // namespace gboml
