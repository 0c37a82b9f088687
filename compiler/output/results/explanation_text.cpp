// An explanation for people, for scripts and for editors.
#include "compiler/output/results/explanation_text.h"
#include "compiler/output/results/places.h"
#include "compiler/output/results/remedies_text.h"
#include "compiler/source/messages.h"
#include "compiler/source/paths.h"

#include <algorithm>
#include <fmt/format.h>

namespace gboml {

namespace {

/// Beyond this ratio between the extremes, solvers lose most of their digits.
constexpr double wideRange = 1e9;
constexpr size_t mostNotes = 30;
constexpr std::string_view freeByDefault = "variables are free by default, so a forgotten `>= 0` is the usual cause";

/// `HUB.PV at t = 3 to 9`
std::string whereOf(const ConflictStatement& entry) {
    if (entry.indices.empty())
        return entry.instance->path();
    return fmt::format("{} at {} = {}", entry.instance->path(), entry.statement->indexName(), entry.indices.describe());
}

std::string parametersOf(const ConflictStatement& entry) {
    std::vector<std::string> parts;
    parts.reserve(entry.parameters.size());
    for (const auto& [name, value] : entry.parameters)
        parts.push_back(fmt::format("{} = {}", name, value));
    return fmt::format("{}", fmt::join(parts, ", "));
}

/// ` at t = 212` if all indexed statements agree on that.
std::string commonIndices(const std::vector<ConflictStatement>& conflict) {
    std::string common;
    for (const ConflictStatement& entry : conflict) {
        if (entry.indices.empty())
            continue;
        std::string own = fmt::format(" at {} = {}", entry.statement->indexName(), entry.indices.describe());
        if (!common.empty() && common != own)
            return {};
        common = own;
    }
    return common;
}

std::string headline(const std::vector<ConflictStatement>& conflict) {
    if (conflict.size() == 1)
        return "this statement cannot hold" + commonIndices(conflict);
    return fmt::format("these {} statements cannot {} hold{}", conflict.size(), conflict.size() == 2 ? "both" : "all",
                       commonIndices(conflict));
}

std::string nameOf(const RayVariable& entry) {
    return fmt::format("{}.{}", entry.node->path(), entry.variable->name.text);
}

std::string movementOf(const RayVariable& entry) {
    std::string entries = entry.indices.empty() ? "" : fmt::format("[{}]", entry.indices.describe());
    return fmt::format("`{}{}` can {} without limit", nameOf(entry), entries, entry.falls ? "fall" : "rise");
}

std::string describeConflict(const Explanation& explanation) {
    // In a longer conflict, most statements only pass quantities on.
    constexpr size_t mostInFull = 12;
    const Model& model = *explanation.model;
    std::string remedies = describeRemedies(model, explanation.remedies);
    std::string text = remedies.empty() ? fmt::format("The model is infeasible: {}.\n", headline(explanation.conflict))
                                        : fmt::format("The model is infeasible. {}\nThe conflict: {}.\n", remedies,
                                                      headline(explanation.conflict));
    std::vector<std::pair<const Instance*, std::vector<Location>>> passing;
    for (const ConflictStatement* entry : explanation.ranked()) {
        Location location = model.locate(entry->statement->place());
        if (explanation.conflict.size() > mostInFull && entry->weight > ConflictStatement::Weight::Limit) {
            if (passing.empty() || passing.back().first != entry->instance)
                passing.push_back({entry->instance, {}});
            passing.back().second.push_back(location);
            continue;
        }
        text += fmt::format("\n{}: {}\n    {}\n", placeOf(location), whereOf(*entry), textOf(location));
        if (!entry->parameters.empty())
            text += fmt::format("    with {}\n", parametersOf(*entry));
    }
    text += passing.empty() ? "" : "\nStatements without a constant link these:\n";
    for (auto& [instance, places] : passing) {
        std::ranges::sort(places, {}, [](const Location& place) { return place.span.begin; });
        text += fmt::format("    {}: {}", instance->path(), placeOf(places[0]));
        for (const Location& place : std::span(places).subspan(1))
            text += fmt::format(", {}", place.line());
        text += "\n";
    }
    if (explanation.diagnosis.minimal && explanation.diagnosis.conflict.size() > 1)
        text += fmt::format("\nWithout any one of these {} rows, the others can hold.\n",
                            grouped(static_cast<int64_t>(explanation.diagnosis.conflict.size())));
    return text;
}

std::string describeRay(const Explanation& explanation) {
    std::string text = "The model is unbounded: the objective improves for ever as these variables move together.\n\n";
    std::string fixes;
    for (const RayVariable& entry : explanation.ray) {
        text +=
            fmt::format("{}: {}\n", placeOf(explanation.model->locate(entry.variable->declaration)), movementOf(entry));
        if (entry.fix)
            fixes += fmt::format("    {} to {}\n", entry.fix->title, entry.node->path());
    }
    text += "\nWhat gains:\n";
    for (const GainingObjective& gain : explanation.gains) {
        Location location = explanation.model->locate(gain.statement->place());
        text += fmt::format("{}: {}\n    {}\n", placeOf(location), gain.node->path(), textOf(location));
    }
    if (fixes.empty())
        return text + "\nA limit on one of the variables is missing, or the objective has the wrong sign.\n";
    return text + fmt::format("\nIn GBOML {}:\n{}", freeByDefault, fixes);
}

std::string describeNumerics(const Explanation& explanation) {
    std::string text;
    for (const NumericRange& range : explanation.numerics) {
        bool wide = range.largest.value > wideRange * range.smallest.value;
        text += fmt::format("\nThe {} range from {} to {}{}\n", range.kind, shortNumber(range.smallest.value, 3),
                            shortNumber(range.largest.value, 3), wide ? ", which is too wide; try other units." : ".");
        for (const NumericRange::Extreme* extreme : {&range.smallest, &range.largest}) {
            text +=
                fmt::format("    {:<9}{}: {}", extreme == &range.smallest ? "smallest" : "largest",
                            placeOf(explanation.model->locate(extreme->statement->place())), extreme->instance->path());
            if (extreme->index)
                text += fmt::format(" at {} = {}", extreme->statement->indexName(), *extreme->index);
            text += extreme->variable.empty() ? "\n" : fmt::format(", on {}\n", extreme->variable);
        }
    }
    return text;
}

JsonWriter& beginEntry(JsonWriter& json, const Model& model, Place place, const Instance& instance) {
    Location location = model.locate(place);
    json.beginObject().member("file", displayPath(location.source->path)).member("line", location.line());
    return json.member("element", instance.path());
}

void writeIndices(JsonWriter& json, const IndexSet& indices) {
    json.key("indices").beginArray();
    for (int64_t index : indices.values())
        json.value(index);
    json.endArray().member("ranges", indices.describe());
}

void writeConflict(JsonWriter& json, const Explanation& explanation) {
    std::vector<const ConflictStatement*> ranked = explanation.ranked();
    json.key("conflict").beginArray();
    for (const ConflictStatement& entry : explanation.conflict) {
        beginEntry(json, *explanation.model, entry.statement->place(), *entry.instance);
        json.member("statement", textOf(explanation.model->locate(entry.statement->place())));
        if (const Name& label = entry.statement->syntax->label)
            json.member("label", label.text);
        writeIndices(json, entry.indices);
        json.member("rank", std::ranges::find(ranked, &entry) - ranked.begin() + 1);
        json.key("parameters").beginObject();
        for (const auto& [name, value] : entry.parameters)
            json.member(name, value);
        json.endObject().endObject();
    }
    json.endArray().member("minimal", explanation.diagnosis.minimal);
}

void writeRay(JsonWriter& json, const Explanation& explanation) {
    json.key("ray").beginArray();
    for (const RayVariable& entry : explanation.ray) {
        beginEntry(json, *explanation.model, entry.variable->declaration, *entry.node)
            .member("variable", nameOf(entry));
        writeIndices(json.member("direction", entry.falls ? "down" : "up"), entry.indices);
        if (entry.fix)
            json.member("fix", entry.fix->title);
        json.endObject();
    }
    json.endArray().key("gains").beginArray();
    for (const GainingObjective& gain : explanation.gains)
        beginEntry(json, *explanation.model, gain.statement->place(), *gain.node).member("gain", gain.gain).endObject();
    json.endArray();
}

void writeNumerics(JsonWriter& json, const Explanation& explanation) {
    json.key("numerics").beginArray();
    for (const NumericRange& range : explanation.numerics) {
        json.beginObject().member("kind", range.kind);
        for (const NumericRange::Extreme* extreme : {&range.smallest, &range.largest}) {
            json.key(extreme == &range.smallest ? "smallest" : "largest");
            beginEntry(json, *explanation.model, extreme->statement->place(), *extreme->instance);
            json.member("value", extreme->value);
            if (extreme->index)
                json.member("index", *extreme->index);
            if (!extreme->variable.empty())
                json.member("variable", extreme->variable);
            json.endObject();
        }
        json.endObject();
    }
    json.endArray();
}

Diagnostic conflictDiagnostic(const Explanation& explanation) {
    const Model& model = *explanation.model;
    auto detailOf = [](const ConflictStatement& entry) {
        return whereOf(entry) + (entry.parameters.empty() ? "" : ", with " + parametersOf(entry));
    };
    std::vector<const ConflictStatement*> ranked = explanation.ranked();
    // The main file is the one that is open, while a library may not be.
    auto inMain = std::ranges::find_if(ranked, [&](const ConflictStatement* entry) {
        return model.locate(entry->statement->place()).source == model.main->source;
    });
    if (inMain != ranked.end())
        std::rotate(ranked.begin(), inMain, inMain + 1);
    std::string advice = summariseRemedies(explanation.remedies);
    Diagnostic diagnostic(Code::Conflict, model.locate(ranked[0]->statement->place()),
                          fmt::format("{}{}; this one is in {}{}",
                                      advice.empty() ? "" : "infeasible: " + advice + ". As it is, ",
                                      headline(explanation.conflict), detailOf(*ranked[0]),
                                      explanation.diagnosis.minimal ? "" : "; the conflict may not be minimal"));
    for (const ConflictStatement* entry : std::span(ranked).subspan(1)) {
        Location location = model.locate(entry->statement->place());
        diagnostic.notes.push_back({location, quote(textOf(location)) + " in " + detailOf(*entry)});
    }
    diagnostic.fixes = fixesOf(explanation.remedies);
    return diagnostic;
}

/// Gives each diagnostic the notes of all the others.
void link(std::vector<Diagnostic>& diagnostics, const std::vector<Note>& notes) {
    for (size_t own = 0; own < diagnostics.size(); ++own)
        for (size_t other = 0; other < notes.size() && diagnostics[own].notes.size() < mostNotes; ++other)
            if (other != own)
                diagnostics[own].notes.push_back(notes[other]);
}

} // namespace

std::string describeExplanation(const Explanation& explanation) {
    Status status = explanation.diagnosis.status;
    std::string text = !explanation.conflict.empty() ? describeConflict(explanation)
                       : !explanation.ray.empty()    ? describeRay(explanation)
                       : explanation.hasAnswer()
                           ? "The model has a solution.\n"
                           : fmt::format("No explanation was found; the status is {}.\n", statusName(status));
    for (const std::string& note : explanation.diagnosis.notes)
        text += fmt::format("Note: {}.\n", note);
    return text + describeNumerics(explanation);
}

void writeExplanation(JsonWriter& json, const Explanation& explanation) {
    const Diagnosis& diagnosis = explanation.diagnosis;
    json.member("status", statusName(diagnosis.status));
    writeRemedies(json, *explanation.model, explanation.remedies);
    writeConflict(json, explanation);
    writeRay(json, explanation);
    writeNumerics(json, explanation);
    json.member("seconds", diagnosis.seconds).key("notes").beginArray();
    for (const std::string& note : diagnosis.notes)
        json.value(note);
    json.endArray();
    if (!diagnosis.error.empty())
        json.member("error", diagnosis.error);
}

std::vector<Diagnostic> explanationDiagnostics(const Explanation& explanation) {
    if (!explanation.conflict.empty())
        return {conflictDiagnostic(explanation)};
    const Model& model = *explanation.model;
    std::vector<Diagnostic> diagnostics;
    std::vector<Note> notes;
    for (const RayVariable& entry : explanation.ray) {
        Location location = model.locate(entry.variable->declaration);
        std::string message = "the model is unbounded: " + movementOf(entry);
        Diagnostic& diagnostic = diagnostics.emplace_back(
            Code::UnboundedRay, location, entry.fix ? fmt::format("{}; {}", message, freeByDefault) : message);
        if (entry.fix)
            diagnostic.fixes.push_back(*entry.fix);
        notes.push_back({location, movementOf(entry)});
    }
    for (const GainingObjective& gain : explanation.gains)
        notes.push_back(
            {model.locate(gain.statement->place()), fmt::format("this objective of {} gains", gain.node->path())});
    link(diagnostics, notes);
    return diagnostics;
}

} // namespace gboml
