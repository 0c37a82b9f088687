#pragma once

#include <string>

namespace gboml {

/// An advisory lock on a file, which ends with this object or with the process, however that dies.
class FileLock {
public:
    /// Creates the file if need be, and does not wait. Throws DiskError.
    explicit FileLock(const std::string& path);
    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;
    ~FileLock();

    /// Whether another process has the lock. A file system without locks, as on some clusters, never says so.
    bool taken() const { return takenElsewhere; }

private:
    int descriptor;
    bool takenElsewhere;
};

} // namespace gboml
