#include "lsp/jobs.h"

#include "compiler/platform/system.h"
#include "compiler/source/messages.h"

#include <algorithm>

namespace gboml {

struct Jobs::Job {
    std::string id;
    std::string token; ///< As JSON; empty without progress reports.
    std::function<JobResult(Job&)> work;
    std::stop_source stop;
    bool withLog = false;
    std::string title;
    std::string tokenRequest; ///< While it is unanswered. Guarded by the mutex, and written by the main thread.
    std::vector<std::string_view> lists;
    Path entryPath;
    std::vector<Diagnostic> diagnostics;
};

namespace {

JobResult unsolved(Status status, const std::string& message, const std::vector<std::string_view>& lists) {
    Solution solution;
    solution.status = status;
    solution.error = status == Status::Error ? message : "";
    return {message, status == Status::Error ? MessageType::Error : MessageType::Info,
            [solution, lists](Session&, JsonWriter& json) {
                writeSolveSummary(json, solution, 0);
                for (std::string_view list : lists)
                    json.key(list).raw("[]");
            }};
}

Settings settingsOfCall(const Json& arguments, const Path& folder) {
    JsonWriter json;
    json.beginObject();
    for (const char* key :
         {"horizon", "lenient", "set", "drop", "solver", "timeLimit", "gap", "threads", "solverOptions", "per"})
        json.key(key).raw(arguments[key].dump());
    return settingsFromJson(json.endObject().text, folder);
}

} // namespace

Buffers buffersOf(const Session& session) {
    Buffers buffers;
    for (const auto& [uri, document] : session.documents)
        buffers.emplace_back(session.models.project.files.folderOf(document.source->file), document.source);
    return buffers;
}

Jobs::~Jobs() {
    for (const JobPtr& job : active)
        job->stop.request_stop();
}

void Jobs::start(Session& session, const CommandCall& call, const std::string& title, JobBody body, bool refuseErrors) {
    auto compileFirst = [this, body = std::move(body)](JobSource& source) {
        JobInput input{source.model.compile(source.asked, source.request.stop), source.request, solver};
        source.diagnostics = input.model.diagnostics();
        return body(input);
    };
    startOpen(session, call, title, std::move(compileFirst), refuseErrors);
}

void Jobs::startOpen(Session& session, const CommandCall& call, const std::string& title,
                     std::function<JobResult(JobSource&)> body, bool refuseErrors) {
    session.lookAtDisk(true);
    Files& files = session.models.project.files;
    FileId entry = session.entryOf(session.fileOf(call.arguments["uri"].string()));
    Path path = files.pathOf(entry);
    Settings asked = settingsOfCall(call.arguments, files.folderOf(entry));
    Host host{ownExecutable(), files.folderOf(entry), client.options["solverLibrary"].stringOr("")};
    auto run = [this, path, host, asked, refuseErrors, buffers = buffersOf(session), body = std::move(body)](Job& job) {
        job.entryPath = path;
        try {
            OpenModel model(path, buffers);
            auto tell = [this, &job](const std::string& line) {
                post([this, &job, line](Session&) {
                    progress(job, "report", [&](JsonWriter& json) { json.member("message", line); });
                });
            };
            JobSource source{model, asked, {host, observerFor(job), job.stop.get_token()}, tell, job.diagnostics};
            return body(source);
        } catch (const Rejected& rejected) {
            job.diagnostics = rejected.diagnostics;
            if (refuseErrors)
                throw RpcError(RpcError::RequestFailed,
                               (rejected.context.empty() ? "" : rejected.context + ". ") + rejected.summary());
            return unsolved(Status::Error, rejected.summary(), job.lists);
        }
    };
    enqueue(call, title + " " + std::string(path.name()), std::move(run));
}

void Jobs::startPlain(const CommandCall& call, const std::string& title, std::function<JobResult()> work) {
    enqueue(call, title, [work = std::move(work)](Job&) { return work(); });
}

void Jobs::enqueue(const CommandCall& call, const std::string& title, std::function<JobResult(Job&)> work) {
    auto job = std::make_shared<Job>(Job{call.id, "", std::move(work)});
    job->lists = call.lists;
    job->withLog = client.options["notifications"].isTrue();
    if (!call.progressToken.isNull()) {
        job->token = call.progressToken.dump();
    } else if (client.capabilities["window"]["workDoneProgress"].isTrue()) {
        job->token = "\"gbomlc-job-" + std::to_string(++tokens) + '"';
        job->tokenRequest = client.request("window/workDoneProgress/create",
                                           [&](JsonWriter& json) { json.key("token").raw(job->token); });
    }
    job->title = title;
    active.push_back(job);
    beginProgress(*job);
    if (!worker.joinable())
        worker = std::jthread([this](const std::stop_token& stop) { this->work(stop); });
    std::scoped_lock lock(mutex);
    waiting.push_back(job);
    changed.notify_all();
}

void Jobs::beginProgress(Job& job) {
    progress(job, "begin", [&](JsonWriter& json) {
        json.member("title", job.title).member("cancellable", true);
        json.member("message", active.front().get() == &job ? "starting" : "waiting for an earlier command");
    });
}

void Jobs::work(const std::stop_token& stop) {
    for (;;) {
        JobPtr job;
        {
            std::unique_lock lock(mutex);
            if (!changed.wait(lock, stop, [&] { return !waiting.empty(); }) || stop.stop_requested())
                return;
            job = waiting.front();
            waiting.pop_front();
            // A quick command would otherwise be over before it may report.
            changed.wait_for(lock, stop, std::chrono::milliseconds(500), [&] { return job->tokenRequest.empty(); });
        }
        JobResult outcome;
        std::optional<RpcError> error;
        try {
            outcome = job->work(*job);
        } catch (const Interrupted&) {
            outcome = unsolved(Status::Cancelled, "Cancelled.", job->lists);
        } catch (const RpcError& refusal) {
            error = refusal;
        } catch (const UsageError& usage) {
            error.emplace(RpcError::InvalidParams, usage.what());
        } catch (const std::exception& failure) {
            error.emplace(RpcError::RequestFailed, failure.what());
        }
        post([this, job, outcome, error](Session& session) { complete(session, job, outcome, error); });
    }
}

SolveObserver Jobs::observerFor(Job& job) {
    // The job outlives these events, since they are delivered before the one that completes it.
    SolveObserver observer;
    observer.progress = [this, &job](const SolveProgress& now) {
        post([this, &job, text = describeProgress(now)](Session&) {
            progress(job, "report", [&](JsonWriter& json) { json.member("message", text); });
        });
    };
    if (job.withLog)
        observer.log = [this](std::string_view line) {
            post([this, text = std::string(line)](Session&) {
                client.notify("gboml/solverLog", [&](JsonWriter& json) { json.member("text", text); });
            });
        };
    return observer;
}

void Jobs::post(std::function<void(Session&)> event) {
    {
        std::scoped_lock lock(mutex);
        events.push_back(std::move(event));
    }
    changed.notify_all();
    wake();
}

void Jobs::deliver(Session& session) {
    std::vector<std::function<void(Session&)>> ready;
    {
        std::scoped_lock lock(mutex);
        ready.swap(events);
    }
    for (const auto& event : ready)
        event(session);
}

void Jobs::progress(const Job& job, std::string_view kind, const JsonBody& members) {
    if (!job.token.empty() && job.tokenRequest.empty())
        client.notify("$/progress", [&](JsonWriter& json) {
            members(json.key("token").raw(job.token).key("value").beginObject().member("kind", kind));
            json.endObject();
        });
}

void Jobs::complete(Session& session, const JobPtr& job, const JobResult& outcome,
                    const std::optional<RpcError>& error) {
    std::erase(active, job);
    progress(*job, "end", [&](JsonWriter& json) { json.member("message", error ? error->what() : outcome.message); });
    if (!job->withLog)
        client.showMessage(error ? MessageType::Error : outcome.type, error ? error->what() : outcome.message);
    if (error)
        return client.refuse(job->id, *error);
    client.respond(job->id, [&](JsonWriter& json) {
        outcome.finish(session, json.beginObject());
        if (!job->entryPath.empty())
            json.member("uri", client.uris.of(job->entryPath));
        writeDiagnostics(json, job->diagnostics);
        json.endObject();
    });
}

void Jobs::cancel(const JobPtr& job) {
    job->stop.request_stop();
    std::unique_lock lock(mutex);
    if (std::erase(waiting, job) == 0)
        return;
    lock.unlock();
    post([this, job](Session& session) {
        complete(session, job, unsolved(Status::Cancelled, "Cancelled.", job->lists), std::nullopt);
    });
}

void Jobs::cancelRequest(const std::string& id) {
    if (auto found = std::ranges::find(active, id, &Job::id); found != active.end())
        cancel(*found);
}

void Jobs::cancelProgress(const std::string& token) {
    if (auto found = std::ranges::find(active, token, &Job::token); found != active.end())
        cancel(*found);
}

void Jobs::noteAnswer(const std::string& request, bool accepted) {
    auto found = std::ranges::find(active, request, &Job::tokenRequest);
    if (found == active.end() || request.empty())
        return;
    Job& job = **found;
    {
        std::scoped_lock lock(mutex);
        job.tokenRequest.clear();
    }
    changed.notify_all();
    if (!accepted)
        job.token.clear();
    beginProgress(job);
}

void Jobs::finishAll(Session& session) {
    for (size_t i = active.size(); i-- > 0;)
        cancel(active[i]);
    while (!idle()) {
        {
            std::unique_lock lock(mutex);
            changed.wait(lock, [&] { return !events.empty(); });
        }
        deliver(session);
    }
}

} // namespace gboml
