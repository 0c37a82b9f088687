#pragma once

#include "compiler/platform/path.h"

#include <optional>

namespace gboml {

#ifdef _WIN32
inline constexpr bool onWindows = true;
#else
inline constexpr bool onWindows = false;
#endif
#ifdef __APPLE__
inline constexpr bool onMac = true;
#else
inline constexpr bool onMac = false;
#endif

/// In UTF-8; empty if it is not set.
std::string environmentVariable(const std::string& name);

/// The entries of a variable such as PATH.
std::vector<Path> pathsInVariable(const std::string& name);

/// Empty if there is none.
Path homeFolder();

/// Where the running program is installed, with links resolved. Inside Python that is not gbomlc.
Path ownExecutable();

/// Looks in the absolute folders of the PATH variable. On Windows, `.exe` is added.
std::optional<Path> findProgram(const std::string& name);

/// The cores this process may use, which affinity, a control group or Slurm may have narrowed.
int usableCores();

/// What the system alone says of that.
int coresAllowedBySystem();

/// Sixteen hexadecimal digits that no other process, on any machine, comes up with.
std::string uniqueName();

} // namespace gboml
