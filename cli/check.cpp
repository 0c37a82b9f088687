#include "compiler/driver/check.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

int runCheck(const Invocation& invocation) {
    CheckReport report = checkModels(invocation.files, invocation.settings);
    if (invocation.json) {
        printJson(report.diagnostics);
    } else {
        printDiagnostics(stdout, report.diagnostics, Severity::Hint);
        auto count = [&](Severity severity) {
            return std::ranges::count(report.diagnostics, severity, &Diagnostic::severity);
        };
        print(stdout, fmt::format("{}, {} and {} in {}\n", counted(count(Severity::Error), "error"),
                                  counted(count(Severity::Warning), "warning"), counted(count(Severity::Hint), "hint"),
                                  counted(report.models, "model")));
    }
    return countErrors(report.diagnostics) > 0 ? ModelErrors : Done;
}

} // namespace gboml
