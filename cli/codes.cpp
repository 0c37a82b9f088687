#include "cli/commands.h"
#include "cli/console.h"

#include <fmt/core.h>

namespace gboml {

int runCodes(const Invocation& invocation) {
    if (invocation.json) {
        printJson({}, [](JsonWriter& json) {
            json.key("codes").beginArray();
            for (const CodeInfo& info : allCodes()) {
                json.beginObject().member("code", info.name).member("kind", kindName(info.kind));
                json.member("severity", severityName(info.severity)).member("meaning", info.meaning);
                json.member("example", info.example).endObject();
            }
            json.endArray();
        });
        return Done;
    }
    print(stdout,
          "# Diagnostics\n\n"
          "This page is the output of `gbomlc codes`. Codes are stable. Under `severities`, `gboml.json` can give any\n"
          "warning or hint another severity, or turn it off.\n\n"
          "Each example is a `main.gboml` for `gbomlc check`, unless `// run:` names another command.\n"
          "`// file:` starts a further file.\n");
    std::optional<DiagnosticKind> kind;
    for (const CodeInfo& info : allCodes()) {
        if (std::exchange(kind, info.kind) != info.kind)
            print(stdout, fmt::format("\n## Kind `{}`\n", kindName(info.kind)));
        print(stdout, fmt::format("\n### `{}` ({})\n\n{}\n\n```\n{}\n```\n", info.name, severityName(info.severity),
                                  info.meaning, info.example));
    }
    return Done;
}

} // namespace gboml
