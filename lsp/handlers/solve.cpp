#include "compiler/output/matrix/matrix_files.h"
#include "compiler/output/results/results.h"
#include "compiler/source/messages.h"
#include "lsp/jobs.h"
#include "lsp/solve_record.h"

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
    else if (solution.status == Status::Infeasible || solution.status == Status::Unbounded)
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
        Solution solution = input.solver.solve(input.compiled.matrix, input.options, input.observer, input.stop);
        auto record = std::make_shared<SolveRecord>(
            SolveRecord{std::move(input.compiled), std::move(solution), input.compileSeconds, key, setup});
        MessageType type = record->solution.status == Status::Error ? MessageType::Error
                           : record->solution.objective             ? MessageType::Info
                                                                    : MessageType::Warning;
        return JobResult{messageOf(record->solution), type, [record](Session& main, JsonWriter& json) {
                             writeSolveSummary(json, record->solution, record->compileSeconds);
                             if (record->solution.objective)
                                 remember(main, record);
                         }};
    });
}

void exportCommand(Session& session, const CommandCall& call) {
    std::string path = pathOfUri(call.arguments["output"].string()).value_or(call.arguments["output"].string());
    if (!path.starts_with('/') || (!isMatrixPath(path) && !isResultPath(path)))
        throw UsageError("`output` must be an absolute path that ends in .mps, .lp, .json, .csv or .html");
    JobResult written{"Wrote " + path, MessageType::Info,
                      [path](Session&, JsonWriter& json) { json.member("output", path); }};
    if (isMatrixPath(path)) {
        auto write = [path, written](JobInput& input) {
            writeMatrixFile(input.compiled, path);
            return written;
        };
        return session.jobs.start(session, call, "Exporting", write, true);
    }
    FileId entry = session.entryOf(session.fileOf(call.arguments["uri"].string()));
    auto found = session.results.find(session.models.project.files.pathOf(entry));
    if (found == session.results.end())
        throw RpcError(RpcError::RequestFailed, "there are no results to export; solve the model first");
    session.jobs.startPlain(call, "Exporting results", [path, written, record = found->second] {
        writeResultFile({record->compiled, record->solution, {}}, path);
        return written;
    });
}

} // namespace gboml
