#pragma once

#include "compiler/solve/process/wire.h"

namespace gboml::solving {

/// The parent's handle on one solver process.
class Worker {
public:
    /// Throws std::system_error if the process cannot start.
    Worker(const Path& program, const Path& folder);

    /// Each is answered by one reply, which `readMessage` gives in the end.
    void startSolve(const Request& request, const LinearProgram& program);
    void startDescribe(const Request& request);
    void requestStop();
    void setPaused(bool paused);

    Channel messages() const { return process.channel(); }
    Channel output() const { return process.output(); }

    /// Whether an idle process is still there.
    bool alive() const;

    struct Message {
        std::optional<SolveProgress> progress;
        std::optional<std::vector<double>> incumbent;
        std::optional<Reply> reply;
    };

    /// Blocks until a message comes. The death of the process gives a reply with the cause.
    Message readMessage();

    /// Passes on the whole lines that the solver has printed so far, without blocking.
    void readLog(const std::function<void(std::string_view)>& log);

    const Path folder;

private:
    ChildProcess process;
    std::string unfinishedLine;
};

} // namespace gboml::solving
