#include "compiler/platform/lock.h"

#include "compiler/platform/disk.h"
#include "compiler/platform/windows/api.h"

namespace gboml {

using namespace windows;

FileLock::FileLock(const Path& path)
    : handle(toNumber(CreateFileW(systemPath(path).c_str(), GENERIC_READ | GENERIC_WRITE,
                                  FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr, OPEN_ALWAYS,
                                  FILE_ATTRIBUTE_NORMAL, nullptr))) {
    if (DWORD error = GetLastError(); handle == -1)
        throw DiskError("cannot write " + path.native() + ": " + causeOf(error));
    OVERLAPPED start{};
    takenElsewhere =
        !LockFileEx(toHandle(handle), LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &start) &&
        GetLastError() == ERROR_LOCK_VIOLATION;
}

FileLock::~FileLock() {
    CloseHandle(toHandle(handle));
}

} // namespace gboml
