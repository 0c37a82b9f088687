#include "cli/console.h"
#include "cli/loading.h"
#include "compiler/output/matrix/matrix_files.h"
#include "compiler/source/messages.h"

namespace gboml {

int runExport(const Invocation& invocation) {
    for (const std::string& path : invocation.outputs) {
        if (!isMatrixPath(path))
            throw UsageError("cannot tell the format of " + quote(path) + "; `export` writes .mps and .lp");
        requireWritable(path);
    }
    LoadedModel loaded = loadModel(invocation);
    for (const std::string& path : invocation.outputs) {
        writeMatrixFile(loaded.compiled, path);
        if (!invocation.json)
            print(stdout, "Wrote " + path + "\n");
    }
    if (invocation.json)
        printJson(loaded.diagnostics());
    return Done;
}

} // namespace gboml
