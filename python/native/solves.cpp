#include "compiler/driver/fingerprint.h"
#include "compiler/driver/runs/runs.h"
#include "compiler/driver/sweep/sweep.h"
#include "compiler/driver/writing.h"
#include "compiler/output/results/explanation_text.h"
#include "compiler/output/results/sensitivity_text.h"
#include "compiler/output/results/statistics.h"
#include "compiler/output/results/summary.h"
#include "compiler/output/views/results_view.h"
#include "python/native/call.h"

namespace gboml::python {

namespace {

SolveRequest requestOf(const Call& call) {
    SolveRequest request{call.host(), {}, call.stop()};
    request.observer.progress = [&call](const SolveProgress& progress) {
        JsonWriter event;
        event.beginObject().member("kind", "progress").member("text", describeProgress(progress));
        event.member("gap", progress.gap).endObject();
        if (call.listener)
            call.listener(event.text.c_str());
    };
    if (call.arguments.value("verbose", false))
        request.observer.log = [&call](std::string_view line) { call.tell("log", line); };
    return request;
}

void writeNamedValues(JsonWriter& json, std::string_view name, const sweep::NamedValues& values) {
    json.key(name).beginObject();
    for (const auto& [path, value] : values)
        json.key(path).value(value, true);
    json.endObject();
}

sweep::ScenarioTable tableOf(const Call& call) {
    std::vector<std::string> grids = call.arguments.at("grids");
    if (!call.arguments.contains("rows"))
        return sweep::scenariosOf(call.path("table"), grids);
    sweep::ScenarioTable table{.paths = call.arguments.at("paths"), .origin = "the scenarios"};
    for (const nlohmann::json& row : call.arguments.at("rows")) {
        sweep::Scenario& scenario = table.scenarios.emplace_back(sweep::Scenario{row.at("name"), {}, table.origin});
        for (const nlohmann::json& cell : row.at("cells")) {
            SeriesPtr series = cell.is_number() ? std::make_shared<Series>(call.array(cell)) : nullptr;
            scenario.values.push_back(series ? "array of " + std::to_string(series->values.size())
                                             : cell.get<std::string>());
            scenario.series.push_back(series);
        }
    }
    return sweep::multiplied(std::move(table), grids);
}

} // namespace

Solution solutionOf(const Call& call) {
    if (call.arguments.at("fingerprint") != fingerprintOf(*call.subjects.compiled->compiled.model))
        throw UsageError("the model's files have changed since this result was made");
    const nlohmann::json& summary = call.arguments.at("summary");
    auto number = [&](const char* key) {
        return summary.contains(key) && summary[key].is_number() ? std::optional(summary[key].get<double>())
                                                                 : std::nullopt;
    };
    Solution solution;
    solution.status = statusNamed(summary.at("status").get<std::string>());
    solution.solver = summary.at("solver").is_null() ? "" : summary["solver"].get<std::string>();
    solution.error = summary.value("error", "");
    solution.objective = number("objective");
    solution.notes = summary.at("notes");
    solution.seconds = summary.at("seconds").at("solve");
    solution.integer = summary.contains("gap");
    solution.bound = number("bound");
    solution.gap = number("gap");
    solution.dualsWithIntegersFixed = summary.contains("duals");
    solution.ambiguousDuals.assign(call.arrays.at(3).begin(), call.arrays.at(3).end());
    solution.values = call.array(0);
    solution.duals = call.array(1);
    solution.reducedCosts = call.array(2);
    return solution;
}

void writeSolution(Call& call, const CompiledModel& model, Solution& solution) {
    JsonWriter& json = call.json;
    writeSolve(json.key("summary").beginObject(), model, solution);
    if (solution.objective)
        writeStatistics(
            json, seriesStatistics(model.compiled, solution.values, model.settings.presentation.stepHours.value_or(1)));
    json.endObject().key("costs").beginObject();
    if (solution.objective)
        for (const ResultFigure& cost : costFigures(model.compiled, solution))
            json.key(cost.path).value(cost.value, true);
    json.endObject();
    for (auto [name, numbers] : {std::pair("values", &solution.values), std::pair("duals", &solution.duals),
                                 std::pair("reducedCosts", &solution.reducedCosts)}) {
        json.key(name);
        call.writeArray(std::move(*numbers));
    }
    json.key("ambiguousDuals");
    call.writeArray(std::move(solution.ambiguousDuals));
}

void solve(Call& call) {
    const CompiledModel& model = *call.subjects.compiled;
    SolveRequest request = requestOf(call);
    request.lastSolve = !call.subjects.solver;
    request.forgiving = call.arguments.value("forgiving", false);
    if (call.arguments.contains("options"))
        request.overrides = settingsFromJson(call.arguments["options"].dump(), {});
    Solver once;
    SolveAnswer answer = solveModel(call.subjects.solver ? *call.subjects.solver : once, model, request);

    JsonWriter& json = call.json;
    json.member("fallBack", answer.fallBack).key("skippedOptions").beginObject();
    for (const auto& [name, cause] : answer.skippedOptions)
        json.member(name, cause);
    json.endObject();
    writeSolution(call, model, answer);
}

/// The total of each objective at some values, and on request the slack of each row.
void evaluate(Call& call) {
    const Compiled& compiled = call.subjects.compiled->compiled;
    std::span<const double> values = call.arrays.at(0);
    if (values.size() != compiled.matrix.columns())
        throw UsageError("this solution belongs to another model: it has " + std::to_string(values.size()) +
                         " entries, not " + std::to_string(compiled.matrix.columns()));
    call.json.key("objectives").beginArray();
    for (const Instance& instance : compiled.model->instances) {
        call.json.beginArray();
        for (const Statement& objective : instance.objectives->entries)
            call.json.value(objectiveValue(compiled, instance, objective, values), true);
        call.json.endArray();
    }
    std::vector<double> slacks(call.arguments.value("slacks", false) ? compiled.matrix.rows() : 0);
    for (size_t row = 0; row < slacks.size(); ++row)
        slacks[row] = slackOf(compiled.matrix, RowId{row}, values);
    call.json.endArray().key("slacks");
    call.writeArray(std::move(slacks));
}

void explain(Call& call) {
    Explanation explanation = explainModel(*call.subjects.compiled, requestOf(call));
    writeExplanation(call.json.member("text", describeExplanation(explanation)), explanation);
    writeDiagnostics(call.json, explanationDiagnostics(explanation));
}

void differentiate(Call& call) {
    constexpr size_t mostShown = 20;
    Solution solution = solutionOf(call);
    Sensitivity sensitivity = sensitivityOf(*call.subjects.compiled, solution, requestOf(call));
    writeSensitivity(call.json.member("text", describeSensitivity(solution, sensitivity, mostShown)), sensitivity);
}

void runSweep(Call& call) {
    sweep::SweepRequest request{
        {call.settings(), call.host(), call.arguments.at("detailed"), call.arguments.at("verbose")},
        call.path("folder"),
        call.arguments.at("jobs").get<int>()};
    request.plan.tell = [&](const std::string& line) { call.tell("line", line); };
    sweep::SweepReport report = sweep::runSweep(*call.subjects.model, tableOf(call), request, call.stop());
    JsonWriter& json = call.json;
    json.key("scenarios").beginArray();
    for (size_t i = 0; i < report.results.size(); ++i) {
        const sweep::Scenario& scenario = report.table.scenarios[i];
        const sweep::ScenarioResult& result = orPending(report.results[i]);
        json.beginObject().member("name", scenario.name).member("status", result.status);
        json.member("objective", result.objective)
            .member("bound", result.bound)
            .member("gap", result.gap)
            .member("cost_per_unit", result.costPerUnit)
            .member("message", result.message)
            .key("settings")
            .beginObject();
        for (size_t column = 0; column < scenario.values.size(); ++column)
            json.member(report.table.paths[column], scenario.values[column]);
        writeNamedValues(json.endObject(), "costs", result.costs);
        writeNamedValues(json, "scalars", result.scalars);
        json.endObject();
    }
    json.endArray().member("horizon", report.horizon).key("overrides").beginArray();
    for (const std::string& phrase : report.overrides)
        json.value(phrase);
    writeDiagnostics(json.endArray(), report.warnings);
}

void writeResults(Call& call) {
    const CompiledModel& model = *call.subjects.compiled;
    Solution solution = solutionOf(call);
    exportResults(model, solution, call.path("path"),
                  {call.arguments.at("detailed") ? DetailNames::usual() : DetailNames(),
                   call.arguments.value("tidy", false) ? CsvLayout::Tidy
                   : call.arguments.at("columns")      ? CsvLayout::Columns
                                                       : CsvLayout::Rows,
                   std::nullopt, [&] { return sensitivityOf(model, solution, requestOf(call)); }});
}

void guardOutput(Call& call) {
    InputFiles inputs;
    for (const nlohmann::json& path : call.arguments.at("inputs"))
        inputs.add(Path(path.get<std::string>()));
    inputs.refuseReplacing(call.path("path"));
}

} // namespace gboml::python
