#include "compiler/platform/system.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <thread>
#include <unistd.h>

#ifdef __APPLE__
#include <mach-o/dyld.h>
#else
#include <sched.h>
#endif

namespace gboml {

std::string environmentVariable(const std::string& name) {
    const char* value = std::getenv(name.c_str());
    return value ? value : "";
}

#ifdef __APPLE__

Path ownExecutable() {
    uint32_t size = 0;
    _NSGetExecutablePath(nullptr, &size);
    std::vector<char> path(size + 1);
    _NSGetExecutablePath(path.data(), &size);
    return Path(path.data()).canonical();
}

int coresAllowedBySystem() {
    return static_cast<int>(std::thread::hardware_concurrency());
}

#else

namespace {

/// The quota of one control group in cores, in the layout of version 2 or 1; infinite if it has none.
double quotaOf(const Path& group) {
    double quota = 0, period = 0;
    if (!(std::ifstream((group / "cpu.max").text()) >> quota >> period)) {
        std::ifstream((group / "cpu.cfs_quota_us").text()) >> quota;
        std::ifstream((group / "cpu.cfs_period_us").text()) >> period;
    }
    return quota > 0 && period > 0 ? quota / period : INFINITY;
}

double quotaOfControlGroups() {
    double least = INFINITY;
    std::ifstream groups("/proc/self/cgroup");
    // Each line is `ID:CONTROLLERS:PATH`. The limits of the groups above hold too.
    for (std::string line; std::getline(groups, line);) {
        size_t first = line.find(':'), second = line.find(':', first + 1);
        if (second == std::string::npos)
            continue;
        std::string controllers = line.substr(first + 1, second - first - 1);
        if (controllers.empty() || (',' + controllers + ',').find(",cpu,") != std::string::npos)
            for (const Path& group : Path(line.substr(second + 1)).ancestors())
                least = std::min(least, quotaOf(Path("/sys/fs/cgroup/" + controllers + group.text())));
    }
    return least;
}

} // namespace

Path ownExecutable() {
    constexpr size_t longestPath = 4096;
    std::string path(longestPath, '\0');
    path.resize(std::max<ssize_t>(readlink("/proc/self/exe", path.data(), path.size()), 0));
    return Path(path);
}

int coresAllowedBySystem() {
    static const double quota = std::ceil(quotaOfControlGroups());
    cpu_set_t cores;
    int visible = sched_getaffinity(0, sizeof cores, &cores) == 0
                      ? CPU_COUNT(&cores)
                      : static_cast<int>(std::thread::hardware_concurrency());
    return static_cast<int>(std::min<double>(visible, quota));
}

#endif

} // namespace gboml
