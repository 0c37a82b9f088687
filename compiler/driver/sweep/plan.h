#pragma once

#include "compiler/driver/solving.h"
#include "compiler/driver/sweep/folder.h"
#include "compiler/output/results/per_unit.h"

namespace gboml::sweep {

struct PlanOptions {
    Settings overrides; ///< For all scenarios.
    Host host;
    bool detailed = false;        ///< Results hold duals, slacks and reduced costs.
    bool verbose = false;         ///< Pass on the solver's log.
    bool keepInterrupted = false; ///< Store the best solution of a solve that is asked to stop.
    /// Gets each line for the user, on any thread.
    std::function<void(const std::string&)> tell;
    /// Gets the `SweepData` of the views, as JSON, when local solves start and as they end. On any thread.
    std::function<void(const std::string&)> watch;
};

/// One model under the settings of each scenario. Safe to use from several threads.
class SweepPlan {
public:
    /// Checks every path and value. Throws UsageError for a fault of the table, and Rejected for one of the model.
    SweepPlan(OpenModel& model, PlanOptions options, ScenarioTable table);

    /// What the folder holds of the scenarios as they are now.
    ScenarioResults finishedIn(const SweepFolder& folder) const;

    /// Solves a scenario and stores it, unless it is stopped first. Throws DiskError, and UsageError for a bad solver
    /// option.
    std::optional<ScenarioResult> solve(size_t scenario, Solver& solver, int threads, const SweepFolder& folder,
                                        const std::stop_token& stop) const;

    void tell(const std::string& line) const;

    const ScenarioTable table;
    const PlanOptions options;
    const Settings settings; ///< Those of `gboml.json`, with the overrides.
    std::string title;
    std::vector<Key> fingerprints; ///< By scenario.
    std::vector<Diagnostic> warnings;
    int64_t horizon = 0, writtenHorizon = 0;
    std::vector<std::string> overrides;       ///< Those of all scenarios, in words.
    std::map<std::string, std::string> units; ///< Of scalar variables and parameters, where known.
    std::string currency;
    std::vector<std::optional<PerFlow>> flows; ///< By scenario: what its cost is divided by.

private:
    Settings overridesFor(const Scenario& scenario) const;
    SolveObserver observerFor(const std::string& name) const;
    void addCostPerUnit(size_t scenario, ScenarioResult& result) const;
    void readUnits(const Model& analysed);
    void checkPaths() const;
    void checkScenario(const Scenario& scenario);

    OpenModel& model;
};

} // namespace gboml::sweep
