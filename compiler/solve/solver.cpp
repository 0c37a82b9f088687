#include "compiler/solve/solver.h"

#include "compiler/solve/lp/verification.h"
#include "compiler/solve/plan.h"
#include "compiler/solve/process/worker.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fmt/format.h>
#include <list>

namespace gboml {

using namespace solving;

namespace {

struct FailedAttempt {
    std::string solver;
    Failure kind;
    std::string text;
};

/// What one solve leaves for the next.
struct Carryover {
    std::string solver; ///< The one that answered, and whose process this is.
    std::unique_ptr<Worker> worker;
    std::vector<FailedAttempt> refusals; ///< By licences, which need not be asked again at the same size.
    std::pair<int, int> size;
};

using Clock = std::chrono::steady_clock;

/// How long a solver has to hand over its last point before it is killed.
constexpr double graceSeconds = 0.8;
constexpr double pollSeconds = 0.05;
constexpr double turnSeconds = 0.1;

/// Runs the attempts of one solve, and judges what they return.
class Race {
public:
    Race(const Matrix& matrix, const SolveOptions& options, const SolveObserver& observer, const std::stop_token& stop)
        : matrix(matrix), options(options), observer(observer), stop(stop) {}

    /// Takes the process kept from the last solve, and leaves that of the winner in its place.
    Solution run(Carryover& kept) {
        try {
            program = toLinearProgram(matrix);
            unit = costUnit(program);
            for (double& cost : program.cost)
                cost /= unit;
            program.offset /= unit;
            attempts = planAttempts(program, options);
            std::pair size(program.rows(), program.columns());
            if (std::exchange(kept.size, size) == size && attempts.size() > 1)
                failures = kept.refusals;
            while (!winner && (!running.empty() || (next < attempts.size() && !stopTime))) {
                watchClock();
                if (!stopTime && isNextDue())
                    launch(attempts[next++].solver, kept);
                passTurn();
                listen();
            }
        } catch (const BadOption& error) {
            failures.push_back({"", Failure::BadOption, error.what()});
        } catch (const std::exception& error) {
            failures.push_back({"", Failure::Other, error.what()});
        }
        if (winner) {
            kept.solver = solution.solver;
            kept.worker = std::move(winner);
        }
        kept.refusals = failures;
        std::erase_if(kept.refusals, [](const FailedAttempt& failure) { return failure.kind != Failure::Licence; });
        return conclude();
    }

private:
    struct Runner {
        std::string solver;
        std::unique_ptr<Worker> worker;
    };

    double elapsed() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

    void watchClock() {
        if (!stopTime && (stop.stop_requested() || elapsed() >= options.timeLimit.value_or(infinity))) {
            stopTime = elapsed();
            for (Runner& runner : running)
                runner.worker->requestStop();
        }
        if (stopTime && elapsed() > *stopTime + graceSeconds)
            running.clear();
    }

    /// On one core, attempts run in turns. Which of two searches will end first cannot be told beforehand.
    void passTurn() {
        bool due = running.size() != sharing || (sharing > 1 && elapsed() > turnStart + turnSeconds);
        if (!due || stopTime || !takeTurns(options))
            return;
        sharing = running.size();
        turnStart = elapsed();
        ++turn;
        size_t place = 0;
        for (Runner& runner : running)
            runner.worker->setPaused(place++ != turn % sharing);
    }

    bool isNextDue() const {
        if (next == attempts.size() || running.empty())
            return next < attempts.size();
        // A commercial solver that has taken the model keeps all cores.
        bool isOpen =
            running.back().solver != "gurobi" && running.back().solver != "cplex" && running.back().solver != "xpress";
        return isOpen && elapsed() >= lastLaunch + attempts[next].delay;
    }

    void launch(const std::string& solver, Carryover& kept) {
        if (std::ranges::count(failures, solver, &FailedAttempt::solver) > 0)
            return;
        std::optional<Request> request = requestFor(solver, options);
        if (!request) {
            // The next attempt takes this one's turn.
            if (next < attempts.size())
                attempts[next].delay = std::min(attempts[next].delay, running.empty() ? infinity : 0);
            return;
        }
        bool reusable =
            solver == kept.solver && kept.worker && kept.worker->alive() && kept.worker->folder == options.folder;
        std::unique_ptr<Worker> worker =
            reusable ? std::move(kept.worker) : std::make_unique<Worker>(options.program, options.folder);
        if (running.empty() && !solution.objective) {
            solution.solver = solver;
            report(solver, {.phase = "starting"});
        }
        worker->startSolve(*request, program);
        running.push_back({solver, std::move(worker)});
        lastLaunch = elapsed();
    }

