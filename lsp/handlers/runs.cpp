#include "compiler/driver/choosing.h"
#include "compiler/driver/runs/compare.h"
#include "compiler/source/messages.h"
#include "lsp/jobs.h"

namespace gboml {

namespace {

FileId entryIn(Session& session, const Json& params) {
    return session.entryOf(session.fileOf(params["uri"].string()));
}

Path entryPathIn(Session& session, const Json& params) {
    return session.models.project.files.pathOf(entryIn(session, params));
}

void writeMembers(JsonWriter& json, const nlohmann::json& object) {
    for (const auto& [key, value] : object.items())
        json.key(key).raw(value.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

JobResult done(std::string message) {
    return {std::move(message), MessageType::Info, [](Session&, JsonWriter&) {}};
}

} // namespace

void writeEnding(const Session& session, const Path& entry, JsonWriter& json) {
    auto found = session.runs.endings.find(entry);
    if (found == session.runs.endings.end())
        return;
    const auto& [status, objective, error, notes] = found->second;
    json.key("ending").beginObject().member("status", status).member("objective", objective).member("error", error);
    writeMembers(json, {{"notes", notes}});
    json.endObject();
}

void viewRuns(Session& session, const Json& params, JsonWriter& result) {
    session.runs.awaitRecord(entryIn(session, params));
    Path entry = entryPathIn(session, params);
    writeMembers(result.beginObject().member("kept", entry.isAbsolute()), session.runs.listOf(entry));
    writeEnding(session, entry, result);
    if (auto fault = session.runs.faults.find(entry); fault != session.runs.faults.end())
        result.member("fault", fault->second);
    result.endObject();
}

void checkOutput(Session& session, const Json& params, JsonWriter&) {
    Path output(params["output"].string());
    if (!output.isAbsolute())
        throw UsageError("`output` must be an absolute path");
    FileId entry = entryIn(session, params);
    currentInputsOf(entryPathIn(session, params), buffersOf(session)).refuseReplacing(output);
    if (std::shared_ptr<const SolveRecord> record = session.runs.awaitRecord(entry))
        record->inputs.refuseReplacing(output);
}

void showRunCommand(Session& session, const CommandCall& call) {
    session.lookAtDisk(true);
    SavedRun run = findRun(entryPathIn(session, call.arguments), call.arguments["run"].string());
    if (!run.objective)
        throw UsageError("the run " + quote(run.label()) + " has no solution; it ended as " + run.status);
    Key key = modelKey(*session.models.entry(entryIn(session, call.arguments)));
    session.jobs.startPlain(call, "Opening a run", [run, key, buffers = buffersOf(session)] {
        std::shared_ptr<SolveRecord> record = recordOf(run, buffers, key, {});
        return JobResult{"Showing the run " + run.label(), MessageType::Info,
                         [record](Session& main, JsonWriter& json) {
                             writeSolve(json, *record, record->solution);
                             main.runs.show(record);
                         }};
    });
}

void compareRunsCommand(Session& session, const CommandCall& call) {
    Path entry = entryPathIn(session, call.arguments);
    SavedRun first = findRun(entry, call.arguments["first"].string());
    SavedRun second = findRun(entry, call.arguments["second"].string());
    session.jobs.startPlain(call, "Comparing runs", [first, second] {
        return JobResult{"Compared " + first.label() + " with " + second.label(), MessageType::Info,
                         [comparison = std::make_shared<nlohmann::json>(compareRuns(first, second))](
                             Session&, JsonWriter& json) { writeMembers(json, *comparison); }};
    });
}

void nameRunCommand(Session& session, const CommandCall& call) {
    SavedRun run = findRun(entryPathIn(session, call.arguments), call.arguments["run"].string());
    session.jobs.startPlain(call, "Naming a run", [run, name = call.arguments["name"].string()] {
        nameRun(run, name);
        return done("Named the run " + run.id);
    });
}

void removeRunCommand(Session& session, const CommandCall& call) {
    SavedRun run = findRun(entryPathIn(session, call.arguments), call.arguments["run"].string(), false);
    session.jobs.startPlain(call, "Removing a run", [run] {
        removeRun(run);
        return done("Removed the run " + run.id);
    });
}

void setPerCommand(Session& session, const CommandCall& call) {
    session.jobs.startPlain(call, "Choosing the flow",
                            [entry = entryPathIn(session, call.arguments), buffers = buffersOf(session),
                             per = call.arguments["per"].string()] {
                                try {
                                    Path file = keepPerFlow(entry, buffers, per);
                                    return JobResult{"Wrote " + file.native(), MessageType::Info,
                                                     [file](Session& main, JsonWriter& json) {
                                                         main.lookAtDisk(true);
                                                         json.member("output", file.native());
                                                     }};
                                } catch (const Rejected& rejected) {
                                    throw RpcError(RpcError::RequestFailed, rejected.summary());
                                }
                            });
}

} // namespace gboml
