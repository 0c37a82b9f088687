#include "cli/sweep/study.h"

#include "cli/console.h"
#include "cli/loading.h"
#include "compiler/output/results/results.h"
#include "compiler/output/results/summary.h"
#include "compiler/output/views/results_view.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/format.h>

namespace gboml::sweep {

namespace {

Key fingerprintOf(const Instance& instance) {
    Key key = mix(hashBytes(instance.path()), instance.isNode());
    for (const Parameter& parameter : instance.parameters->entries)
        key = mix(key, parameter.name.key, parameter.value.key());
    for (const Variable& variable : instance.variables->entries)
        key = mix(key, hashBytes(variable.declaration.section->textOf(variable.syntax->span)), variable.size);
    for (const StatementList* list : {instance.constraints.get(), instance.objectives.get()}) {
        for (const Statement& statement : list->entries) {
            key = mix(key, hashBytes(statement.section->textOf(statement.syntax->span)));
            // An import may have renamed the nodes that the text names.
            for (const VariableUse& use : statement.program.variables)
                key = mix(key, use.node, use.name);
        }
    }
    return key;
}

Key fingerprintOf(const Model& model, const SolveOptions& options) {
    Key key = mix(hashBytes(GBOMLC_VERSION), model.horizon.value_or(0), hashBytes(options.solver),
                  hashNumber(options.timeLimit.value_or(-1)), hashNumber(options.gap.value_or(-1)));
    for (const auto& [name, value] : options.solverOptions)
        key = mix(key, hashBytes(name), hashBytes(value));
    for (const Instance& instance : model.instances)
        key = mix(key, fingerprintOf(instance));
    return key;
}

NamedValues valuesOf(const std::vector<ResultFigure>& figures) {
    NamedValues values;
    for (const ResultFigure& figure : figures)
        values.emplace_back(figure.path, figure.value + 0.0); // Adding zero turns -0 into 0.
    return values;
}

} // namespace

ModelPtr Study::analyse(const std::vector<std::string>& values) {
    Settings own = options.settings;
    for (size_t i = 0; i < values.size(); ++i)
        if (!values[i].empty())
            own.set.push_back({table.paths[i], values[i], canonicalPath(".")});
    std::scoped_lock lock(mutex);
    return project.analyseMain(main, own);
}

/// Tries every path at once with some value, since a column may be empty throughout.
void Study::checkPaths() {
    analyse({});
    try {
        ModelPtr model = analyse(std::vector<std::string>(table.paths.size(), "1"));
        auto isBroken = [](const Diagnostic& fault) {
            return infoOf(fault.code).kind == DiagnosticKind::Syntax ||
                   infoOf(fault.code).kind == DiagnosticKind::Import;
        };
        if (model->valid() || std::ranges::none_of(model->diagnostics, isBroken))
            for (const std::string& path : table.paths)
                // In a sweep such a slip would waste every solve.
                if (std::optional<IdleGlobal> idle = idleGlobal(*model, path))
                    throw UsageError(idle->message);
    } catch (const UsageError& error) {
        throw UsageError(fmt::format("{}: {}", table.origin, error.what()));
    }
}

void Study::check() {
    checkPaths();
    for (const Scenario& scenario : table.scenarios) {
        std::string subject = fmt::format("{}: scenario {}", scenario.origin, quote(scenario.name));
        ModelPtr model;
        try {
            model = analyse(scenario.values);
        } catch (const UsageError& error) {
            throw UsageError(fmt::format("{}: {}", subject, error.what()));
        }
        if (!model->valid())
            throw Rejected{model->diagnostics, ModelErrors, subject + " has errors, so nothing was solved"};

        title = titleOf(*model);
        fingerprints.push_back(mix(fingerprintOf(*model, solveOptionsOf(options.settings)), options.detailed));
        for (const Diagnostic& warning : model->diagnostics) {
            auto isSame = [&](const Diagnostic& other) {
                return other.code == warning.code && other.location.source->file == warning.location.source->file &&
                       other.location.span == warning.location.span;
            };
            if (std::ranges::none_of(warnings, isSame))
                warnings.push_back(warning);
        }
    }
    sortAndMerge(warnings);
}

Outcomes Study::finishedIn(const SweepFolder& folder) const {
    Outcomes outcomes;
    for (size_t i = 0; i < fingerprints.size(); ++i)
        outcomes.push_back(folder.load(table.scenarios[i].name, fingerprints[i]));
    return outcomes;
}

std::optional<Outcome> Study::solve(size_t scenario, Solver& solver, int threads, const SweepFolder& folder,
                                    const std::stop_token& stop) {
    const std::string& name = table.scenarios[scenario].name;
    Outcome outcome{.fingerprint = fingerprints[scenario], .status = std::string(statusName(Status::Error))};
    ExpansionOptions expansion = expansionOptionsOf(options.settings, stop);
    SolveOptions solving = solveOptionsOf(options.settings);
    expansion.threads = solving.threads = threads;
    solving.library = options.solverLibrary;
    solving.lastSolve = table.scenarios.size() == 1;
    SolveObserver observer;
    observer.progress = [&, shownAt = 0.0](const SolveProgress& progress) mutable {
        constexpr double signOfLife = 30;
        if (progress.seconds < shownAt + signOfLife)
            return;
        shownAt = progress.seconds;
        print(stderr, fmt::format("{}: {} after {:.0f} s\n", quote(name), progress.phase, progress.seconds));
    };
    if (options.verbose)
        observer.log = [&](std::string_view line) { print(stderr, fmt::format("{}: {}\n", name, line)); };
    folder.forget(name);
    try {
        Compiled compiled = expand(analyse(table.scenarios[scenario].values), expansion);
        Solution solution = solver.solve(compiled.matrix, solving, observer, stop);
        if (solution.badOption)
            throw UsageError(solution.error);
        if (stop.stop_requested() && solution.status != Status::Optimal)
            return std::nullopt;
        outcome.status = statusName(solution.status);
        outcome.objective = solution.objective;
        outcome.solver = solution.solver;
        outcome.message = solution.error.empty() ? fmt::format("{}", fmt::join(solution.notes, "; ")) : solution.error;
        outcome.seconds = solution.seconds;
        outcome.warmStarted = solution.warmStarted;
        if (solution.objective) {
            outcome.costs = valuesOf(costFigures(compiled, solution));
            outcome.scalars = valuesOf(scalarFigures(compiled, solution));
            writeResultJson({compiled, solution, options.detailed ? DetailNames::usual() : DetailNames()},
                            folder.pathOf(SweepFolder::resultFile(name)));
        }
    } catch (const ExpansionError& error) {
        outcome.message = fmt::format("{}: {}", error.diagnostic.location.brief(), error.diagnostic.fullMessage());
    } catch (const std::bad_alloc&) {
        outcome = {.fingerprint = outcome.fingerprint, .status = "error", .message = "out of memory; try fewer --jobs"};
    } catch (const Interrupted&) {
        return std::nullopt;
    }
    folder.store(name, outcome);
    return outcome;
}

} // namespace gboml::sweep
