// The child's side. One thread only listens, so that a stop request or the parent's death is noticed at once,
// whatever the solver is doing.
#include "compiler/platform/terminal.h"
#include "compiler/solve/backends/runner.h"
#include "compiler/solve/process/wire.h"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <thread>

namespace gboml {

using namespace solving;

namespace {

struct Job {
    MessageKind kind = MessageKind::Solve;
    Request request;
    LinearProgram program;
};

class ParentLink final : public Monitor {
public:
    bool stopRequested() const override {
        paused.wait(true);
        return stopping;
    }

    void progress(std::string_view phase, std::optional<double> objective, std::optional<double> gap) override {
        std::lock_guard lock(sending);
        auto now = std::chrono::steady_clock::now();
        if (phase == lastPhase && now - lastProgress < std::chrono::milliseconds(200))
            return;
        lastProgress = now;
        lastPhase = phase;
        sendMessage(channel, MessageKind::Progress, SolveProgress{lastPhase, 0, objective, gap, lastBound});
    }

    void bound(double value) override {
        std::lock_guard lock(sending);
        lastBound = knownObjective(value);
    }

    void incumbent(std::span<const double> values) override {
        std::lock_guard lock(sending);
        sendMessage(channel, MessageKind::Incumbent, std::vector(values.begin(), values.end()));
    }

    void reply(const Reply& reply) {
        std::fflush(stdout);
        std::lock_guard lock(sending);
        lastPhase.clear();
        lastBound.reset();
        sendMessage(channel, MessageKind::Reply, reply);
    }

    [[noreturn]] void listen() {
        for (MessageKind kind{}; receiveValues(channel, kind);) {
            stopping = kind == MessageKind::Stop;
            paused = kind == MessageKind::Pause;
            paused.notify_all();
            if (kind != MessageKind::Solve && kind != MessageKind::Describe)
                continue;
            Job job{.kind = kind};
            if (!receiveValues(channel, job.request) ||
                (kind == MessageKind::Solve && !receiveValues(channel, job.program)))
                break;
            std::lock_guard lock(queueing);
            waiting = std::move(job);
            arrived.notify_one();
        }
        std::_Exit(0);
    }

    Job nextJob() {
        std::unique_lock lock(queueing);
        arrived.wait(lock, [&] { return waiting.has_value(); });
        return std::exchange(waiting, std::nullopt).value_or(Job{});
    }

private:
    Channel channel = parentChannel();
    std::atomic<bool> stopping = false;
    std::atomic<bool> paused = false;

    std::mutex sending; // Guards the channel's outgoing side and the next three.
    std::string lastPhase;
    std::optional<double> lastBound;
    std::chrono::steady_clock::time_point lastProgress;

    std::mutex queueing; // Guards `waiting`.
    std::condition_variable arrived;
    std::optional<Job> waiting;
};

Reply answer(Job job, std::optional<BackendRunner>& runner, Monitor& monitor) {
    try {
        if (!runner || !runner->uses(job.request.solver, job.request.library))
            runner.emplace(job.request.solver, job.request.library);
        if (job.kind == MessageKind::Describe)
            return {.text = runner->version()};
        return {.outcome = runner->solve(std::move(job.program), job.request.settings, monitor)};
    } catch (const BadOption& error) {
        return {.failure = Failure::BadOption, .text = error.what()};
    } catch (const LicenceRefusal& error) {
        return {.failure = Failure::Licence, .text = error.what()};
    } catch (const std::bad_alloc&) {
        return {.failure = Failure::Other, .text = "out of memory"};
    } catch (const std::exception& error) {
        return {.failure = Failure::Other, .text = error.what()};
    }
}

} // namespace

int runSolverProcess() {
    flushByLine(stdout);
    ParentLink parent;
    std::thread listener([&] { parent.listen(); });
    std::optional<BackendRunner> runner;
    while (true)
        parent.reply(answer(parent.nextJob(), runner, parent));
}

} // namespace gboml
