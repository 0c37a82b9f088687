#include "compiler/platform/standard_streams.h"

#include "compiler/platform/posix/descriptors.h"

#include <cerrno>
#include <csignal>
#include <fcntl.h>
#include <poll.h>
#include <system_error>
#include <unistd.h>

namespace gboml {

struct StandardStreams::State {
    State();
    ~State();
    bool flush();
    bool exchange(std::string& input, int milliseconds);

    int output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
    int outputFlags = fcntl(output, F_GETFL);
    int wakeUp[2] = {-1, -1};
    std::string outgoing;
};

StandardStreams::State::State() {
    if (output < 0 || !makePipe(wakeUp, O_NONBLOCK))
        throw std::system_error(errno, std::generic_category(), "cannot set up the standard streams");
    dup2(STDERR_FILENO, STDOUT_FILENO);
    fcntl(output, F_SETFL, outputFlags | O_NONBLOCK);
}

StandardStreams::State::~State() {
    constexpr int patience = 1000;
    for (pollfd writable{output, POLLOUT, 0}; flush() && !outgoing.empty() && poll(&writable, 1, patience) > 0;)
        continue;
    fcntl(output, F_SETFL, outputFlags);
    for (int descriptor : {output, wakeUp[0], wakeUp[1]})
        close(descriptor);
}

bool StandardStreams::State::flush() {
    while (!outgoing.empty()) {
        ssize_t count = write(output, outgoing.data(), outgoing.size());
        if (count < 0)
            return errno == EAGAIN || errno == EINTR;
        outgoing.erase(0, static_cast<size_t>(count));
    }
    return true;
}

bool StandardStreams::State::exchange(std::string& input, int milliseconds) {
    if (!flush())
        return false;
    pollfd watched[] = {{STDIN_FILENO, POLLIN, 0}, {wakeUp[0], POLLIN, 0}, {output, POLLOUT, 0}};
    if (poll(watched, outgoing.empty() ? 2 : 3, milliseconds) <= 0)
        return true;
    char buffer[1 << 16];
    while (watched[1].revents != 0 && read(wakeUp[0], buffer, sizeof buffer) > 0)
        continue;
    if (watched[0].revents == 0)
        return true;
    ssize_t count = read(STDIN_FILENO, buffer, sizeof buffer);
    if (count > 0)
        input.append(buffer, static_cast<size_t>(count));
    return count > 0 || (count < 0 && (errno == EINTR || errno == EAGAIN));
}

StandardStreams::StandardStreams() : state(std::make_shared<State>()) {}

StandardStreams::~StandardStreams() = default;

void StandardStreams::send(std::string_view bytes) {
    state->outgoing.append(bytes);
}

bool StandardStreams::exchange(std::string& input, int milliseconds) {
    return state->exchange(input, milliseconds);
}

bool StandardStreams::inputIsWaiting() const {
    pollfd readable{STDIN_FILENO, POLLIN, 0};
    return poll(&readable, 1, 0) > 0;
}

void StandardStreams::wake() const {
    [[maybe_unused]] ssize_t written = write(state->wakeUp[1], "", 1);
}

int64_t parentProcess() {
    return getppid();
}

bool processExists(int64_t id) {
    return id > 0 && id <= INT32_MAX && (kill(static_cast<pid_t>(id), 0) == 0 || errno == EPERM);
}

} // namespace gboml
