#pragma once

#include "compiler/solve/wire.h"

namespace gboml {

/// One solver's attempt. It starts `delay` seconds after the attempt before it, or as soon as none is running.
struct Attempt {
    Request request;
    double delay = infinity;
};

/// The attempts to make, from the options and the program's structure. The first to reach an answer ends the others.
/// Throws BadOption for an unknown solver, and std::runtime_error for one that is not installed.
std::vector<Attempt> planAttempts(const Program& program, const SolveOptions& options);

} // namespace gboml
