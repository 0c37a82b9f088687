#include "compiler/solve/process/worker.h"

#include <array>

namespace gboml::solving {

namespace {

/// Under an emulator, or to place it with a tool such as numactl, the user names a script that starts the process.
std::string launcherOf(const Path& program) {
    std::string script = environmentVariable("GBOMLC_SOLVER_PROCESS");
    return script.empty() ? program.native() : script;
}

} // namespace

Worker::Worker(const Path& program, const Path& folder)
    : folder(folder), process({launcherOf(program), std::string(solverProcessArgument)}, folder) {}

// A failure to send means that the process is gone, which the next read reports.
void Worker::startSolve(const Request& request, const LinearProgram& program) {
    sendMessage(messages(), MessageKind::Solve, request, program);
}

void Worker::startDescribe(const Request& request) {
    sendMessage(messages(), MessageKind::Describe, request);
}

void Worker::requestStop() {
    sendMessage(messages(), MessageKind::Stop);
}

void Worker::setPaused(bool paused) {
    sendMessage(messages(), paused ? MessageKind::Pause : MessageKind::Resume);
}

bool Worker::alive() const {
    return !waitForInput(std::array{messages()}, 0)[0];
}

Worker::Message Worker::readMessage() {
    Message message;
    MessageKind kind{};
    bool intact = receiveValues(messages(), kind);
    if (intact && kind == MessageKind::Progress)
        intact = receiveValues(messages(), message.progress.emplace());
    else if (intact && kind == MessageKind::Incumbent)
        intact = receiveValues(messages(), message.incumbent.emplace());
    else if (intact)
        intact = receiveValues(messages(), message.reply.emplace());
    if (intact)
        return message;
    return {.reply = Reply{.failure = Failure::Other, .text = "its process ended with " + process.end()}};
}

void Worker::readLog(const std::function<void(std::string_view)>& log) {
    // The bound keeps a solver that prints without pause from starving the clock.
    for (int block = 0; block < 64 && waitForInput(std::array{output()}, 0)[0]; ++block)
        if (!output().receiveSome(unfinishedLine))
            break;
    size_t begin = 0;
    for (size_t end = 0; (end = unfinishedLine.find('\n', begin)) != std::string::npos; begin = end + 1)
        if (log)
            log(std::string_view(unfinishedLine).substr(begin, end - begin));
    unfinishedLine.erase(0, begin);
}

} // namespace gboml::solving
