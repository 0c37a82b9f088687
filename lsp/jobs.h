#pragma once

#include "compiler/driver/solving.h"
#include "compiler/output/results/summary.h"
#include "lsp/handlers/features.h"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

namespace gboml {

/// What a command gets on the worker thread: the model of the unsaved buffers, expanded.
struct JobInput {
    CompiledModel model;
    SolveRequest request; ///< Reports to the client.
    Solver& solver;       ///< Lives as long as the server, with its basis.
};

/// What a command gets that compiles for itself.
struct JobSource {
    OpenModel& model;
    const Settings& asked;
    SolveRequest request;
    std::function<void(const std::string&)> tell; ///< Reports progress, from any thread.
    std::vector<Diagnostic>& diagnostics;         ///< For the answer.
};

struct JobResult {
    std::string message; ///< For the user.
    MessageType type = MessageType::Info;
    /// Runs on the main thread and writes the members of the result. `uri` and `diagnostics` are added.
    std::function<void(Session&, JsonWriter&)> finish;
};

/// May throw UsageError or DiskError, which become the error response.
using JobBody = std::function<JobResult(JobInput&)>;

/// Runs the commands that take long, one after the other, on a thread that shares nothing with the analysis.
/// All public members but `post` are for the main thread.
class Jobs {
public:
    Jobs(Client& client, std::function<void()> wake) : client(client), wake(std::move(wake)) {}
    ~Jobs();

    /// Compiles the entry model of the call's `uri` under the call's settings, then runs `body`. A model with errors
    /// is answered with the status `error`, or with `refuseErrors` by an error response.
    void start(Session& session, const CommandCall& call, const std::string& title, JobBody body,
               bool refuseErrors = false);
    /// The same without compiling.
    void startOpen(Session& session, const CommandCall& call, const std::string& title,
                   std::function<JobResult(JobSource&)> body, bool refuseErrors);
    /// Runs work that needs no model.
    void startPlain(const CommandCall& call, const std::string& title, std::function<JobResult()> work);

    void cancelRequest(const std::string& id);
    void cancelProgress(const std::string& token);
    /// The client answered this request of ours. If it offered a token, that may be used only once it is accepted.
    void noteAnswer(const std::string& request, bool accepted);
    /// Has the main thread run `event`. For any thread.
    void post(std::function<void(Session&)> event);
    /// Sends what the worker has reported.
    void deliver(Session& session);
    /// Cancels everything, and waits for the answers.
    void finishAll(Session& session);
    bool idle() const { return active.empty(); }

private:
    struct Job;
    using JobPtr = std::shared_ptr<Job>;

    void enqueue(const CommandCall& call, const std::string& title, std::function<JobResult(Job&)> work);
    void beginProgress(Job& job);
    void cancel(const JobPtr& job);
    void work(const std::stop_token& stop);
    void complete(Session& session, const JobPtr& job, const JobResult& outcome, const std::optional<RpcError>& error);
    void progress(const Job& job, std::string_view kind, const JsonBody& members);
    SolveObserver observerFor(Job& job);

    Client& client;
    std::function<void()> wake;
    std::vector<JobPtr> active;
    int64_t tokens = 0;

    std::mutex mutex; ///< Guards `waiting` and `events`.
    std::condition_variable_any changed;
    std::deque<JobPtr> waiting;
    std::vector<std::function<void(Session&)>> events;

    Solver solver; ///< The worker's.
    std::jthread worker;
};

/// The open documents, for the driver.
Buffers buffersOf(const Session& session);

} // namespace gboml
