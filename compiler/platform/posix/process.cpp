#include "compiler/platform/process.h"

#include "compiler/platform/disk.h"
#include "compiler/platform/posix/descriptors.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <system_error>
#include <unistd.h>
#include <utility>

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#define vfork fork
#endif

namespace gboml {

namespace {

constexpr int inheritedHandle = 3;

/// Both ends close on exec: a copy in another child would hide the end of the stream.
struct SocketPair {
    SocketPair() {
        if (!makeSocketPair(ends.data()))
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

struct Launch {
    const char* program;
    char* const* arguments;
    char* const* variables;
    const char* folder;
    int messages, output, failure; ///< Descriptors.
};

/// Runs between vfork and exec, in the parent's memory, and so makes nothing but system calls.
[[noreturn]] void become(const Launch& launch) {
    for (int number = 1; number < NSIG; ++number)
        if (struct sigaction action{}; sigaction(number, nullptr, &action) == 0 && action.sa_handler != SIG_IGN)
            std::signal(number, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    // Any of the three may have a number that is about to be taken.
    auto aside = [](int descriptor) { return fcntl(descriptor, F_DUPFD_CLOEXEC, inheritedHandle + 1); };
    int failure = aside(launch.failure), messages = aside(launch.messages), output = aside(launch.output);
    if (setpgid(0, 0) == 0 && dup2(output, STDOUT_FILENO) >= 0 && dup2(output, STDERR_FILENO) >= 0 &&
        dup2(messages, inheritedHandle) >= 0 &&
        dup2(aside(open("/dev/null", O_RDONLY | O_CLOEXEC)), STDIN_FILENO) >= 0 &&
        (chdir(launch.folder) == 0 || chdir("/") == 0) && sigprocmask(SIG_SETMASK, &none, nullptr) == 0)
        execve(launch.program, launch.arguments, launch.variables);
    int cause = errno;
    [[maybe_unused]] ssize_t written = write(failure, &cause, sizeof cause);
    _exit(1);
}

/// posix_spawn would do, but can set the child's folder only from glibc 2.29 on.
pid_t launchChild(const Launch& launch) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pid_t child = vfork(); // NOLINT(bugprone-unsafe-functions)
    if (child == 0)
        become(launch);
    int cause = errno;
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    errno = cause;
    return child;
}

} // namespace

bool Channel::send(const void* bytes, size_t size) const {
    for (size_t done = 0; done < size;) {
        ssize_t count =
            ::send(static_cast<int>(output), static_cast<const char*>(bytes) + done, size - done, withoutSignal);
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

    SocketPair failureEnds;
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
    id = launchChild({program.c_str(), pointers.data(), variables.data(), folder.empty() ? "/" : folder.text().c_str(),
                      messageEnds.ends[1], outputEnds.ends[1], failureEnds.ends[1]});
    int failure = id < 0 ? errno : 0;
    close(std::exchange(failureEnds.ends[1], -1));
    // On Linux the child is past its exec by now, and a process that another thread forked may hold its end open.
    std::array report{Channel{failureEnds.ends[0]}};
    if (id < 0 || ((onMac || waitForInput(report, 0)[0]) && report[0].receive(&failure, sizeof failure))) {
        end();
        throw std::system_error(failure, std::generic_category(), "cannot start " + arguments[0]);
    }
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
