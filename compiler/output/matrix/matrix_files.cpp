#include "compiler/output/matrix/matrix_files.h"

namespace gboml {

bool isMatrixPath(const Path& path) {
    return path.extension() == ".mps" || path.extension() == ".lp";
}

void writeMatrixFile(const Compiled& compiled, const Path& path, const std::stop_token& stop) {
    (path.extension() == ".mps" ? writeMps : writeLp)(compiled, path, [&] {
        if (stop.stop_requested())
            throw Interrupted();
    });
}

} // namespace gboml
