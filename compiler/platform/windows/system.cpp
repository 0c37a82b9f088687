#include "compiler/platform/system.h"

#include "compiler/platform/windows/api.h"

#include <bit>

namespace gboml {

using namespace windows;

std::string environmentVariable(const std::string& name) {
    std::wstring value(GetEnvironmentVariableW(wide(name).c_str(), nullptr, 0), L'\0');
    value.resize(GetEnvironmentVariableW(wide(name).c_str(), value.data(), static_cast<DWORD>(value.size())));
    return narrow(value);
}

Path ownExecutable() {
    constexpr DWORD longestPath = 32768;
    std::wstring path(longestPath, L'\0');
    path.resize(GetModuleFileNameW(nullptr, path.data(), longestPath));
    return Path(narrow(path)).canonical();
}

int coresAllowedBySystem() {
    DWORD_PTR own = 0, all = 0;
    bool confined = GetProcessAffinityMask(GetCurrentProcess(), &own, &all) && own != all && own != 0;
    return confined ? std::popcount(own) : static_cast<int>(GetActiveProcessorCount(ALL_PROCESSOR_GROUPS));
}

} // namespace gboml
