#include "compiler/platform/process.h"

#include "compiler/platform/disk.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <system_error>
#include <unistd.h>
#include <utility>

namespace gboml {

namespace {

constexpr int inheritedHandle = 3;

/// Both ends close on exec: a copy in another child would hide the end of the stream.
struct SocketPair {
    SocketPair() {
        if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
            throw std::system_error(errno, std::generic_category(), "cannot open a channel to a child process");
    }
    SocketPair(const SocketPair&) = delete;
    SocketPair& operator=(const SocketPair&) = delete;
    ~SocketPair() {
        for (int end : ends)
            if (end >= 0)
                close(end);
    }
    Channel keepFirst() {
        int end = std::exchange(ends[0], -1);
        return {end, end};
    }

    std::array<int, 2> ends{-1, -1};
};

} // namespace

bool Channel::send(const void* bytes, size_t size) const {
    for (size_t done = 0; done < size;) {
        ssize_t count =
            ::send(static_cast<int>(output), static_cast<const char*>(bytes) + done, size - done, MSG_NOSIGNAL);
        if (count < 0 && errno != EINTR)
            return false;
        done += std::max<ssize_t>(count, 0);
    }
    return true;
}

bool Channel::receive(void* bytes, size_t size) const {
    for (size_t done = 0; done < size;) {
        ssize_t count = read(static_cast<int>(input), static_cast<char*>(bytes) + done, size - done);
        if (count == 0 || (count < 0 && errno != EINTR))
            return false;
        done += std::max<ssize_t>(count, 0);
    }
    return true;
}

bool Channel::receiveSome(std::string& text) const {
    std::array<char, 16384> block;
    ssize_t count = read(static_cast<int>(input), block.data(), block.size());
    if (count > 0)
        text.append(block.data(), count);
    return count > 0 || (count < 0 && errno == EINTR);
}

std::vector<bool> waitForInput(std::span<const Channel> channels, double seconds) {
    std::vector<pollfd> watched;
    for (Channel channel : channels)
        watched.push_back({static_cast<int>(channel.input), POLLIN, 0});
    poll(watched.data(), watched.size(), static_cast<int>(std::max(seconds, 0.0) * 1000));
    std::vector<bool> ready(watched.size());
    for (size_t i = 0; i < watched.size(); ++i)
        ready[i] = watched[i].revents != 0;
    return ready;
}

ChildProcess::ChildProcess(const std::vector<std::string>& arguments, const Path& folder, const std::string& hidden) {
    SocketPair messageEnds;
    SocketPair outputEnds;

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, outputEnds.ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, outputEnds.ends[1], STDERR_FILENO);
    posix_spawn_file_actions_adddup2(&actions, messageEnds.ends[1], inheritedHandle);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addchdir_np(&actions, folder.empty() ? "/" : folder.text().c_str());

    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setpgroup(&attributes, 0);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);

    std::vector<char*> pointers(arguments.size() + 1, nullptr);
    for (size_t i = 0; i < arguments.size(); ++i)
        pointers[i] = const_cast<char*>(arguments[i].c_str());
    std::vector<char*> variables;
    for (char** variable = environ; *variable; ++variable)
        if (hidden.empty() || !std::string_view(*variable).starts_with(hidden))
            variables.push_back(*variable);
    variables.push_back(nullptr);
    // After an upgrade has replaced our file, only the system's link still starts this very program.
    std::string program = arguments[0];
    if (program == ownExecutable().text() && !onMac && !isSameFile(Path(program), Path("/proc/self/exe")))
        program = "/proc/self/exe";
    pid_t child = -1;
    int failure = posix_spawn(&child, program.c_str(), &actions, &attributes, pointers.data(), variables.data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    if (failure != 0)
        throw std::system_error(failure, std::generic_category(), "cannot start " + arguments[0]);
    id = child;
    messages = messageEnds.keepFirst();
    printed = outputEnds.keepFirst();
}

ChildProcess::~ChildProcess() {
    end();
    close(static_cast<int>(messages.input));
    close(static_cast<int>(printed.input));
}

std::string ChildProcess::end() {
    if (id < 0)
        return {};
    kill(static_cast<pid_t>(id), SIGKILL);
    int status = 0;
    while (waitpid(static_cast<pid_t>(id), &status, 0) < 0 && errno == EINTR) {
    }
    id = -1;
    if (WIFSIGNALED(status))
        return "signal " + std::to_string(WTERMSIG(status)) + " (" + strsignal(WTERMSIG(status)) + ")";
    return "exit status " + std::to_string(WEXITSTATUS(status));
}

Channel parentChannel() {
    std::signal(SIGTERM, SIG_IGN);
    fcntl(inheritedHandle, F_SETFD, FD_CLOEXEC);
    return {inheritedHandle, inheritedHandle};
}

} // namespace gboml
