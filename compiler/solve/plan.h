#pragma once

#include "compiler/solve/process/wire.h"

namespace gboml::solving {

/// One solver's attempt. It starts `delay` seconds after the attempt before it, or as soon as none is running.
struct Attempt {
    std::string solver;
    double delay = infinity;
};

/// The attempts to make, from the options and the program's structure. The first to reach an answer ends the others.
/// Throws BadOption for an unknown solver.
std::vector<Attempt> planAttempts(const LinearProgram& program, const SolveOptions& options);

/// Whether attempts that overlap must share one core.
bool takeTurns(const SolveOptions& options);

/// Finds the solver's library. If it is not installed, returns nothing under `auto` and otherwise throws
/// std::runtime_error.
std::optional<Request> requestFor(const std::string& solver, const SolveOptions& options);

} // namespace gboml::solving
