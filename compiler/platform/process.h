#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace gboml {

/// One end of a two-way byte stream between a process and its child. Does not own the handle.
struct Channel {
    int handle = -1;

    /// Both block until all bytes are through, and return false once the other side is gone.
    bool send(const void* bytes, size_t size) const;
    bool receive(void* bytes, size_t size) const;

    /// Appends what has arrived, blocking only if nothing has. Returns false at the end of the stream.
    bool receiveSome(std::string& text) const;
};

/// Waits until one of the channels has bytes or has ended, and tells which ones do.
std::vector<bool> waitForInput(std::span<const Channel> channels, double seconds);

/// A running program that shares no stream with this process, and that the terminal's Ctrl-C does not reach.
/// It starts in the root folder, so that it picks up no file from the user's. The destructor kills it.
class ChildProcess {
public:
    /// `arguments` begins with the program's path. Throws std::system_error.
    explicit ChildProcess(const std::vector<std::string>& arguments);
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

    /// Leads to the child's `parentChannel`. It ends when either process does, however that happens.
    Channel channel() const { return messages; }
    /// What the child writes to its standard output and error.
    Channel output() const { return printed; }

    /// Kills the child unless it has ended, and words how it ended, such as `signal 11 (Segmentation fault)`.
    std::string end();

private:
    int id = -1;
    Channel messages;
    Channel printed;
};

/// In a `ChildProcess`, the other end of its `channel`.
Channel parentChannel();

/// Runs a program and returns what it printed, or nothing if it could not start or took longer than `seconds`.
std::optional<std::string> captureOutput(const std::vector<std::string>& arguments, double seconds);

/// Where this program is installed, with links resolved.
std::filesystem::path ownExecutable();

/// Looks in the absolute folders of the PATH variable.
std::optional<std::filesystem::path> findProgram(const std::string& name);

/// The cores this process may run on, which a batch system may have narrowed.
int usableCores();

} // namespace gboml
