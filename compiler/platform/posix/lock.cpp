#include "compiler/platform/lock.h"

#include "compiler/platform/disk.h"

#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace gboml {

FileLock::FileLock(const Path& path) : handle(open(path.text().c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
    if (handle < 0)
        throw DiskError("cannot write " + path.text() + ": " + std::strerror(errno));
    takenElsewhere = flock(static_cast<int>(handle), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

FileLock::~FileLock() {
    close(static_cast<int>(handle));
}

} // namespace gboml
