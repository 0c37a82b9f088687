#include "compiler/platform/terminal.h"

#include "compiler/platform/posix/descriptors.h"

#include <cerrno>
#include <csignal>
#include <system_error>
#include <unistd.h>

namespace gboml {

namespace {

// A signal handler may do next to nothing, so it passes the news to a thread through this pipe.
int wakeUp[2] = {-1, -1};

void send(char news) {
    [[maybe_unused]] ssize_t written = write(wakeUp[1], &news, 1);
}

void handleWith(void (*handler)(int)) {
    struct sigaction action {};
    action.sa_handler = handler;
    action.sa_flags = SA_RESTART | SA_RESETHAND;
    sigaction(SIGINT, &action, nullptr);
    sigaction(SIGTERM, &action, nullptr);
}

} // namespace

bool isTerminal(std::FILE* stream) {
    return isatty(fileno(stream)) != 0;
}

InterruptGuard::InterruptGuard() {
    if (wakeUp[0] < 0 && !makePipe(wakeUp))
        throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
    listener = std::thread([this] {
        for (char news = 1; news != 0;)
            if (read(wakeUp[0], &news, 1) == 1 && news != 0)
                source.request_stop();
    });
    handleWith([](int) { send(1); });
}

InterruptGuard::~InterruptGuard() {
    handleWith(SIG_DFL);
    send(0);
    listener.join();
}

bool redirectOutput(const Path& path) {
    return std::freopen(path.text().c_str(), "w", stdout) != nullptr;
}

void flushByLine(std::FILE* stream) {
    std::setvbuf(stream, nullptr, _IOLBF, BUFSIZ);
}

std::vector<std::string> programArguments(int count, char** arguments) {
    return {arguments + 1, arguments + count};
}

void prepareStandardStreams() {
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
}

} // namespace gboml
