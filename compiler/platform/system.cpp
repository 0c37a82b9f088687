#include "compiler/platform/system.h"

#include "compiler/platform/disk.h"

#include <algorithm>
#include <cstdlib>
#include <fmt/core.h>
#include <random>

namespace gboml {

std::vector<Path> pathsInVariable(const std::string& name) {
    std::vector<Path> paths;
    std::string list = environmentVariable(name);
    for (size_t begin = 0, end = 0; begin < list.size(); begin = end + 1) {
        end = std::min(list.find(onWindows ? ';' : ':', begin), list.size());
        if (end > begin)
            paths.emplace_back(list.substr(begin, end - begin));
    }
    return paths;
}

Path homeFolder() {
    return Path(environmentVariable(onWindows ? "USERPROFILE" : "HOME"));
}

std::optional<Path> findProgram(const std::string& name) {
    for (const Path& folder : pathsInVariable("PATH"))
        if (Path path = folder / (onWindows ? name + ".exe" : name); path.isAbsolute() && isProgram(path))
            return path;
    return std::nullopt;
}

int usableCores() {
    // Slurm does not always confine a task to the cores that it gave it.
    long granted = std::strtol(environmentVariable("SLURM_CPUS_PER_TASK").c_str(), nullptr, 10);
    int allowed = std::max(1, coresAllowedBySystem());
    return granted > 0 && granted < allowed ? static_cast<int>(granted) : allowed;
}

std::string uniqueName() {
    std::random_device random;
    return fmt::format("{:08x}{:08x}", random(), random());
}

} // namespace gboml
