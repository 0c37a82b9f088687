#include "compiler/output/matrix/matrix_files.h"

#include "compiler/source/messages.h"

namespace gboml {

bool isMatrixPath(const std::string& path) {
    std::string name = lowered(path);
    return name.ends_with(".mps") || name.ends_with(".lp");
}

void writeMatrixFile(const Compiled& compiled, const std::string& path) {
    (lowered(path).ends_with(".mps") ? writeMps : writeLp)(compiled, path);
}

} // namespace gboml
