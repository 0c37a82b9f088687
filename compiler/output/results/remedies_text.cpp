#include "compiler/output/results/remedies_text.h"

#include "compiler/output/results/places.h"
#include "compiler/source/messages.h"
#include "compiler/source/paths.h"

#include <fmt/core.h>

namespace gboml {

namespace {

constexpr int allDigits = 14;
constexpr size_t mostRelaxationsShown = 10;

std::string adviceOf(const Repair& repair) {
    std::vector<std::string> parts;
    for (const ParameterChange& change : repair.changes) {
        bool raises = change.to > change.from;
        parts.push_back(fmt::format("{} {} from {} to at {} {}", raises ? "raise" : "lower", quote(change.path),
                                    shortNumber(change.from), raises ? "least" : "most",
                                    shortNumber(change.to, allDigits)));
    }
    return listed(parts, "and");
}

/// "by 2 at t = 3", or "by up to 2, 5 in all, at t = 3 to 9"
std::string extentOf(const Relaxation& entry) {
    std::string largest = shortNumber(std::abs(entry.largest), 5);
    std::string amount = entry.indices.size() <= 1
                             ? "by " + largest
                             : fmt::format("by up to {}, {} in all,", largest, shortNumber(entry.total, 5));
    if (entry.indices.empty())
        return amount;
    return fmt::format("{} at {} = {}", amount, entry.statement->indexName(), entry.indices.describe());
}

std::string capitalised(std::string text) {
    text[0] = static_cast<char>(std::toupper(text[0]));
    return text;
}

} // namespace

std::string describeRemedies(const Model& model, const Remedies& remedies) {
    std::string text;
    for (const Repair& repair : remedies.repairs) {
        text += fmt::format("{} {}.\n    {}: {}{}.\n", text.empty() ? "To repair it," : "Or", adviceOf(repair),
                            placeOf(repair.places[0]), repair.undoesEdit ? "edited since the last good run; " : "",
                            repair.objective ? "the optimum is then " + shortNumber(*repair.objective)
                                             : "the model is then feasible, but unbounded");
    }
    size_t count = remedies.relaxations.size();
    if (count > 0)
        text += fmt::format("{} {}:\n", text.empty() ? "No repair by a parameter was found. Relax" : "Or relax",
                            count == 1 ? "this constraint" : "all of these constraints");
    for (const Relaxation& entry : std::span(remedies.relaxations).first(std::min(count, mostRelaxationsShown))) {
        Location location = model.locate(entry.statement->place());
        text += fmt::format("    {}: {}, {}\n        {}\n", placeOf(location), entry.instance->path(), extentOf(entry),
                            textOf(location));
    }
    if (count > mostRelaxationsShown)
        text += fmt::format("    and {} more, which `--format json` lists\n", count - mostRelaxationsShown);
    return text;
}

std::string summariseRemedies(const Remedies& remedies) {
    std::string text;
    for (const Repair& repair : remedies.repairs)
        text += (text.empty() ? "" : ", or ") + adviceOf(repair);
    if (!text.empty() || remedies.relaxations.empty())
        return text;
    const Relaxation& first = remedies.relaxations[0];
    text = fmt::format("relax {} of {} {}", quote(first.statement->section->textOf(first.statement->syntax->span)),
                       first.instance->path(), extentOf(first));
    auto others = static_cast<int64_t>(remedies.relaxations.size() - 1);
    return others == 0 ? text : text + ", and " + counted(others, "other constraint");
}

std::vector<Fix> fixesOf(const Remedies& remedies) {
    std::vector<Fix> fixes;
    for (const Repair& repair : remedies.repairs)
        if (!repair.edits.empty())
            fixes.push_back({capitalised(adviceOf(repair)), repair.edits});
    return fixes;
}

void writeRemedies(JsonWriter& json, const Model& model, const Remedies& remedies) {
    auto writePlace = [&](const Location& place) {
        json.member("file", displayPath(place.source->path)).member("line", place.line());
    };
    json.key("repairs").beginArray();
    for (const Repair& repair : remedies.repairs) {
        json.beginObject().key("changes").beginArray();
        for (size_t k = 0; k < repair.changes.size(); ++k) {
            const ParameterChange& change = repair.changes[k];
            json.beginObject().member("path", change.path).member("from", change.from).member("to", change.to);
            writePlace(repair.places[k]);
            json.endObject();
        }
        json.endArray().member("objective", repair.objective).member("edited", repair.undoesEdit).endObject();
    }
    json.endArray().key("relaxations").beginArray();
    for (const Relaxation& entry : remedies.relaxations) {
        json.beginObject();
        writePlace(model.locate(entry.statement->place()));
        json.member("element", entry.instance->path()).key("indices").beginArray();
        for (int64_t index : entry.indices.values())
            json.value(index);
        json.endArray().member("ranges", entry.indices.describe());
        json.member("largest", entry.largest).member("total", entry.total).endObject();
    }
    json.endArray();
}

} // namespace gboml
