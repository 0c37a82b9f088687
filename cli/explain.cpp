#include "cli/console.h"
#include "cli/interactive.h"
#include "compiler/output/results/explanation_text.h"

namespace gboml {

int runExplain(const Invocation& invocation) {
    CompiledModel model = compileInteractively(invocation);
    Explanation explanation = explainInteractively(invocation, model);
    if (!explanation.diagnosis.error.empty())
        printError(explanation.diagnosis.error);
    if (invocation.json) {
        std::vector<Diagnostic> diagnostics = explanationDiagnostics(explanation);
        diagnostics.insert(diagnostics.end(), model.diagnostics().begin(), model.diagnostics().end());
        printJson(diagnostics, [&](JsonWriter& json) { writeExplanation(json, explanation); });
    } else {
        print(stdout, describeExplanation(explanation));
    }
    return explanation.hasAnswer() ? Done : NoSolution;
}

} // namespace gboml
