#include "compiler/platform/lock.h"

#include "compiler/platform/disk.h"

#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace gboml {

FileLock::FileLock(const std::string& path) : descriptor(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
    if (descriptor < 0)
        throw DiskError("cannot write " + path + ": " + std::strerror(errno));
    takenElsewhere = flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

FileLock::~FileLock() {
    close(descriptor);
}

} // namespace gboml
