#pragma once

#include "compiler/platform/path.h"

#include <cstdint>

#ifndef NOMINMAX
#define NOMINMAX
#endif
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

namespace gboml::windows {

std::wstring wide(std::string_view text);
std::string narrow(std::wstring_view text);

/// Absolute, and with the prefix that lifts the limit of 260 characters.
std::wstring systemPath(const Path& path);

/// The system's words for an error, in lower case.
std::string causeOf(DWORD error = GetLastError());

inline HANDLE toHandle(intptr_t number) {
    return reinterpret_cast<HANDLE>(number);
}

inline intptr_t toNumber(HANDLE handle) {
    return reinterpret_cast<intptr_t>(handle);
}

class OwnedHandle {
public:
    explicit OwnedHandle(HANDLE handle = nullptr) : handle(handle) {}
    OwnedHandle(const OwnedHandle&) = delete;
    OwnedHandle& operator=(const OwnedHandle&) = delete;
    ~OwnedHandle();

    explicit operator bool() const { return handle && handle != INVALID_HANDLE_VALUE; }
    intptr_t release();

    HANDLE handle;
};

/// Writes all of it; false if that fails.
bool writeAll(HANDLE handle, std::string_view bytes);

} // namespace gboml::windows
