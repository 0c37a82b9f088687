#include "compiler/driver/sweep/local.h"

#include "compiler/driver/sweep/grid.h"
#include "compiler/driver/sweep/summary.h"
#include "compiler/platform/system.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <chrono>
#include <deque>
#include <fmt/core.h>
#include <mutex>
#include <set>
#include <thread>

namespace gboml::sweep {

namespace {

using Clock = std::chrono::steady_clock;

double secondsSince(Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
}

std::string duration(double seconds) {
    if (seconds < 100)
        return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 1 : 0);
    return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

/// Each job works through its own stretch of neighbours with its own solver, and so with its own last basis.
class LocalRun {
public:
    LocalRun(SweepPlan& plan, const SweepFolder& folder, ScenarioResults& results)
        : plan(plan), folder(folder), results(results) {}

    void run(const std::vector<size_t>& ordered, LocalOptions options, const std::stop_token& stop) {
        total = ordered.size();
        stretches.resize(std::min<size_t>(options.jobs, total));
        for (size_t i = 0; i < total; ++i)
            stretches[i * stretches.size() / total].push_back(ordered[i]);
        int threads = options.threads > 0 ? options.threads : std::max<int>(1, usableCores() / stretches.size());

        std::stop_callback forward(stop, [&] { stopping.request_stop(); });
        std::vector<std::jthread> jobs;
        jobs.reserve(stretches.size());
        for (size_t job = 0; job < stretches.size(); ++job)
            jobs.emplace_back([this, job, threads] { work(job, threads); });
        jobs.clear();
        if (failure)
            std::rethrow_exception(failure);
    }

private:
    void work(size_t job, int threads) {
        try {
            Solver solver;
            bool isFirst = true;
            while (std::optional<size_t> scenario = next(job)) {
                auto start = Clock::now();
                if (std::optional<ScenarioResult> result =
                        plan.solve(*scenario, solver, threads, folder, stopping.get_token()))
                    finish(*scenario, *result, secondsSince(start), std::exchange(isFirst, false));
            }
        } catch (...) {
            std::scoped_lock lock(mutex);
            failure = failure ? failure : std::current_exception();
            stopping.request_stop();
        }
    }

    std::optional<size_t> next(size_t job) {
        std::scoped_lock lock(mutex);
        std::deque<size_t>& own = stretches[job];
        if (own.empty()) {
            std::deque<size_t>& longest = *std::ranges::max_element(stretches, {}, &std::deque<size_t>::size);
            auto half = longest.begin() + longest.size() / 2;
            std::deque<size_t> taken(half, longest.end());
            longest.erase(half, longest.end());
            own = std::move(taken);
        }
        if (own.empty() || stopping.stop_requested())
            return std::nullopt;
        size_t scenario = own.front();
        own.pop_front();
        return scenario;
    }

    void finish(size_t scenario, const ScenarioResult& result, double seconds, bool isFirst) {
        std::scoped_lock lock(mutex);
        results[scenario] = result;
        ++done;
        showProgress(plan, results);
        if (result.isFinal() && !result.message.empty() && notesShown.insert(result.message).second)
            plan.tell("note: " + result.message);
        // A job's first solve is cold, and says little about those after it.
        laterCount += !isFirst;
        laterSeconds += isFirst ? 0 : seconds;
        double typical = laterCount > 0 ? laterSeconds / laterCount : seconds;
        size_t rounds = (total - done + stretches.size() - 1) / stretches.size();
        std::string left =
            done == total ? ""
                          : fmt::format("; {} {} left", laterCount > 0 ? "about" : "up to", duration(typical * rounds));
        plan.tell(fmt::format("[{}/{}] {} in {}{}", done, total, describeResult(plan.table.scenarios[scenario], result),
                              duration(seconds), left));

        if (secondsSince(lastSummary) > 5) {
            updateSummary(folder, plan, results);
            lastSummary = Clock::now();
        }
    }

    SweepPlan& plan;
    const SweepFolder& folder;
    std::stop_source stopping;
    size_t total = 0;

    std::mutex mutex; ///< Guards all that follows.
    ScenarioResults& results;
    std::vector<std::deque<size_t>> stretches;
    std::set<std::string> notesShown;
    size_t done = 0;
    size_t laterCount = 0;
    double laterSeconds = 0;
    Clock::time_point lastSummary = Clock::now();
    std::exception_ptr failure;
};

} // namespace

void solveLocally(SweepPlan& plan, const SweepFolder& folder, ScenarioResults& results, LocalOptions options,
                  const std::stop_token& stop) {
    std::vector<size_t> open = openScenarios(results);
    plan.tell(fmt::format("{}: {} to solve, {} already finished", counted(results.size(), "scenario"), open.size(),
                          results.size() - open.size()));
    for (size_t scenario : open)
        results[scenario].reset();
    showProgress(plan, results);
    if (open.empty())
        return;
    // The summary of an earlier sweep must not pass for that of this one.
    updateSummary(folder, plan, results);
    orderByNeighbours(plan.table, open);
    LocalRun(plan, folder, results).run(open, options, stop);
}

} // namespace gboml::sweep
