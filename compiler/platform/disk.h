#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace gboml {

/// Its message names the cause, such as "permission denied".
struct DiskError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Changes whenever the file or folder does; zero when it is absent.
uint64_t diskStamp(const std::string& path);

/// Reads a regular file of at most `limit` bytes, or with `truncate` its first `limit` bytes. Throws DiskError.
std::string readDiskFile(const std::string& path, size_t limit, bool truncate = false);

/// Streams into a temporary file that replaces `path` on `commit`, so that nobody ever sees half a file.
/// Every member throws DiskError.
class AtomicFile {
public:
    explicit AtomicFile(const std::string& path);
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;
    ~AtomicFile();

    void write(std::string_view text) {
        pending.append(text);
        if (pending.size() >= flushSize)
            flush();
    }
    void commit();

private:
    static constexpr size_t flushSize = size_t{1} << 18;

    void flush();
    [[noreturn]] void fail() const;

    std::string shownPath;
    std::string target;
    std::string temporary; ///< Empty while the file has no name, and when writing to a device.
    std::string pending;
    int descriptor = -1;
    bool direct = false;
};

} // namespace gboml