    void report(const std::string& solver, SolveProgress progress) const {
        if (progress.phase != "cleaning") // That is our own work, whichever solver answered.
            progress.phase = solver + ": " + progress.phase;
        progress.seconds = elapsed();
        if (progress.objective)
            *progress.objective *= unit;
        if (program.integers.empty())
            progress.bound.reset();
        if (progress.bound)
            *progress.bound *= unit;
        if (observer.progress)
            observer.progress(progress);
    }

    void listen() {
        if (running.empty())
            return;
        std::vector<Channel> channels;
        for (Runner& runner : running)
            channels.insert(channels.end(), {runner.worker->messages(), runner.worker->output()});
        std::vector<bool> ready = waitForInput(channels, isNextDue() && !stopTime ? 0 : pollSeconds);
        size_t place = 0;
        for (auto runner = running.begin(); runner != running.end() && !winner; place += 2) {
            runner->worker->readLog(observer.log);
            bool finished = ready[place] && handle(*runner, runner->worker->readMessage());
            runner = finished ? running.erase(runner) : std::next(runner);
        }
    }

    /// Returns whether the attempt is over.
    bool handle(Runner& runner, Worker::Message message) {
        if (message.progress)
            raiseBound(message.progress->bound);
        if (message.progress && &runner == &running.front())
            report(runner.solver, *message.progress);
        if (message.incumbent)
            keepIfBetter(runner.solver, std::move(*message.incumbent));
        if (!message.reply)
            return false;
        runner.worker->readLog(observer.log);
        if (message.reply->failure != Failure::None)
            failures.push_back({runner.solver, message.reply->failure, message.reply->text});
        else if (accept(runner.solver, std::move(message.reply->outcome)))
            winner = std::move(runner.worker);
        return true;
    }

    /// Every solver's bound holds, whichever of them answers.
    void raiseBound(std::optional<double> proved) {
        if (proved)
            bound = std::max(bound, unit * *proved);
    }

    /// A solver that was stopped returns whatever point it was at, which need not be a solution.
    void keepIfBetter(const std::string& solver, std::vector<double> values) {
        if (values.size() != matrix.columns() || largestViolation(matrix, values) > feasibilityTolerance ||
            unit * program.objective(values) >= solution.objective.value_or(infinity))
            return;
        solution.solver = solver;
        solution.objective = unit * program.objective(values);
        solution.values = std::move(values);
    }

    /// Returns whether this is the answer, so that no other attempt matters.
    bool accept(const std::string& solver, BackendResult outcome) {
        raiseBound(outcome.bound);
        if (outcome.status == Status::Stopped) {
            keepIfBetter(solver, std::move(outcome.values));
            solution.status = Status::Stopped;
            return !stopTime || running.size() == 1;
        }
        if (outcome.status == Status::Optimal)
            return acceptOptimum(solver, std::move(outcome));
        if (solution.objective && outcome.status == Status::Infeasible) {
            failures.push_back({solver, Failure::Other, "it calls the model infeasible, though a solution is known"});
            return false;
        }
        solution = {.status = outcome.status, .solver = solver};
        return true;
    }

    bool acceptOptimum(const std::string& solver, BackendResult outcome) {
        double violation = infinity;
        if (outcome.values.size() == matrix.columns()) {
            for (int column : program.integers)
                outcome.values[column] = std::round(outcome.values[column]);
            violation = largestViolation(matrix, outcome.values);
        }
        bool othersLeft = running.size() > 1 || next < attempts.size();
        if (!std::isfinite(violation) || (violation > 100 * feasibilityTolerance && othersLeft)) {
            failures.push_back(
                {solver, Failure::Other, fmt::format("its optimum violates the model by {:.1e}", violation)});
            return false;
        }
        solution = {.status = Status::Optimal, .solver = solver, .values = std::move(outcome.values)};
        solution.warmStarted = outcome.warmStarted;
        solution.notes = std::move(outcome.notes);
        solution.objective = unit * program.objective(solution.values);
        for (double& value : solution.values)
            value += 0.0; // No negative zeros.
        if (violation > feasibilityTolerance)
            solution.notes.push_back(fmt::format(
                "the solution from {} violates the model by up to {:.1e}; `gbomlc explain` shows its numerical ranges",
                solver, violation));
        for (double& dual : outcome.duals)
            dual *= unit;
        if (outcome.duals.size() != static_cast<size_t>(program.rows()))
            return true;
        recoverDuals(matrix, outcome.duals, solution);
        solution.dualsWithIntegersFixed = !program.integers.empty();
        if (outcome.ambiguousReducedCosts.size() == matrix.columns())
            recoverAmbiguity(matrix, outcome.ambiguousDuals, outcome.ambiguousReducedCosts, solution);
        return true;
    }

