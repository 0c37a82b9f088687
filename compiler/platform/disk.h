#pragma once

#include "compiler/platform/path.h"

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace gboml {

/// Its message names the cause, such as "permission denied".
struct DiskError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Windows does not replace a file that another program holds open. The new content is then kept beside it.
struct FileInUse : DiskError {
    FileInUse(const std::string& message, Path kept) : DiskError(message), kept(std::move(kept)) {}
    Path kept;
};

/// Changes whenever the file or folder does; zero when it is absent.
uint64_t diskStamp(const Path& path);

bool exists(const Path& path);
bool isFolder(const Path& path);
bool isProgram(const Path& path);
/// Zero when it is absent.
uint64_t fileSize(const Path& path);
/// Whether both exist and are one file, through whatever links and spellings.
bool isSameFile(const Path& a, const Path& b);

struct FolderEntry {
    std::string name;
    bool isFolder = false; ///< Or a link to one.
    bool isLink = false;
};

/// At most `limit` entries, in no particular order; none if the folder cannot be read.
std::vector<FolderEntry> listFolder(const Path& folder, size_t limit = SIZE_MAX);
/// With those above it. Throws DiskError.
void createFolder(const Path& folder);
/// Does nothing if it cannot.
void removeFile(const Path& path);

/// Reads a regular file of at most `limit` bytes, or with `truncate` its first `limit` bytes. Throws DiskError.
std::string readDiskFile(const Path& path, size_t limit, bool truncate = false);

/// Streams into a temporary file that replaces `path` on `commit`, so that nobody ever sees half a file.
/// Every member throws DiskError.
class AtomicFile {
public:
    explicit AtomicFile(const Path& path);
    /// `checkpoint` is called now and then while writing, and may throw to abandon the file.
    AtomicFile(const Path& path, std::function<void()> checkpoint) : AtomicFile(path) {
        this->checkpoint = std::move(checkpoint);
    }
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;
    ~AtomicFile();

    void write(std::string_view text) {
        pending.append(text);
        if (pending.size() < flushSize)
            return;
        if (checkpoint)
            checkpoint();
        flush();
    }
    void commit();

private:
    static constexpr size_t flushSize = size_t{1} << 18;

    void flush();
    [[noreturn]] void fail() const;

    Path shownPath;
    Path target;
    Path temporary; ///< Empty while the file has no name, and when writing to a device.
    std::string pending;
    std::function<void()> checkpoint;
    intptr_t handle = -1;
    [[maybe_unused]] bool direct = false;
};

} // namespace gboml
