#pragma once

#include "compiler/driver/sweep/scenario.h"
#include "compiler/source/hash.h"

#include <optional>

namespace gboml::sweep {

using NamedValues = std::vector<std::pair<std::string, double>>;

/// How one scenario ended: its line of the summary.
struct ScenarioResult {
    Key fingerprint = 0; ///< Of the model, data and settings that were solved.
    std::string status;
    std::optional<double> objective;
    NamedValues costs;
    NamedValues scalars;
    std::string solver;
    std::string message; ///< The cause of an error, or else the solver's notes.
    double seconds = 0;
    bool warmStarted = false;
    bool integer = false; ///< Only then are there a bound and a gap.
    std::optional<double> bound, gap;
    NamedValues totals;                        ///< Of each variable, so that `--per` can be chosen after the solve.
    std::optional<double> amount, costPerUnit; ///< Under this sweep's `--per`; they are not stored.

    /// An error may not happen again, such as a lack of memory or of a licence; every other answer stands.
    bool isFinal() const { return status != "error"; }
};

/// One entry per scenario of the table; empty while it has not been solved.
using ScenarioResults = std::vector<std::optional<ScenarioResult>>;

const ScenarioResult& orPending(const std::optional<ScenarioResult>& result);

/// The positions of those that are still to be solved, or worth another try.
std::vector<size_t> openScenarios(const ScenarioResults& results);

/// Such as "`dear`: optimal 420".
std::string describeResult(const Scenario& scenario, const ScenarioResult& result);

} // namespace gboml::sweep
