#include "cli/console.h"
#include "cli/loading.h"
#include "compiler/output/results/explanation_text.h"
#include "compiler/platform/terminal.h"

namespace gboml {

namespace {

Explanation explainInteractively(const Invocation& invocation, const LoadedModel& loaded) {
    InterruptGuard interrupt;
    ProgressLine progress(invocation.verbose);
    return explainModel(loaded.compiled, solveOptionsFor(invocation, loaded.settings), progress.observer,
                        interrupt.token());
}

} // namespace

int runExplain(const Invocation& invocation) {
    LoadedModel loaded = loadModel(invocation);
    Explanation explanation = explainInteractively(invocation, loaded);
    if (explanation.diagnosis.badOption)
        throw UsageError(explanation.diagnosis.error);
    if (!explanation.diagnosis.error.empty())
        printError(explanation.diagnosis.error);
    if (invocation.json) {
        std::vector<Diagnostic> diagnostics = explanationDiagnostics(explanation);
        diagnostics.insert(diagnostics.end(), loaded.diagnostics().begin(), loaded.diagnostics().end());
        printJson(diagnostics, [&](JsonWriter& json) { writeExplanation(json, explanation); });
    } else {
        print(stdout, describeExplanation(explanation));
    }
    return explanation.hasAnswer() ? Done : NoSolution;
}

} // namespace gboml
