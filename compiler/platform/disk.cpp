#include "compiler/platform/disk.h"

#include <atomic>
#include <cctype>
#include <cerrno>
#include <cstring>
#include <fcntl.h>
#include <filesystem>
#include <sys/stat.h>
#include <unistd.h>

namespace gboml {

namespace {

std::string lastCause() {
    std::string cause = std::strerror(errno);
    cause[0] = static_cast<char>(std::tolower(cause[0]));
    return cause;
}

struct Closer {
    int descriptor;
    ~Closer() { close(descriptor); }
};

std::string temporaryBeside(const std::string& path) {
    static std::atomic<int> counter;
    std::string name = ".gbomlc-" + std::to_string(getpid()) + "-" + std::to_string(counter++) + ".part";
    return std::filesystem::path(path).replace_filename(name);
}

} // namespace

uint64_t diskStamp(const std::string& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0)
        return 0;
    uint64_t stamp = status.st_ino;
    for (int64_t part : {status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec, status.st_ctim.tv_nsec})
        stamp = (stamp ^ static_cast<uint64_t>(part)) * 0x9E3779B97F4A7C15;
    return stamp | 1;
}

std::string readDiskFile(const std::string& path, size_t limit, bool truncate) {
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        throw DiskError(lastCause());
    Closer closer{descriptor};
    struct stat status {};
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode))
        throw DiskError(S_ISDIR(status.st_mode) ? "it is a folder" : "it is not a regular file");
    auto size = static_cast<size_t>(status.st_size);
    if (size > limit && !truncate)
        throw DiskError("it is larger than the limit of " + std::to_string(limit >> 20) + " MB");
    std::string bytes(std::min(size, limit), '\0');
    size_t done = 0;
    while (done < bytes.size()) {
        ssize_t count = read(descriptor, bytes.data() + done, bytes.size() - done);
        if (count == 0)
            break;
        if (count < 0 && errno != EINTR)
            throw DiskError(lastCause());
        done += static_cast<size_t>(std::max<ssize_t>(count, 0));
    }
    bytes.resize(done);
    return bytes;
}

AtomicFile::AtomicFile(const std::string& path) : shownPath(path) {
    std::error_code error;
    target = std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
    if (error)
        target = path;
    struct stat status {};
    bool exists = stat(target.c_str(), &status) == 0;
    direct = exists && !S_ISREG(status.st_mode);
    if (direct) {
        descriptor = open(target.c_str(), O_WRONLY | O_CLOEXEC);
    } else {
#ifdef O_TMPFILE
        // A file without a name leaves nothing behind when we are killed. Naming it later needs /proc.
        if (access("/proc/self/fd", X_OK) == 0)
            descriptor =
                open(std::filesystem::path(target).parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
#endif
        if (descriptor < 0) {
            temporary = temporaryBeside(target);
            descriptor = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        }
    }
    if (descriptor < 0)
        fail();
    if (exists && !direct)
        fchmod(descriptor, status.st_mode & 0777);
}

AtomicFile::~AtomicFile() {
    if (descriptor >= 0)
        close(descriptor);
    if (!temporary.empty())
        unlink(temporary.c_str());
}

void AtomicFile::flush() {
    for (size_t done = 0; done < pending.size();) {
        ssize_t count = ::write(descriptor, pending.data() + done, pending.size() - done);
        if (count < 0 && errno != EINTR)
            fail();
        done += static_cast<size_t>(std::max<ssize_t>(count, 0));
    }
    pending.clear();
}

void AtomicFile::commit() {
    flush();
    if (direct)
        return;
    if (fsync(descriptor) != 0 && errno != EINVAL)
        fail();
    if (temporary.empty()) {
        temporary = temporaryBeside(target);
        std::string unnamed = "/proc/self/fd/" + std::to_string(descriptor);
        if (linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, temporary.c_str(), AT_SYMLINK_FOLLOW) != 0)
            fail();
    }
    if (rename(temporary.c_str(), target.c_str()) != 0)
        fail();
    temporary.clear();
}

void AtomicFile::fail() const {
    std::string cause = lastCause();
    throw DiskError("cannot write `" + shownPath + "`: " + cause);
}

} // namespace gboml
