#include "compiler/platform/disk.h"

#include "compiler/platform/system.h"

#include <algorithm>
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

std::optional<struct stat> statusOf(const Path& path) {
    struct stat status {};
    return stat(path.text().c_str(), &status) == 0 ? std::optional(status) : std::nullopt;
}

Path temporaryBeside(const Path& path) {
    return path.parent() / (".gbomlc-" + uniqueName() + ".part");
}

} // namespace

Path Path::current() {
    std::error_code ignored;
    return Path(std::filesystem::current_path(ignored).native());
}

Path Path::canonical() const {
    Path absolute = isAbsolute() ? *this : current() / *this;
    std::error_code error;
    std::filesystem::path resolved = std::filesystem::weakly_canonical(absolute.text(), error);
    return error ? absolute.normal() : Path(resolved.native());
}

uint64_t diskStamp(const Path& path) {
    struct stat status {};
    if (stat(path.text().c_str(), &status) != 0)
        return 0;
    uint64_t stamp = status.st_ino;
#ifdef __APPLE__
    timespec written = status.st_mtimespec, changed = status.st_ctimespec;
#else
    timespec written = status.st_mtim, changed = status.st_ctim;
#endif
    for (int64_t part :
         std::initializer_list<int64_t>{status.st_size, written.tv_sec, written.tv_nsec, changed.tv_nsec})
        stamp = (stamp ^ static_cast<uint64_t>(part)) * 0x9E3779B97F4A7C15;
    return stamp | 1;
}

bool exists(const Path& path) {
    return statusOf(path).has_value();
}

bool isFolder(const Path& path) {
    auto status = statusOf(path);
    return status && S_ISDIR(status->st_mode);
}

bool isProgram(const Path& path) {
    return access(path.text().c_str(), X_OK) == 0 && !isFolder(path);
}

uint64_t fileSize(const Path& path) {
    auto status = statusOf(path);
    return status ? status->st_size : 0;
}

bool isSameFile(const Path& a, const Path& b) {
    auto first = statusOf(a), second = statusOf(b);
    return first && second && first->st_dev == second->st_dev && first->st_ino == second->st_ino;
}

std::vector<FolderEntry> listFolder(const Path& folder, size_t limit) {
    std::vector<FolderEntry> entries;
    std::error_code error, ignored;
    for (std::filesystem::directory_iterator it(folder.text(), error), end;
         !error && it != end && entries.size() < limit; it.increment(error))
        entries.push_back({it->path().filename(), it->is_directory(ignored), it->is_symlink(ignored)});
    return entries;
}

void createFolder(const Path& folder) {
    std::error_code error;
    std::filesystem::create_directories(folder.text(), error);
    if (error)
        throw DiskError("cannot create the folder " + folder.text() + ": " + error.message());
}

void removeFile(const Path& path) {
    unlink(path.text().c_str());
}

std::string readDiskFile(const Path& path, size_t limit, bool truncate) {
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    int descriptor = open(path.text().c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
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

AtomicFile::AtomicFile(const Path& path) : shownPath(path), target(path.canonical()) {
    int descriptor = -1;
    struct stat status {};
    bool present = stat(target.text().c_str(), &status) == 0;
    direct = present && !S_ISREG(status.st_mode);
    if (direct) {
        descriptor = open(target.text().c_str(), O_WRONLY | O_CLOEXEC);
    } else {
#ifdef O_TMPFILE
        // A file without a name leaves nothing behind when we are killed. Naming it later needs /proc.
        if (access("/proc/self/fd", X_OK) == 0)
            descriptor = open(target.parent().text().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
#endif
        if (descriptor < 0) {
            temporary = temporaryBeside(target);
            descriptor = open(temporary.text().c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        }
    }
    if (descriptor < 0)
        fail();
    handle = descriptor;
    if (present && !direct)
        fchmod(descriptor, status.st_mode & 0777);
}

AtomicFile::~AtomicFile() {
    if (handle >= 0)
        close(static_cast<int>(handle));
    if (!temporary.empty())
        unlink(temporary.text().c_str());
}

void AtomicFile::flush() {
    for (size_t done = 0; done < pending.size();) {
        ssize_t count = ::write(static_cast<int>(handle), pending.data() + done, pending.size() - done);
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
    if (fsync(static_cast<int>(handle)) != 0 && errno != EINVAL)
        fail();
    if (temporary.empty()) {
        temporary = temporaryBeside(target);
        std::string unnamed = "/proc/self/fd/" + std::to_string(handle);
        if (linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, temporary.text().c_str(), AT_SYMLINK_FOLLOW) != 0)
            fail();
    }
    if (rename(temporary.text().c_str(), target.text().c_str()) != 0)
        fail();
    temporary = {};
}

void AtomicFile::fail() const {
    std::string cause = lastCause();
    throw DiskError("cannot write `" + shownPath.text() + "`: " + cause);
}

} // namespace gboml
