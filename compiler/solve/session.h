#pragma once

#include "compiler/solve/backend.h"

namespace gboml::solving {

/// Successive solves with one back end. Answers the degenerate programs on which solvers disagree, decides when a
/// warm start applies, tests doubtful answers, and settles whether a program without an optimum is infeasible or
/// unbounded.
class Session {
public:
    /// Throws std::runtime_error if the library does not load.
    Session(std::string solver, std::string library);

    bool uses(const std::string& otherSolver, const std::string& otherLibrary) const {
        return solver == otherSolver && library == otherLibrary;
    }
    std::string version() { return backend->version(); }
    Outcome solve(Program program, const Settings& settings, Monitor& monitor);

private:
    Start startFor(const Program& program) const;
    Outcome solveAside(const Program& program, Settings settings, Monitor& monitor) const;
    Outcome confirmIntegers(const Program& program, Outcome claim, const Settings& settings, Monitor& monitor) const;
    std::optional<bool> hasRay(const Program& program, const Settings& settings, Monitor& monitor) const;
    Status settle(const Program& program, Status claim, const Settings& settings, Monitor& monitor) const;

    std::string solver;
    std::string library;
    std::unique_ptr<Backend> backend;
    std::optional<Program> previous; ///< The program that the back end's basis belongs to.
};

} // namespace gboml::solving
