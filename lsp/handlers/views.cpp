// The requests behind the results view and the model graph. docs/editors.md lists them.

#include "compiler/ide/solve_record.h"
#include "compiler/output/results/setup.h"
#include "compiler/output/views/reading.h"
#include "compiler/output/views/results_view.h"
#include "compiler/output/views/sensitivity_view.h"
#include "compiler/output/views/series.h"
#include "lsp/handlers/features.h"

#include <nlohmann/json.hpp>

namespace gboml {

namespace {

/// Longer series are thinned, so that no answer exceeds a few megabytes.
constexpr size_t longestSeries = 500'000;

PlaceWriter placeWriter(const Session& session) {
    return [&session](const Location& location) {
        Position position = location.source->positionOf(location.span.begin, ColumnUnit::Utf16);
        return nlohmann::json{{"file", session.client.uris.of(location.source->path)},
                              {"line", position.line + 1},
                              {"column", position.column + 1}};
    };
}

void answer(JsonWriter& result, const nlohmann::json& json) {
    result.raw(json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

FileId entryOf(Session& session, const Json& params) {
    return session.entryOf(session.fileOf(params["uri"].string()));
}

const SolveRecord* lastSolve(Session& session, const Json& params) {
    return session.runs.awaitRecord(entryOf(session, params)).get();
}

/// Small enough to be exact in JavaScript.
int64_t idOf(const SolveRecord& record, const Presentation& shown) {
    return static_cast<int64_t>(mix(record.modelKey, hashNumber(record.seconds), hashNumber(record.solution.seconds),
                                    hashBytes(shown.per.value_or("")), shown.start.value_or(1),
                                    hashNumber(shown.stepHours.value_or(0))) >>
                                20);
}

/// Where an offset of an earlier text is now: outside the edited stretch exactly, and inside it by the text of its
/// line.
uint32_t follow(const SourceText& then, uint32_t offset, const SourceText& now) {
    auto [head, tail] = commonEnds(then.text, now.text);
    if (offset < head)
        return offset;
    if (offset >= then.text.size() - tail)
        return offset + now.text.size() - then.text.size();
    // Many nodes have the same line, such as `internal: capacity;`, so take as many turns as it took then.
    Position position = then.positionOf(offset, ColumnUnit::Bytes);
    std::string_view text = then.lineSpan(position.line).in(then.text);
    size_t earlier = 0;
    for (uint32_t line = 0; line < position.line; ++line)
        earlier += then.lineSpan(line).in(then.text) == text;
    for (uint32_t line = 0; line < now.lineCount(); ++line)
        if (now.lineSpan(line).in(now.text) == text && earlier-- == 0)
            return now.offsetOf({line, position.column}, ColumnUnit::Bytes);
    return now.offsetOf(position, ColumnUnit::Bytes);
}

} // namespace

void viewGraph(Session& session, const Json& params, JsonWriter& result) {
    answer(result, graphView(*session.models.entry(entryOf(session, params)), placeWriter(session)));
}

void viewResults(Session& session, const Json& params, JsonWriter& result) {
    const SolveRecord* record = lastSolve(session, params);
    if (!record)
        return;
    // An open view asks after every edit, and describing two million values would hold up the diagnostics.
    nlohmann::json json;
    FileId entry = entryOf(session, params);
    Presentation shown = session.runs.presentationOf(entry, *record);
    bool known = params["known"].isNumber() && params["known"].integer() == idOf(*record, shown);
    if (!known) {
        json = ResultsView(record->compiled, record->solution).describe(placeWriter(session));
        json.update(
            describeReading({record->compiled, record->solution, {}, describeOverrides(record->settings), shown}));
        json["run"] = record->run;
        if (const SolveRecord* previous = record->previous.get())
            json["previous"] = describeFigures(previous->compiled, previous->solution, placeWriter(session));
    }
    if (!record->sensitivity)
        json["ranking"] = true;
    else if (!known || params["ranking"].isTrue())
        json["sensitivity"] = sensitivityView(*record->sensitivity, placeWriter(session));
    json["solve"] = idOf(*record, shown);
    auto ending = session.runs.endings.find(session.models.project.files.pathOf(entry));
    json["failure"] = ending == session.runs.endings.end() || ending->second.objective ? "" : ending->second.status;
    json["stale"] = modelKey(*session.models.entry(entry)) != record->modelKey;
    answer(result, json);
}

void viewSeries(Session& session, const Json& params, JsonWriter& result) {
    const SolveRecord* record = lastSolve(session, params);
    if (!record ||
        params["solve"].integer() != idOf(*record, session.runs.presentationOf(entryOf(session, params), *record)))
        throw RpcError(RpcError::RequestFailed, "These results are no longer kept; solve the model again.");
    ResultsView view(record->compiled, record->solution);
    auto id = static_cast<size_t>(params["id"].integer());
    if (id >= view.seriesCount())
        throw RpcError(RpcError::InvalidParams, "there is no series with this `id`");
    answer(result, encodeSeries(view.valuesOf(id), strideFor(view.lengthOf(id), longestSeries)));
}

void viewPlace(Session& session, const Json& params, JsonWriter& result) {
    const SolveRecord* record = lastSolve(session, params);
    if (!record)
        return;
    Json place = params["place"];
    Files& files = session.models.project.files;
    FileId file = session.fileOf(place["file"].string());
    Position position{static_cast<uint32_t>(place["line"].integer() - 1),
                      static_cast<uint32_t>(place["column"].integer() - 1)};
    for (const auto& [id, solved] : record->compiled.model->files) {
        if (solved->source->path != files.pathOf(file))
            continue;
        SourcePtr now = files.text(file).source;
        uint32_t offset = follow(*solved->source, solved->source->offsetOf(position, ColumnUnit::Utf16), *now);
        return answer(result, placeWriter(session)({now, {offset, offset}}));
    }
}

} // namespace gboml
