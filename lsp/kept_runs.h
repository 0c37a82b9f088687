#pragma once

#include "compiler/driver/runs/runs.h"
#include "compiler/driver/solving.h"
#include "compiler/ide/solve_record.h"

#include <future>
#include <list>
#include <thread>

namespace gboml {

class Session;

/// How the latest solve of a model ended, with a solution or without.
struct Ending {
    std::string status;
    std::optional<double> objective;
    std::string error;
    std::vector<std::string> notes;
};

/// For the small solves of a sensitivity.
Host hostOf(const CompiledModel& model);

/// For a worker thread. `key` is the `modelKey` of the editor's model that the solution belongs to, and `run` the id
/// under which it is kept, if it is.
std::shared_ptr<SolveRecord> recordOf(CompiledModel model, Solution solution, Key key, const std::string& run,
                                      const std::stop_token& stop);
/// Likewise from disk; `key` counts only if the model of the buffers is still that of the run.
std::shared_ptr<SolveRecord> recordOf(const SavedRun& run, const Buffers& buffers, Key key,
                                      const std::stop_token& stop);

/// Brings the last solves back when a model is opened, and knows how the latest one ended. For the main thread only.
class KeptRuns {
public:
    explicit KeptRuns(Session& session) : session(session) {}
    ~KeptRuns() { stop.request_stop(); }

    /// Only the first call for an entry model does anything. The work goes on in the background.
    void startRestoring(FileId entry);
    /// Takes over what has been restored, after a moment's wait for what has only just begun.
    void adopt();
    /// The solution on show, once it is restored; null if there is none.
    std::shared_ptr<const SolveRecord> awaitRecord(FileId entry);

    /// That of `gboml.json` as it is now, so that a change there needs no new solve.
    Presentation presentationOf(FileId entry, const SolveRecord& record);

    /// Puts a solution on show. If it lacks its sensitivity, that follows from the background.
    void show(const std::shared_ptr<SolveRecord>& record);
    /// The model's runs, as `describeRuns` gives them. The disk is read again only when the folder has changed.
    const nlohmann::json& listOf(const Path& entry);

    std::map<Path, Ending> endings;
    std::map<Path, std::string> faults; ///< Why a model's last solution could not be restored.

private:
    struct Restored {
        std::optional<Ending> ending;
        std::shared_ptr<SolveRecord> record;
        std::string fault;
    };
    struct Restoring {
        std::future<Restored> outcome;
        std::chrono::steady_clock::time_point patience;
        std::jthread thread;
    };

    struct Ranking {
        Path entry;
        std::future<void> done;
        std::jthread thread;
    };

    void startRanking(const std::shared_ptr<SolveRecord>& record);
    void announce();
    static Restored restore(const Path& entry, const Buffers& buffers, Key key, const std::stop_token& stop);

    Session& session;
    std::stop_source stop;
    std::map<Path, Restoring> restoring;
    std::list<Ranking> rankings;
    std::map<Path, std::pair<uint64_t, nlohmann::json>> lists;
};

} // namespace gboml
