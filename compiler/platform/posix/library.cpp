#include "compiler/platform/library.h"

#include <dlfcn.h>

namespace gboml {

SharedLibrary::SharedLibrary(const Path& path)
    : handle(dlopen(path.text().c_str(), RTLD_LAZY | RTLD_LOCAL)), location(path.text()) {
    if (!handle)
        throw std::runtime_error(std::string("cannot load ") + dlerror());
}

void* SharedLibrary::find(const char* name) const {
    return dlsym(handle, name);
}

bool isLibraryName(const std::string& fileName) {
    return fileName.ends_with(".dylib") || fileName.ends_with(".so") || fileName.find(".so.") != std::string::npos;
}

} // namespace gboml
