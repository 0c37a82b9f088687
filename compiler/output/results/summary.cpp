#include "compiler/output/results/summary.h"

#include "compiler/source/messages.h"
#include "compiler/source/paths.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

void writeLocation(JsonWriter& json, const Location& location) {
    Position begin = location.source->positionOf(location.span.begin),
             end = location.source->positionOf(location.span.end);
    json.member("file", displayPath(location.source->path))
        .member("line", begin.line + 1)
        .member("column", begin.column + 1);
    json.member("endLine", end.line + 1).member("endColumn", end.column + 1);
}

void writeElement(JsonWriter& json, const Compiled& compiled, const Instance& instance) {
    size_t nonzeros = 0;
    for (const RowBlock& block : compiled.rowsOf(instance))
        nonzeros += compiled.nonzerosOf(block);
    json.beginObject().member("name", instance.path()).member("kind", instance.isNode() ? "node" : "hyperedge");
    json.member("columns", instance.variables->columns)
        .member("rows", instance.constraints->rows)
        .member("nonzeros", nonzeros);
    json.key("constraints").beginArray();
    for (const RowBlock& block : compiled.rowsOf(instance)) {
        Location location = compiled.model->locate(block.statement->place());
        json.beginObject();
        if (const Name& label = block.statement->syntax->label)
            json.member("label", label.text);
        json.member("file", displayPath(location.source->path)).member("line", location.line());
        json.member("rows", block.count).member("nonzeros", compiled.nonzerosOf(block)).endObject();
    }
    json.endArray().endObject();
}

} // namespace

void writeDiagnostics(JsonWriter& json, std::span<const Diagnostic> diagnostics) {
    std::vector<std::pair<std::string, const Diagnostic*>> sorted;
    for (const Diagnostic& diagnostic : diagnostics)
        sorted.emplace_back(displayPath(diagnostic.location.source->path), &diagnostic);
    std::ranges::stable_sort(sorted, {},
                             [](const auto& entry) { return std::tie(entry.first, entry.second->location.span); });
    json.key("diagnostics").beginArray();
    for (const auto& [file, diagnostic] : sorted) {
        const CodeInfo& info = infoOf(diagnostic->code);
        writeLocation(json.beginObject(), diagnostic->location);
        json.member("severity", severityName(diagnostic->severity)).member("kind", kindName(info.kind));
        json.member("code", info.name).member("message", diagnostic->fullMessage());
        if (!diagnostic->notes.empty()) {
            json.key("notes").beginArray();
            for (const Note& note : diagnostic->notes) {
                writeLocation(json.beginObject(), note.location);
                json.member("message", note.message).endObject();
            }
            json.endArray();
        }
        json.endObject();
    }
    json.endArray();
}

std::string describeProgress(const SolveProgress& progress) {
    std::string text = fmt::format("{:.1f} s  {}", progress.seconds, progress.phase);
    if (progress.objective)
        text += "  objective " + shortNumber(*progress.objective);
    if (progress.bound)
        text += "  bound " + shortNumber(*progress.bound);
    if (progress.gap)
        text += fmt::format("  gap {:.3g}%", 100 * *progress.gap);
    return text;
}

std::string describeGap(const Solution& solution) {
    if (!solution.integer || !solution.objective)
        return {};
    if (!solution.bound || !solution.gap)
        return "no bound is known";
    return fmt::format("bound {}, gap {:.3g}%", shortNumber(*solution.bound, 10), 100 * *solution.gap);
}

void writeProof(JsonWriter& json, const Solution& solution) {
    if (solution.integer)
        json.member("bound", solution.bound).member("gap", solution.gap);
    if (solution.dualsWithIntegersFixed)
        json.member("duals", "with the integers fixed");
}

size_t countIntegers(const Matrix& matrix) {
    return matrix.columns() - static_cast<size_t>(std::ranges::count(matrix.kind, ColumnKind::Continuous));
}

void writeStats(JsonWriter& json, const Compiled& compiled) {
    const Matrix& matrix = compiled.matrix;
    json.member("horizon", compiled.model->horizon.value_or(0))
        .member("columns", matrix.columns())
        .member("rows", matrix.rows());
    json.member("nonzeros", matrix.nonzeros()).member("integers", countIntegers(matrix));
    json.key("elements").beginArray();
    for (const Instance& instance : compiled.model->instances)
        if (!instance.isRoot())
            writeElement(json, compiled, instance);
    json.endArray();
}

void writeSolveSummary(JsonWriter& json, const Solution& solution, double compileSeconds) {
    json.member("status", statusName(solution.status)).member("objective", solution.objective).key("solver");
    if (solution.solver.empty())
        json.raw("null");
    else
        json.value(solution.solver);
    writeProof(json, solution);
    json.key("seconds").beginObject().member("compile", compileSeconds).member("solve", solution.seconds).endObject();
    json.member("warmStarted", solution.warmStarted).key("notes").beginArray();
    for (const std::string& note : solution.notes)
        json.value(note);
    json.endArray();
    if (!solution.error.empty())
        json.member("error", solution.error);
}

} // namespace gboml
