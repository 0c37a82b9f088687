#include "compiler/driver/writing.h"
#include "compiler/ide/solve_record.h"
#include "compiler/output/results/per_unit.h"
#include "compiler/platform/disk.h"
#include "compiler/source/messages.h"
#include "lsp/jobs.h"

#include <fmt/core.h>

namespace gboml {

namespace {

std::string messageOf(const SolveRecord& record) {
    const Solution& solution = record.solution;
    std::string message = solution.status == Status::Error
                              ? "The solve failed: " + solution.error
                              : fmt::format("Solve ended: {}", statusName(solution.status));
    if (solution.objective)
        message += fmt::format(", objective {} ({}, {:.1f} s)", shortNumber(*solution.objective, 10), solution.solver,
                               solution.seconds);
    else if (callsForExplanation(solution.status))
        message += ". The code action \"Explain\" shows why";
    if (std::string gap = describeGap(solution); !gap.empty())
        message += ". With integers: " + gap;
    if (std::optional<PerUnit> per = perUnitOf(record.compiled, solution, record.settings.presentation))
        message += ". Cost per unit: " + per->describe();
    for (const std::string& note : solution.notes)
        message += ". Note: " + note;
    return message;
}

/// Returns the run's id. A text without a file has no place for its runs.
std::string keepRun(const CompiledModel& model, Solution& solution, const std::string& name) {
    try {
        return model.compiled.model->main->source->path.isAbsolute() ? saveRun(model, solution, name).id : "";
    } catch (const DiskError& error) {
        solution.notes.push_back(fmt::format("this run was not kept: {}", error.what()));
        return {};
    }
}

} // namespace

void solveCommand(Session& session, const CommandCall& call) {
    session.lookAtDisk(true);
    Key key = modelKey(*session.models.entry(session.entryOf(session.fileOf(call.arguments["uri"].string()))));
    session.jobs.start(session, call, "Solving", [key, name = call.arguments["save"].stringOr("")](JobInput& input) {
        if (!name.empty())
            requireRunName(name);
        Solution solution = solveModel(input.solver, input.model, input.request);
        std::string run = keepRun(input.model, solution, name);
        std::shared_ptr<SolveRecord> record =
            recordOf(std::move(input.model), std::move(solution), key, run, input.request.stop);
        MessageType type = record->solution.status == Status::Error ? MessageType::Error
                           : record->solution.objective             ? MessageType::Info
                                                                    : MessageType::Warning;
        return JobResult{messageOf(*record), type, [record](Session& main, JsonWriter& json) {
                             const Solution& answer = record->solution;
                             writeSolve(json, *record, answer);
                             if (!record->run.empty())
                                 json.member("run", record->run);
                             main.runs.endings[record->compiled.model->main->source->path] = {
                                 std::string(statusName(answer.status)), answer.objective, answer.error, answer.notes};
                             if (answer.objective)
                                 main.runs.show(record);
                         }};
    });
}

void exportCommand(Session& session, const CommandCall& call) {
    Path path = pathOfUri(call.arguments["output"].string()).value_or(Path(call.arguments["output"].string()));
    if (!path.isAbsolute() || !outputKindOf(path))
        throw UsageError("`output` must be an absolute path that ends in .mps, .lp, .json, .csv, .parquet or .html");
    JobResult written{"Wrote " + path.native(), MessageType::Info,
                      [path](Session&, JsonWriter& json) { json.member("output", path.native()); }};
    if (outputKindOf(path) == OutputKind::Matrix) {
        auto write = [path, written](JobInput& input) {
            exportMatrix(input.model, path, input.request.stop);
            return written;
        };
        return session.jobs.start(session, call, "Exporting", write, true);
    }
    FileId entry = session.entryOf(session.fileOf(call.arguments["uri"].string()));
    std::shared_ptr<const SolveRecord> record = session.runs.awaitRecord(entry);
    if (!record)
        throw RpcError(RpcError::RequestFailed, "there are no results to export; solve the model first");
    ResultFormat format{call.arguments["detailed"].isTrue() ? DetailNames::usual() : DetailNames(),
                        call.arguments["tidy"].isTrue() ? CsvLayout::Tidy : CsvLayout::Rows,
                        session.runs.presentationOf(entry, *record), [record, known = record->sensitivity] {
                            return known ? *known : sensitivityOf(*record, record->solution, {hostOf(*record)});
                        }};
    session.jobs.startPlain(call, "Exporting results", [path, written, record, format, buffers = buffersOf(session)] {
        // The model may have gained inputs since it was solved.
        currentInputsOf(record->compiled.model->main->source->path, buffers).refuseReplacing(path);
        exportResults(*record, record->solution, path, format);
        return written;
    });
}

} // namespace gboml
