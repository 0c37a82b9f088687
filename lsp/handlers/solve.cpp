#include "compiler/driver/writing.h"
#include "compiler/ide/solve_record.h"
#include "compiler/source/messages.h"
#include "lsp/jobs.h"

#include <fmt/core.h>

namespace gboml {

namespace {

std::string messageOf(const Solution& solution) {
    std::string message = solution.status == Status::Error
                              ? "The solve failed: " + solution.error
                              : fmt::format("Solve ended: {}", statusName(solution.status));
    if (solution.objective)
        message += fmt::format(", objective {} ({}, {:.1f} s)", shortNumber(*solution.objective, 10), solution.solver,
                               solution.seconds);
    else if (callsForExplanation(solution.status))
        message += ". The code action \"Explain\" shows why";
    for (const std::string& note : solution.notes)
        message += ". Note: " + note;
    return message;
}

std::string setupOf(const Json& arguments) {
    std::vector<std::string> changes;
    if (arguments["horizon"].isNumber())
        changes.push_back(fmt::format("T = {}", arguments["horizon"].integer()));
    if (arguments["set"].isObject() && arguments["set"].dump() != "{}")
        changes.emplace_back("other parameter values");
    if (!arguments["drop"].items().empty())
        changes.emplace_back("parts dropped");
    return listed(changes, "and");
}

/// Only the two latest solves of a model are kept; each may hold hundreds of megabytes.
void remember(Session& session, const std::shared_ptr<SolveRecord>& record) {
    std::shared_ptr<const SolveRecord>& slot = session.results[record->compiled.model->main->source->path];
    if (slot)
        std::const_pointer_cast<SolveRecord>(slot)->previous.reset();
    record->previous = slot;
    slot = record;
    session.refreshViews();
}

} // namespace

void solveCommand(Session& session, const CommandCall& call) {
    session.lookAtDisk(true);
    Key key = modelKey(*session.models.entry(session.entryOf(session.fileOf(call.arguments["uri"].string()))));
    session.jobs.start(session, call, "Solving", [key, setup = setupOf(call.arguments)](JobInput& input) {
        Solution solution = solveModel(input.solver, input.model, input.request);
        auto record =
            std::make_shared<SolveRecord>(SolveRecord{std::move(input.model), std::move(solution), key, setup});
        try {
            record->sensitivity = sensitivityOf(*record, record->solution, input.request);
        } catch (const Interrupted&) { // NOLINT(bugprone-empty-catch)
            // A solve that was cancelled still gives its best solution.
        }
        MessageType type = record->solution.status == Status::Error ? MessageType::Error
                           : record->solution.objective             ? MessageType::Info
                                                                    : MessageType::Warning;
        return JobResult{messageOf(record->solution), type, [record](Session& main, JsonWriter& json) {
                             writeSolveSummary(json, record->solution, record->seconds);
                             if (record->solution.objective)
                                 remember(main, record);
                         }};
    });
}

void exportCommand(Session& session, const CommandCall& call) {
    Path path = pathOfUri(call.arguments["output"].string()).value_or(Path(call.arguments["output"].string()));
    if (!path.isAbsolute() || !outputKindOf(path))
        throw UsageError("`output` must be an absolute path that ends in .mps, .lp, .json, .csv or .html");
    JobResult written{"Wrote " + path.native(), MessageType::Info,
                      [path](Session&, JsonWriter& json) { json.member("output", path.native()); }};
    if (outputKindOf(path) == OutputKind::Matrix) {
        auto write = [path, written](JobInput& input) {
            exportMatrix(input.model, path);
            return written;
        };
        return session.jobs.start(session, call, "Exporting", write, true);
    }
    FileId entry = session.entryOf(session.fileOf(call.arguments["uri"].string()));
    auto found = session.results.find(session.models.project.files.pathOf(entry));
    if (found == session.results.end())
        throw RpcError(RpcError::RequestFailed, "there are no results to export; solve the model first");
    session.jobs.startPlain(call, "Exporting results",
                            [path, written, main = found->first, record = found->second, buffers = buffersOf(session)] {
                                // The model may have gained inputs since it was solved.
                                currentInputsOf(main, buffers).refuseReplacing(path);
                                exportResults(*record, record->solution, path);
                                return written;
                            });
}

} // namespace gboml
