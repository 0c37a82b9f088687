#include "cli/console.h"
#include "cli/interactive.h"
#include "compiler/driver/writing.h"

namespace gboml {

int runExport(const Invocation& invocation) {
    for (const Path& path : invocation.outputs)
        requireWritable(path, OutputKind::Matrix);
    CompiledModel model = compileInteractively(invocation);
    for (const Path& path : invocation.outputs) {
        exportMatrix(model, path);
        if (!invocation.json)
            print(stdout, "Wrote " + path.native() + "\n");
    }
    if (invocation.json)
        printJson(model.diagnostics());
    return Done;
}

} // namespace gboml
