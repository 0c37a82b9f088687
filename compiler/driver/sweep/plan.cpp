#include "compiler/driver/sweep/plan.h"

#include "compiler/driver/fingerprint.h"
#include "compiler/driver/writing.h"
#include "compiler/output/results/setup.h"
#include "compiler/output/results/statistics.h"
#include "compiler/output/views/results_view.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/format.h>
#include <numeric>
#include <sstream>

namespace gboml::sweep {

namespace {

NamedValues valuesOf(const std::vector<ResultFigure>& figures) {
    NamedValues values;
    for (const ResultFigure& figure : figures)
        values.emplace_back(figure.path, figure.value + 0.0); // Adding zero turns -0 into 0.
    return values;
}

NamedValues totalsOf(const Compiled& compiled, std::span<const double> values) {
    NamedValues totals;
    for (const Instance& node : compiled.model->instances)
        for (const Variable& variable : node.variables->entries) {
            std::span<const double> own = values.subspan(compiled.firstColumn({&node, &variable}), variable.size);
            totals.emplace_back(fmt::format("{}.{}", node.path(), variable.name.text),
                                std::accumulate(own.begin(), own.end(), 0.0));
        }
    return totals;
}

} // namespace

SweepPlan::SweepPlan(OpenModel& model, PlanOptions given, ScenarioTable scenarios)
    : table(std::move(scenarios)), options(std::move(given)), settings(model.settingsWith(options.overrides)),
      overrides(describeOverrides(settings)), model(model) {
    checkPaths();
    for (const Scenario& scenario : table.scenarios)
        checkScenario(scenario);
    sortAndMerge(warnings);
    // One scenario may drop the flow that the others have.
    if (settings.presentation.per && std::ranges::none_of(flows, [](const auto& flow) { return flow.has_value(); }))
        checkPerFlow(*model.analyse(overridesFor(table.scenarios.at(0))), settings, options.overrides);
}

void SweepPlan::readUnits(const Model& analysed) {
    currency = currencyOf(analysed);
    for (const Instance& instance : analysed.instances) {
        auto add = [&](const auto& entries) {
            for (const auto& entry : entries)
                if (std::string unit = unitText(instance, entry); !unit.empty())
                    units[fmt::format("{}.{}", instance.path(), entry.name.text)] = unit;
        };
        add(instance.parameters->entries);
        add(instance.variables->entries);
    }
}

void SweepPlan::addCostPerUnit(size_t scenario, ScenarioResult& result) const {
    const std::optional<PerFlow>& flow = flows[scenario];
    if (!flow || !result.objective)
        return;
    auto stored = std::ranges::find(result.totals, flow->path, &NamedValues::value_type::first);
    if (!flow->fixedTotal && stored == result.totals.end())
        return;
    PerUnit per(*flow, flow->fixedTotal ? *flow->fixedTotal : stored->second, *result.objective);
    result.amount = per.amount;
    result.costPerUnit = per.cost;
}

void SweepPlan::tell(const std::string& line) const {
    if (options.tell)
        options.tell(line);
}

Settings SweepPlan::overridesFor(const Scenario& scenario) const {
    const std::vector<std::string>& values = scenario.values;
    Settings own = options.overrides;
    for (size_t i = 0; i < values.size(); ++i) {
        if (table.paths[i] == dropColumn) {
            std::istringstream paths(values[i]);
            for (std::string path; paths >> path;)
                own.drop.push_back({path});
        } else if (!values[i].empty()) {
            own.set.push_back({table.paths[i], values[i], options.host.folder});
            own.set.back().series = i < scenario.series.size() ? scenario.series[i] : nullptr;
        }
    }
    return own;
}

/// Tries every path at once with some value, since a column may be empty throughout.
void SweepPlan::checkPaths() const {
    model.analyse(options.overrides);
    std::vector<std::string> values;
    values.reserve(table.paths.size());
    for (const std::string& path : table.paths)
        values.emplace_back(path == dropColumn ? "" : "1");
    try {
        ModelPtr trial = model.analyse(overridesFor({.values = values}));
        auto isBroken = [](const Diagnostic& fault) {
            return infoOf(fault.code).kind == DiagnosticKind::Syntax ||
                   infoOf(fault.code).kind == DiagnosticKind::Import;
        };
        if (trial->valid() || std::ranges::none_of(trial->diagnostics, isBroken))
            for (const std::string& path : table.paths)
                // In a sweep such a slip would waste every solve.
                if (std::optional<IdleGlobal> idle = idleGlobal(*trial, path))
                    throw UsageError(idle->message);
    } catch (const UsageError& error) {
        throw UsageError(fmt::format("{}: {}", table.origin, error.what()));
    }
}

void SweepPlan::checkScenario(const Scenario& scenario) {
    std::string subject = fmt::format("{}: scenario {}", scenario.origin, quote(scenario.name));
    ModelPtr analysed;
    try {
        analysed = model.analyse(overridesFor(scenario));
    } catch (const UsageError& error) {
        throw UsageError(fmt::format("{}: {}", subject, error.what()));
    }
    if (!analysed->valid())
        throw Rejected(analysed->diagnostics, Rejected::Cause::Model, subject + " has errors, so nothing was solved");

    title = titleOf(*analysed);
    horizon = analysed->horizon.value_or(0);
    writtenHorizon = analysed->writtenHorizon.value_or(horizon);
    if (flows.empty())
        readUnits(*analysed);
    bool divides = settings.presentation.per && !checkPerFlow(*analysed, settings, {});
    flows.push_back(divides ? std::optional(findPerFlow(*analysed, settings.presentation)) : std::nullopt);
    fingerprints.push_back(mix(fingerprintOf(*analysed, solveOptionsOf(settings)), options.detailed));
    for (const Diagnostic& warning : analysed->diagnostics) {
        auto isSame = [&](const Diagnostic& other) {
            return other.code == warning.code && other.location.source->file == warning.location.source->file &&
                   other.location.span == warning.location.span;
        };
        if (std::ranges::none_of(warnings, isSame))
            warnings.push_back(warning);
    }
}

ScenarioResults SweepPlan::finishedIn(const SweepFolder& folder) const {
    ScenarioResults results;
    for (size_t i = 0; i < fingerprints.size(); ++i)
        if (std::optional<ScenarioResult>& result =
                results.emplace_back(folder.load(table.scenarios[i].name, fingerprints[i])))
            addCostPerUnit(i, *result);
    return results;
}

SolveObserver SweepPlan::observerFor(const std::string& name) const {
    SolveObserver observer;
    observer.progress = [this, &name, shownAt = 0.0](const SolveProgress& progress) mutable {
        constexpr double signOfLife = 30;
        if (progress.seconds < shownAt + signOfLife)
            return;
        shownAt = progress.seconds;
        tell(fmt::format("{}: {} after {:.0f} s", quote(name), progress.phase, progress.seconds));
    };
    if (options.verbose)
        observer.log = [this, &name](std::string_view line) { tell(fmt::format("{}: {}", name, line)); };
    return observer;
}

std::optional<ScenarioResult> SweepPlan::solve(size_t scenario, Solver& solver, int threads, const SweepFolder& folder,
                                               const std::stop_token& stop) const {
    const std::string& name = table.scenarios[scenario].name;
    ScenarioResult result{.fingerprint = fingerprints[scenario], .status = std::string(statusName(Status::Error))};
    Settings own = overridesFor(table.scenarios[scenario]);
    own.threads = threads;
    if (!flows[scenario])
        own.presentation.per.reset();
    folder.forget(name);
    try {
        CompiledModel compiled = model.compile(own, stop);
        Solution solution =
            solveModel(solver, compiled, {options.host, observerFor(name), stop, table.scenarios.size() == 1});
        if (stop.stop_requested() && solution.status != Status::Optimal &&
            !(options.keepInterrupted && solution.objective))
            return std::nullopt;
        result.status = statusName(solution.status);
        result.objective = solution.objective;
        result.solver = solution.solver;
        result.message = solution.error.empty() ? fmt::format("{}", fmt::join(solution.notes, "; ")) : solution.error;
        result.seconds = solution.seconds;
        result.warmStarted = solution.warmStarted;
        result.integer = solution.integer;
        result.bound = solution.bound;
        result.gap = solution.gap;
        if (solution.objective) {
            result.costs = valuesOf(costFigures(compiled.compiled, solution));
            result.scalars = valuesOf(scalarFigures(compiled.compiled, solution));
            result.totals = totalsOf(compiled.compiled, solution.values);
            addCostPerUnit(scenario, result);
            exportResults(compiled, solution, folder.pathOf(SweepFolder::resultFile(name)),
                          {options.detailed ? DetailNames::usual() : DetailNames()});
        }
    } catch (const Rejected& rejected) {
        const Diagnostic& first = *std::ranges::find(rejected.diagnostics, Severity::Error, &Diagnostic::severity);
        result.message = fmt::format("{}: {}", first.location.brief(), first.fullMessage());
    } catch (const std::bad_alloc&) {
        result = {.fingerprint = result.fingerprint, .status = "error", .message = "out of memory; try fewer --jobs"};
    } catch (const Interrupted&) {
        return std::nullopt;
    }
    folder.store(name, result);
    return result;
}

} // namespace gboml::sweep
