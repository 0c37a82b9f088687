#pragma once

#include "lsp/session.h"

namespace gboml {

/// Writes the result of a request; writing nothing answers null. May throw RpcError.
using Feature = void(Session& session, const Json& params, JsonWriter& result);

Feature hover, completion, signatureHelp, pullDiagnostics;
Feature definition, references, highlights;
Feature prepareRename, rename, willRenameFiles;
Feature documentSymbols, workspaceSymbols, foldingRanges, selectionRanges, documentLinks;
Feature semanticTokens, inlayHints, codeLenses, codeActions, formatting, formattingOnType;
Feature modelStatus, workCounters, listSolvers;
Feature viewGraph, viewResults, viewSeries, viewPlace;
Feature viewRuns, checkOutput, listParameters;

void writeSemanticLegend(JsonWriter& json);
/// Writes the member `ending`, if the model was ever solved.
void writeEnding(const Session& session, const Path& entry, JsonWriter& json);
/// Writes code actions; without `literal`, as bare commands.
void writeSweepActions(Session& session, const Cursor& cursor, const std::string& uri, bool literal,
                       JsonWriter& result);

/// A `workspace/executeCommand` that is answered later, through `Session::jobs`.
struct CommandCall {
    std::string id;
    Json arguments; ///< The one object among them.
    Json progressToken;
    std::vector<std::string_view> lists; ///< Members that the answer has even if the command never ran.
};
using CommandHandler = void(Session& session, const CommandCall& call);

CommandHandler solveCommand, explainCommand, exportCommand;
CommandHandler sweepCommand, showRunCommand, compareRunsCommand, nameRunCommand, removeRunCommand, setPerCommand;

} // namespace gboml
