#pragma once

#include "compiler/platform/path.h"

#include <cstdint>

namespace gboml {

/// An advisory lock on a file, which ends with this object or with the process, however that dies.
class FileLock {
public:
    /// Creates the file if need be, and does not wait. Throws DiskError.
    explicit FileLock(const Path& path);
    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;
    ~FileLock();

    /// Whether another process has the lock. A file system without locks, as on some clusters, never says so.
    bool taken() const { return takenElsewhere; }

private:
    intptr_t handle;
    bool takenElsewhere;
};

} // namespace gboml
