#pragma once

namespace gboml {

/// Serves one client on standard input and output, and returns the exit status.
int runLanguageServer();

} // namespace gboml
