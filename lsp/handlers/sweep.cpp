#include "compiler/driver/sweep/sweep.h"
#include "compiler/ide/sweepable.h"
#include "compiler/source/messages.h"
#include "lsp/jobs.h"

#include <fmt/core.h>

namespace gboml {

namespace {

/// Empty if the argument is absent.
Path absolutePathIn(const Json& arguments, const char* key) {
    std::string text = arguments[key].stringOr("");
    Path path = pathOfUri(text).value_or(Path(text));
    if (!text.empty() && !path.isAbsolute())
        throw UsageError(quote(key) + " must be an absolute path");
    return path;
}

void writeSweepable(JsonWriter& json, const Sweepable& parameter) {
    json.member("path", parameter.path).member("value", parameter.value);
    json.member("from", parameter.from).member("to", parameter.to);
}

} // namespace

void sweepCommand(Session& session, const CommandCall& call) {
    std::vector<std::string> grids;
    for (const Json& grid : call.arguments["grid"].items())
        grids.push_back(grid.string());
    sweep::ScenarioTable table = sweep::scenariosOf(absolutePathIn(call.arguments, "scenarios"), grids);
    Path output = absolutePathIn(call.arguments, "output");
    Path entry = session.models.project.files.pathOf(session.entryOf(session.fileOf(call.arguments["uri"].string())));
    if (output.empty() && !entry.isAbsolute())
        throw UsageError("save the model first, or give the sweep an `output` folder");
    bool live = session.client.options["notifications"].isTrue();
    session.jobs.startOpen(
        session, call, "Sweeping",
        [=, &jobs = session.jobs](JobSource& source) {
            sweep::SweepRequest request{{source.asked, source.request.host},
                                        output.empty() ? sweep::usualFolderFor(source.model, entry, table) : output};
            request.plan.tell = source.tell;
            if (live)
                request.plan.watch = [&jobs](const std::string& data) {
                    jobs.post([data](Session& main) {
                        main.client.notify("gboml/sweepProgress",
                                           [&](JsonWriter& json) { json.key("sweep").raw(data); });
                    });
                };
            auto report =
                std::make_shared<sweep::SweepReport>(runSweep(source.model, table, request, source.request.stop));
            source.diagnostics = report->warnings;
            return JobResult{fmt::format("Finished {} of {}; see {}", report->results.size() - report->pending(),
                                         counted(std::ssize(report->results), "scenario"), report->summary.native()),
                             report->anyFailed() ? MessageType::Warning : MessageType::Info,
                             [report](Session&, JsonWriter& json) { writeSweepReport(json, *report); }};
        },
        true);
}

void listParameters(Session& session, const Json& params, JsonWriter& result) {
    result.beginArray();
    for (const Sweepable& parameter :
         sweepablesOf(*session.models.entry(session.entryOf(session.fileOf(params["uri"].string()))))) {
        writeSweepable(result.beginObject(), parameter);
        result.endObject();
    }
    result.endArray();
}

void writeSweepActions(Session& session, const Cursor& cursor, const std::string& uri, bool literal,
                       JsonWriter& result) {
    for (const Sweepable& parameter : sweepablesAt(session, cursor)) {
        std::string title = fmt::format("Sweep {} from {} to {}", parameter.path, shortNumber(parameter.from),
                                        shortNumber(parameter.to));
        if (literal)
            result.beginObject().member("title", title).key("command");
        result.beginObject().member("title", title).member("command", "gboml.sweep").key("arguments").beginArray();
        result.beginObject().member("uri", uri).key("grid").beginArray().value(parameter.grid()).endArray();
        writeSweepable(result.key("parameter").beginObject(), parameter);
        result.endObject().endObject().endArray().endObject();
        if (literal)
            result.endObject();
    }
}

} // namespace gboml
