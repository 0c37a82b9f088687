#pragma once

#include "compiler/driver/open_model.h"
#include "compiler/explain/explanation.h"
#include "compiler/explain/sensitivity.h"
#include "compiler/output/json_writer.h"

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
    /// As the Python compiler's scripts need it: skips the options that the solver refuses, and takes `auto` if the
    /// solver or its licence is missing.
    bool forgiving = false;
    /// For the solver, on top of those that the model was compiled under.
    Settings overrides;
};

struct SolveAnswer : Solution {
    std::string fallBack; ///< Why the chosen solver was replaced; empty if it was not.
    std::vector<std::pair<std::string, std::string>> skippedOptions; ///< Each name, and why.
};

SolveOptions solveOptionsOf(const Settings& settings, const Host& host = {});

// Both throw UsageError for an option that the solver refuses.
SolveAnswer solveModel(Solver& solver, const CompiledModel& model, const SolveRequest& request);
Explanation explainModel(const CompiledModel& model, const SolveRequest& request);

/// Writes the members of the `solve` object, except its diagnostics.
void writeSolve(JsonWriter& json, const CompiledModel& model, const Solution& solution);

/// Throws UsageError if `overrides` ask for the cost per unit of what the model lacks. A `gboml.json` may serve other
/// models too, so its fault is only returned, as a note.
std::optional<std::string> checkPerFlow(const Model& model, const Settings& settings, const Settings& overrides);

/// Empty for a solution without values. Throws Interrupted after a stop request.
Sensitivity sensitivityOf(const CompiledModel& model, const Solution& solution, const SolveRequest& request);

/// Whether the model itself is why there is no solution, so that `explainModel` can tell more.
bool callsForExplanation(Status status);

} // namespace gboml
