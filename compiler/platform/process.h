#pragma once

#include "compiler/platform/system.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace gboml {

/// One end of a two-way byte stream between a process and its child. Does not own the handles.
struct Channel {
    intptr_t input = -1;
    intptr_t output = -1;

    /// Both block until all bytes are through, and return false once the other side is gone.
    bool send(const void* bytes, size_t size) const;
    bool receive(void* bytes, size_t size) const;

    /// Appends what has arrived, blocking only if nothing has. Returns false at the end of the stream.
    bool receiveSome(std::string& text) const;
};

/// Waits until one of the channels has bytes or has ended, and tells which ones do.
std::vector<bool> waitForInput(std::span<const Channel> channels, double seconds);

/// A running program that shares no stream with this process, and that the terminal's Ctrl-C does not reach.
/// The destructor kills it.
class ChildProcess {
public:
    /// `arguments` begins with the program's path. Without a `folder` it starts in the root, where it picks up no file
    /// of the user's. Variables that start with `hidden` are kept from it. Throws std::system_error.
    explicit ChildProcess(const std::vector<std::string>& arguments, const Path& folder = {},
                          const std::string& hidden = {});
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
    intptr_t id = -1;
    [[maybe_unused]] intptr_t job = -1; ///< On Windows, what ends it with this process.
    Channel messages;
    Channel printed;
};

/// In a `ChildProcess`, the other end of its `channel`. From now on the parent alone decides when the child ends: a
/// batch system asks all processes to terminate, and the parent then wants the child's last answer.
Channel parentChannel();

/// Runs a program and returns what it printed, or nothing if it could not start or took longer than `seconds`.
std::optional<std::string> captureOutput(const std::vector<std::string>& arguments, double seconds,
                                         const std::string& hidden = {});

} // namespace gboml
