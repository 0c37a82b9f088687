#include "compiler/platform/library.h"

#include "compiler/platform/disk.h"
#include "compiler/platform/windows/api.h"

#include <cstdio>

namespace gboml {

using namespace windows;

namespace {

template <class Function>
Function* functionOf(HMODULE module, const char* name) {
    return reinterpret_cast<Function*>(reinterpret_cast<void*>(GetProcAddress(module, name)));
}

/// What Microsoft's compiler built prints through another C runtime than ours, which holds a log back by the page.
void unbufferUniversalRuntime() {
    HMODULE runtime = GetModuleHandleW(L"ucrtbase.dll");
    auto* stream = runtime ? functionOf<void*(unsigned)>(runtime, "__acrt_iob_func") : nullptr;
    auto* setBuffer = runtime ? functionOf<int(void*, char*, int, size_t)>(runtime, "setvbuf") : nullptr;
    if (stream && setBuffer)
        setBuffer(stream(1), nullptr, _IONBF, 0);
}

} // namespace

SharedLibrary::SharedLibrary(const Path& path) : location(path.native()) {
    // What it needs in turn is looked for beside it and in the system's folders, never in the working folder.
    handle = LoadLibraryExW(systemPath(path).c_str(), nullptr,
                            LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR | LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
    DWORD error = GetLastError();
    if (!handle && error == ERROR_MOD_NOT_FOUND && exists(path))
        throw std::runtime_error(
            "cannot load " + location +
            ": a library that it needs is missing, most likely the Microsoft Visual C++ Redistributable");
    if (!handle)
        throw std::runtime_error("cannot load " + location + ": " + causeOf(error));
    unbufferUniversalRuntime();
}

void* SharedLibrary::find(const char* name) const {
    return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(handle), name));
}

bool isLibraryName(const std::string& fileName) {
    return Path(fileName).extension() == ".dll";
}

} // namespace gboml
