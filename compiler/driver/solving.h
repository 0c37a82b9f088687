#pragma once

#include "compiler/driver/open_model.h"
#include "compiler/explain/explanation.h"

namespace gboml {

/// What a front end knows of its surroundings. None of it comes from a model or its settings.
struct Host {
    Path program;              ///< The gbomlc executable, which also serves as the solver process.
    Path folder;               ///< Where solvers run.
    std::string solverLibrary; ///< One that the user named.
};

struct SolveRequest {
    Host host;
    SolveObserver observer;
    std::stop_token stop;
    bool lastSolve = false; ///< Nothing need be kept for a warm start.
    /// Takes `auto` if the chosen solver or its licence is missing.
    bool mayFallBack = false;
};

struct SolveAnswer : Solution {
    std::string fallBack; ///< Why the chosen solver was replaced; empty if it was not.
};

SolveOptions solveOptionsOf(const Settings& settings, const Host& host = {});

// Both throw UsageError for an option that the solver refuses.
SolveAnswer solveModel(Solver& solver, const CompiledModel& model, const SolveRequest& request);
Explanation explainModel(const CompiledModel& model, const SolveRequest& request);

/// Whether the model itself is why there is no solution, so that `explainModel` can tell more.
bool callsForExplanation(Status status);

} // namespace gboml
