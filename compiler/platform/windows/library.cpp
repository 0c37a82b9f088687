#include "compiler/platform/library.h"

#include "compiler/platform/disk.h"
#include "compiler/platform/windows/api.h"

namespace gboml {

using namespace windows;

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
}

void* SharedLibrary::find(const char* name) const {
    return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(handle), name));
}

bool isLibraryName(const std::string& fileName) {
    return Path(fileName).extension() == ".dll";
}

} // namespace gboml
