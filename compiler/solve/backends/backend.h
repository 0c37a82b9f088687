#pragma once

#include "compiler/solve/lp/linear_program.h"

#include <stdexcept>

namespace gboml::solving {

/// Where a back end starts from. Its last basis stays feasible when only costs have changed.
enum class Start : uint8_t { Cold, CostsChanged, NumbersChanged };

struct BackendOptions {
    std::optional<double> gap;
    int threads = 1;
    bool lastSolve = false;
    std::vector<std::pair<std::string, std::string>> options;
    bool clean = false; ///< The user left the choice of solver to us, so its answer is cleaned like our own.
};

/// The relative gap at which an integer program counts as solved, the same for all back ends.
inline constexpr double defaultGap = 1e-6;

struct BackendResult {
    Status status = Status::Error; ///< `Stopped` for any limit, whether or not there are values.
    std::vector<double> values;    ///< The last point, if any. The receiver checks whether it is a solution.
    std::vector<double> duals;     ///< Per row, as the objective's change per unit of its bound. Empty if unknown.
    bool warmStarted = false;
    /// Whether infeasible or unbounded can be taken on trust. Solvers confuse the two, and "unbounded" often means
    /// only that the dual is infeasible.
    bool proven = false;
    bool offFace = false;        ///< The optimum is an interior point that stops just short of its bounds.
    std::optional<double> bound; ///< Of an integer program: no solution costs less.
    /// Whether other optimal duals differ: per row, and in each column's reduced cost. Empty if unknown.
    std::vector<char> ambiguousDuals, ambiguousReducedCosts;
    std::vector<std::string> notes; ///< For the user.
};

/// A back end's line to whoever waits for it. Safe on any thread. Logs go to standard output instead.
class Monitor {
public:
    virtual ~Monitor() = default;
    /// Set at the time limit too, so that no solver's own clock matters. A process that ignores it is killed.
    virtual bool stopRequested() const = 0;
    /// Cheap enough to call on every iteration.
    virtual void progress(std::string_view phase, std::optional<double> objective, std::optional<double> gap) = 0;
    /// A better integer solution, which is then safe from a kill.
    virtual void incumbent(std::span<const double> values) = 0;
    /// What no integer solution can beat, as last proved. The next `progress` carries it.
    virtual void bound(double) {}
};

/// Passes on only the stop request: the points of an auxiliary program mean nothing to the user.
class AuxiliaryMonitor final : public Monitor {
public:
    explicit AuxiliaryMonitor(Monitor& outer, std::string_view phase = "confirming the answer")
        : outer(outer), phase(phase) {}
    bool stopRequested() const override { return outer.stopRequested(); }
    void progress(std::string_view, std::optional<double>, std::optional<double>) override {
        outer.progress(phase, {}, {});
    }
    void incumbent(std::span<const double>) override {}

private:
    Monitor& outer;
    std::string_view phase;
};

/// A solver option that is unknown or has a wrong value.
struct BadOption : std::runtime_error {
    using runtime_error::runtime_error;
};

/// The solver has no licence, or none for a model of this size.
struct LicenceRefusal : std::runtime_error {
    using runtime_error::runtime_error;
};

/// One solver, inside the solver process. Failures are thrown as std::runtime_error or one of the above.
class Backend {
public:
    virtual ~Backend() = default;
    virtual std::string version() = 0;
    /// Precedes each `solve`, and replaces all earlier settings.
    virtual void configure(const BackendOptions& settings) = 0;
    /// The program has rows and columns, and no crossed bounds. Unless `start` is cold, it has the last one's pattern.
    virtual BackendResult solve(const LinearProgram& program, Start start, Monitor& monitor) = 0;
    /// Gives back a licence seat. The basis is kept.
    virtual void release() {}
};

std::unique_ptr<Backend> makeCbc();
std::unique_ptr<Backend> makeIpm();
std::unique_ptr<Backend> makeHighs(const std::string& library);
std::unique_ptr<Backend> makeGurobi(const std::string& library);
std::unique_ptr<Backend> makeCplex(const std::string& library);
std::unique_ptr<Backend> makeXpress(const std::string& library);

/// Reads an option's value. Throws BadOption.
double numericOption(const std::string& name, const std::string& value);
long long wholeOption(const std::string& name, const std::string& value);

/// The values with infinities replaced by a solver's own number for them.
std::vector<double> withInfinity(std::vector<double> values, double huge);

/// The rows as a sense and a right-hand side each, given the letters for equal, at most and at least.
/// No row of a program from `toLinearProgram` has two different bounds.
std::pair<std::vector<char>, std::vector<double>> sensesAndSides(const LinearProgram& program,
                                                                 std::string_view letters);

/// Nothing unless both are real bounds; solvers use huge numbers for missing ones.
std::optional<double> relativeGap(double objective, double bound);
std::optional<double> knownObjective(double objective);

} // namespace gboml::solving
