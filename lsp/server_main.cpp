#include "lsp/server_main.h"

#include <stdexcept>

namespace gboml {

int runLanguageServer() {
    throw std::runtime_error("this build has no language server");
}

} // namespace gboml