    /// A solver that is about to clean its optimum sends it ahead, with a bound that it meets.
    bool isProvedOptimal() const {
        double allowed = program.integers.empty() ? 0 : options.gap.value_or(defaultGap);
        return solution.objective && *solution.objective - bound <= allowed * std::abs(*solution.objective);
    }

    Solution conclude() {
        bool answered = solution.status != Status::Error && solution.status != Status::Stopped;
        bool cancelled = stop.stop_requested();
        if (!answered && isProvedOptimal()) {
            solution.status = Status::Optimal;
            solution.notes.emplace_back(
                "the solution is optimal, but the solve ended before it was cleaned and priced: "
                "it may have tiny values and needless opposite flows");
        } else if (!answered && solution.objective) {
            solution.status = Status::Feasible;
            solution.notes.emplace_back(
                "the solve ended early; this is the best solution found, and may not be optimal");
        } else if (!answered && stopTime) {
            solution.status = cancelled ? Status::Cancelled : Status::Stopped;
        }

        solution.integer = !program.integers.empty();
        if (solution.integer && bound > -infinity && (solution.objective || !answered)) {
            solution.bound = std::min(bound, solution.objective.value_or(infinity));
            solution.gap = relativeGap(solution.objective.value_or(infinity), *solution.bound);
        }

        if (answered && !solution.objective && hasExtremeNumbers(program))
            solution.notes.emplace_back(
                "this may be wrong: solvers take bounds from 1e20 for infinity and coefficients "
                "up to 1e-9 for zero, and the model has such numbers");

        std::vector<std::string> causes;
        for (const auto& [solver, kind, text] : failures) {
            if (solution.status == Status::Error)
                causes.push_back(
                    solver.empty() || kind == Failure::BadOption ? text : fmt::format("{} failed: {}", solver, text));
            else if (kind == Failure::Licence)
                solution.notes.push_back(fmt::format("{} was passed over, as its licence refuses: {}", solver, text));
            else
                solution.notes.push_back(solver.empty() ? text : fmt::format("{} was passed over: {}", solver, text));
        }
        solution.error = fmt::format("{}", fmt::join(causes, "; "));
        auto occurred = [&](Failure kind) { return std::ranges::count(failures, kind, &FailedAttempt::kind) > 0; };
        solution.badOption =
            solution.status == Status::Error && occurred(Failure::BadOption) && !occurred(Failure::Other);
        solution.licenceRefused = solution.status == Status::Error && occurred(Failure::Licence);
        if (solution.solver.empty())
            solution.solver = attempts.empty() ? options.solver : attempts.front().solver;
        solution.seconds = elapsed();
        return std::move(solution);
    }

    const Matrix& matrix;
    const SolveOptions& options;
    const SolveObserver& observer;
    const std::stop_token& stop;
    Clock::time_point start = Clock::now();

    LinearProgram program;
    double unit = 1; ///< What the program's costs were divided by.
    std::vector<Attempt> attempts;
    size_t next = 0;
    double lastLaunch = 0;
    std::optional<double> stopTime;
    std::list<Runner> running;
    size_t sharing = 0; ///< How many attempts ran when the turn last passed.
    size_t turn = 0;
    double turnStart = 0;

    Solution solution;
    double bound = -infinity;
    std::unique_ptr<Worker> winner;
    std::vector<FailedAttempt> failures;
};

} // namespace

struct Solver::State : Carryover {};

Solver::Solver() : state(std::make_unique<State>()) {}

Solver::~Solver() = default;

Solution Solver::solve(const Matrix& matrix, const SolveOptions& options, const SolveObserver& observer,
                       const std::stop_token& stop) {
    return Race(matrix, options, observer, stop).run(*state);
}

} // namespace gboml
