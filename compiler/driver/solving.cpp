#include "compiler/driver/solving.h"

#include "compiler/driver/runs/runs.h"
#include "compiler/output/results/per_unit.h"
#include "compiler/output/results/setup.h"
#include "compiler/output/results/summary.h"
#include "compiler/sema/remarks.h"
#include "compiler/solve/backends/discovery.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>
#include <utility>

namespace gboml {

namespace {

SolveOptions checkedOptions(const CompiledModel& model, const SolveRequest& request) {
    Settings settings = model.settings;
    settings.overlay(request.overrides);
    SolveOptions options = solveOptionsOf(settings, request.host);
    options.lastSolve = request.lastSolve;
    // Solvers write files too, such as Gurobi's `LogFile` and HiGHS's `solution_file`.
    for (const auto& [name, value] : options.solverOptions)
        if (std::string key = lowered(name);
            key.ends_with("file") && !key.starts_with("read") && !key.starts_with("input"))
            model.inputs.refuseReplacing(request.host.folder / value);
    return options;
}

bool isInstalled(const SolveOptions& options) {
    if (std::ranges::count(solverNames(), options.solver) == 0)
        return false;
    return isBuiltIn(options.solver) || !options.library.empty() || findSolverLibrary(options.solver, options.program);
}

/// Options are written for one solver, and another would refuse them. Only a time limit and a gap mean the same to all.
void fallBack(SolveOptions& options, const std::string& cause, SolveAnswer& answer) {
    answer.fallBack = cause;
    for (const auto& [name, value] : std::exchange(options.solverOptions, {})) {
        std::string key = lowered(name);
        double number = parseNumber(value);
        if ((key == "timelimit" || key == "time_limit" || key == "maxtime") && number > 0)
            options.timeLimit = number;
        else if ((key.ends_with("mipgap") && key.find("abs") == std::string::npos) || key == "mip_rel_gap" ||
                 key == "miprelstop")
            options.gap = number;
        else
            answer.skippedOptions.emplace_back(name, "it is meant for " + options.solver);
    }
    options.solver = "auto";
    options.library.clear();
}

/// A refusal names its option, or else is taken to be about the last.
void skipRefusedOption(SolveOptions& options, SolveAnswer& answer) {
    auto& given = options.solverOptions;
    auto refused = std::ranges::find_if(
        given, [&](const auto& option) { return answer.error.find(quote(option.first)) != std::string::npos; });
    refused = refused == given.end() ? given.end() - 1 : refused;
    answer.skippedOptions.emplace_back(refused->first, answer.error);
    given.erase(refused);
}

void addRemarks(const Model& model, Status status, std::vector<std::string>& notes) {
    std::vector<std::string> remarks = shortDataRemarks(model);
    if (status == Status::Infeasible || status == Status::InfeasibleOrUnbounded)
        if (std::optional<std::string> remark = shortHorizonRemark(model))
            remarks.push_back(*remark);
    notes.insert(notes.begin(), remarks.begin(), remarks.end());
}

Recompile recompilerOf(const CompiledModel& model, const std::stop_token& stop) {
    return [&model, stop](std::span<const ParameterChange> changes) -> std::optional<Compiled> {
        Settings more;
        for (const ParameterChange& change : changes)
            more.set.push_back({.path = change.path, .value = fmt::format("{}", change.to), .series = change.series});
        try {
            return model.recompile(more, stop).compiled;
        } catch (const Rejected&) {
            return std::nullopt;
        }
    };
}

} // namespace

std::optional<std::string> checkPerFlow(const Model& model, const Settings& settings, const Settings& overrides) {
    try {
        if (settings.presentation.per)
            findPerFlow(model, settings.presentation);
        return std::nullopt;
    } catch (const UsageError& error) {
        if (overrides.presentation.per)
            throw;
        // The models of a folder share their settings.
        if (!mayConcern(model, perPathOf(settings.presentation)))
            return std::nullopt;
        return std::string("in `gboml.json`: ") + error.what();
    }
}

void writeSolve(JsonWriter& json, const CompiledModel& model, const Solution& solution) {
    writeSolveSummary(json, solution, model.seconds);
    json.member("horizon", model.compiled.model->horizon.value_or(0)).key("overrides").beginArray();
    for (const std::string& phrase : describeOverrides(model.settings))
        json.value(phrase);
    json.endArray();
    if (std::optional<PerUnit> per = perUnitOf(model.compiled, solution, model.settings.presentation)) {
        json.key("perUnit").beginObject().member("path", per->path).member("factor", per->factor);
        json.member("amount", per->amount).member("cost", per->cost).member("text", per->describe());
        json.key("nodes").beginObject();
        for (const Instance& node : model.compiled.model->instances)
            if (per->cost && !node.objectives->entries.empty())
                json.member(node.path(), nodeCost(model.compiled, node, solution.values, false) / per->amount);
        json.endObject().endObject();
    }
}

SolveOptions solveOptionsOf(const Settings& settings, const Host& host) {
    SolveOptions options;
    options.solver = settings.solver.value_or(options.solver);
    options.timeLimit = settings.timeLimit;
    options.gap = settings.gap;
    options.threads = settings.threads.value_or(0);
    options.solverOptions = settings.solverOptions;
    options.program = host.program;
    options.folder = host.folder;
    options.library = host.solverLibrary;
    return options;
}

SolveAnswer solveModel(Solver& solver, const CompiledModel& model, const SolveRequest& request) {
    SolveOptions options = checkedOptions(model, request);
    std::optional<std::string> perFault = checkPerFlow(*model.compiled.model, model.settings, model.overrides);
    SolveAnswer answer;
    if (request.forgiving && !isInstalled(options))
        fallBack(options, options.solver + " was not found", answer);
    for (;;) {
        static_cast<Solution&>(answer) = solver.solve(model.compiled.matrix, options, request.observer, request.stop);
        if (request.forgiving && answer.licenceRefused && options.solver != "auto")
            fallBack(options, answer.error, answer);
        else if (request.forgiving && answer.badOption && !options.solverOptions.empty())
            skipRefusedOption(options, answer);
        else
            break;
    }
    if (answer.badOption)
        throw UsageError(answer.error);
    addRemarks(*model.compiled.model, answer.status, answer.notes);
    if (perFault)
        answer.notes.push_back(*perFault);
    return answer;
}

Explanation explainModel(const CompiledModel& model, const SolveRequest& request) {
    RepairContext context{recompilerOf(model, request.stop),
                          lastGoodParameters(model.compiled.model->main->source->path)};
    Explanation explanation =
        explainModel(model.compiled, context, checkedOptions(model, request), request.observer, request.stop);
    addRemarks(*model.compiled.model, explanation.diagnosis.status, explanation.diagnosis.notes);
    if (explanation.diagnosis.badOption)
        throw UsageError(explanation.diagnosis.error);
    return explanation;
}

Sensitivity sensitivityOf(const CompiledModel& model, const Solution& solution, const SolveRequest& request) {
    // The few small programs of its own should neither take a licence nor write the user's log.
    Settings own{.timeLimit = model.settings.timeLimit, .threads = model.settings.threads};
    return findSensitivity(model.compiled, solution, recompilerOf(model, request.stop),
                           solveOptionsOf(own, {request.host.program, request.host.folder}), request.stop);
}

bool callsForExplanation(Status status) {
    return status == Status::Infeasible || status == Status::Unbounded || status == Status::InfeasibleOrUnbounded;
}

} // namespace gboml
