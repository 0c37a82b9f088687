#pragma once

#include "compiler/platform/path.h"

#include <stdexcept>
#include <string>

namespace gboml {

/// A library loaded at run time. It stays loaded: solvers leave threads behind that would outlive their code.
class SharedLibrary {
public:
    /// Throws std::runtime_error with the system's reason.
    explicit SharedLibrary(const Path& path);

    /// Throws std::runtime_error if the library lacks the function.
    template <class Signature>
    Signature* get(const char* name) const {
        if (void* address = find(name))
            return reinterpret_cast<Signature*>(address);
        throw std::runtime_error(location + " has no function " + name);
    }

    bool has(const char* name) const { return find(name) != nullptr; }

private:
    void* find(const char* name) const;

    void* handle;
    std::string location;
};

/// Whether this is the name of a shared library here, such as `libhighs.so.1`.
bool isLibraryName(const std::string& fileName);

} // namespace gboml
