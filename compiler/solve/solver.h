#pragma once

#include "compiler/expand/matrix.h"
#include "compiler/platform/path.h"

#include <functional>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

namespace gboml {

enum class Status { Optimal, Feasible, Infeasible, Unbounded, InfeasibleOrUnbounded, Stopped, Cancelled, Error };

/// The spelling used in JSON, such as `infeasible-or-unbounded`.
std::string_view statusName(Status status);

/// The values that `SolveOptions::solver` takes.
const std::vector<std::string>& solverNames();

struct SolveOptions {
    std::string solver = "auto";
    std::optional<double> timeLimit; ///< Wall-clock seconds.
    std::optional<double> gap;
    int threads = 0; ///< Zero means all cores.
    std::vector<std::pair<std::string, std::string>> solverOptions;
    Path program;           ///< The gbomlc executable, which is started as the solver process.
    Path folder;            ///< Where solvers run, and so read and write the files that their options name.
    std::string library;    ///< A solver library to load. Never taken from a workspace's settings.
    bool lastSolve = false; ///< No solve will follow, so an interior-point method need not work out a basis.
};

struct SolveProgress {
    std::string phase;
    double seconds = 0;
    std::optional<double> objective;
    std::optional<double> gap;
    std::optional<double> bound; ///< Of an integer model: no solution costs less.
};

/// Both are optional, and are called on the thread that solves.
struct SolveObserver {
    std::function<void(const SolveProgress&)> progress;
    std::function<void(std::string_view line)> log;
};

struct Solution {
    Status status = Status::Error;
    std::string solver;              ///< The `--solver` name of the back end that answered.
    std::optional<double> objective; ///< Present exactly when `values` is a solution; includes the offset.
    std::vector<double> values;
    std::vector<double> duals;        ///< Per matrix row: the objective's change per unit of `rhs`. Empty if unknown.
    std::vector<double> reducedCosts; ///< Per column, with written bounds priced as if they were column bounds.
    std::vector<std::string> notes;   ///< What the user should know, such as a solver that was passed over.
    std::string error;                ///< The cause of `Status::Error`.
    bool badOption = false;           ///< The error is wrong usage, such as an unknown solver option.
    bool licenceRefused = false;      ///< The error is that the solver has no licence for this model.
    bool warmStarted = false;
    double seconds = 0;

    bool integer = false;                ///< The model has integer variables, and so a `bound` and a `gap` where known.
    std::optional<double> bound;         ///< No solution costs less.
    std::optional<double> gap;           ///< |objective - bound| / max(|objective|, 1e-10).
    bool dualsWithIntegersFixed = false; ///< `duals` are those of the linear program left by the integers' values.
    /// Per matrix row: whether other optimal duals price it differently. Empty if unknown.
    std::vector<char> ambiguousDuals;
};

/// Solves matrices in a child process, which stays alive with its basis until this object is destroyed.
/// One solve at a time; successive solves may come from different threads.
class Solver {
public:
    Solver();
    ~Solver();

    /// Starts from the last basis when only numbers changed since the previous call. A stop request ends the solve
    /// within two seconds, with the best solution where there is one.
    Solution solve(const Matrix& matrix, const SolveOptions& options, const SolveObserver& observer = {},
                   const std::stop_token& stop = {});

private:
    struct State;
    std::unique_ptr<State> state;
};

/// The child is `SolveOptions::program`, started with this as its only argument; `main` must then call
/// `runSolverProcess`.
inline constexpr std::string_view solverProcessArgument = "--solver-process";
int runSolverProcess();

} // namespace gboml
