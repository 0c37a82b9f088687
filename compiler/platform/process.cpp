#include "compiler/platform/process.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <spawn.h>
#include <sstream>
#include <sys/socket.h>
#include <sys/wait.h>
#include <system_error>
#include <thread>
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
    Channel keepFirst() { return {std::exchange(ends[0], -1)}; }

    std::array<int, 2> ends{-1, -1};
};

} // namespace

bool Channel::send(const void* bytes, size_t size) const {
    for (size_t done = 0; done < size;) {
        ssize_t count = ::send(handle, static_cast<const char*>(bytes) + done, size - done, MSG_NOSIGNAL);
        if (count < 0 && errno != EINTR)
            return false;
        done += std::max<ssize_t>(count, 0);
    }
    return true;
}

bool Channel::receive(void* bytes, size_t size) const {
    for (size_t done = 0; done < size;) {
        ssize_t count = read(handle, static_cast<char*>(bytes) + done, size - done);
        if (count == 0 || (count < 0 && errno != EINTR))
            return false;
        done += std::max<ssize_t>(count, 0);
    }
    return true;
}

bool Channel::receiveSome(std::string& text) const {
    std::array<char, 16384> block;
    ssize_t count = read(handle, block.data(), block.size());
    if (count > 0)
        text.append(block.data(), count);
    return count > 0 || (count < 0 && errno == EINTR);
}

std::vector<bool> waitForInput(std::span<const Channel> channels, double seconds) {
    std::vector<pollfd> watched;
    for (Channel channel : channels)
        watched.push_back({channel.handle, POLLIN, 0});
    poll(watched.data(), watched.size(), static_cast<int>(std::max(seconds, 0.0) * 1000));
    std::vector<bool> ready(watched.size());
    for (size_t i = 0; i < watched.size(); ++i)
        ready[i] = watched[i].revents != 0;
    return ready;
}

ChildProcess::ChildProcess(const std::vector<std::string>& arguments) {
    SocketPair messageEnds;
    SocketPair outputEnds;

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, outputEnds.ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, outputEnds.ends[1], STDERR_FILENO);
    posix_spawn_file_actions_adddup2(&actions, messageEnds.ends[1], inheritedHandle);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addchdir_np(&actions, "/");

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
    // After an upgrade has replaced our file, only the system's link still starts this very program.
    std::error_code ignored;
    std::string program = arguments[0];
    if (program == ownExecutable().string() && !std::filesystem::equivalent(program, "/proc/self/exe", ignored))
        program = "/proc/self/exe";
    int failure = posix_spawn(&id, program.c_str(), &actions, &attributes, pointers.data(), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    if (failure != 0)
        throw std::system_error(failure, std::generic_category(), "cannot start " + arguments[0]);
    messages = messageEnds.keepFirst();
    printed = outputEnds.keepFirst();
}

ChildProcess::~ChildProcess() {
    end();
    close(messages.handle);
    close(printed.handle);
}

std::string ChildProcess::end() {
    if (id < 0)
        return {};
    kill(id, SIGKILL);
    int status = 0;
    while (waitpid(id, &status, 0) < 0 && errno == EINTR) {
    }
    id = -1;
    if (WIFSIGNALED(status))
        return "signal " + std::to_string(WTERMSIG(status)) + " (" + strsignal(WTERMSIG(status)) + ")";
    return "exit status " + std::to_string(WEXITSTATUS(status));
}

Channel parentChannel() {
    fcntl(inheritedHandle, F_SETFD, FD_CLOEXEC);
    return {inheritedHandle};
}

std::optional<std::string> captureOutput(const std::vector<std::string>& arguments, double seconds) {
    using Clock = std::chrono::steady_clock;
    try {
        ChildProcess child(arguments);
        std::string text;
        std::array watched{child.output()};
        for (auto start = Clock::now(); std::chrono::duration<double>(Clock::now() - start).count() < seconds;)
            if (waitForInput(watched, 0.1)[0] && !child.output().receiveSome(text))
                return text;
    } catch (const std::system_error&) {
        return std::nullopt;
    }
    return std::nullopt;
}

std::filesystem::path ownExecutable() {
    std::error_code ignored;
    return std::filesystem::read_symlink("/proc/self/exe", ignored);
}

std::optional<std::filesystem::path> findProgram(const std::string& name) {
    const char* variable = std::getenv("PATH");
    std::istringstream folders(variable ? variable : "");
    for (std::string folder; std::getline(folders, folder, ':');) {
        std::filesystem::path path = std::filesystem::path(folder) / name;
        if (path.is_absolute() && access(path.c_str(), X_OK) == 0)
            return path;
    }
    return std::nullopt;
}

int usableCores() {
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0)
        return CPU_COUNT(&cores);
    return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

} // namespace gboml
