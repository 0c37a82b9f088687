#include "cli/commands.h"
#include "cli/console.h"
#include "compiler/driver/format.h"
#include "compiler/source/paths.h"

namespace gboml {

int runFormat(const Invocation& invocation) {
    FormatReport report = formatModels(invocation.files, invocation.checkOnly);
    if (invocation.json) {
        printJson(report.diagnostics, [&](JsonWriter& json) {
            json.key("changed").beginArray();
            for (const Path& path : report.changed)
                json.value(displayPath(path));
            json.endArray();
        });
    } else {
        printDiagnostics(stderr, report.diagnostics, Severity::Error);
        for (const Path& path : report.changed)
            print(stdout, (invocation.checkOnly ? "Would format " : "Formatted ") + displayPath(path) + "\n");
    }
    return !report.diagnostics.empty() || (invocation.checkOnly && !report.changed.empty()) ? ModelErrors : Done;
}

} // namespace gboml
