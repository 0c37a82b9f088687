#pragma once

#include "compiler/solve/backends/backend.h"

namespace gboml::solving {

/// Successive solves with one back end. Answers the degenerate programs on which solvers disagree, decides when a
/// warm start applies, tests doubtful answers, and settles whether a program without an optimum is infeasible or
/// unbounded.
class BackendRunner {
public:
    /// Throws std::runtime_error if the library does not load.
    BackendRunner(std::string solver, std::string library);

    bool uses(const std::string& otherSolver, const std::string& otherLibrary) const {
        return solver == otherSolver && library == otherLibrary;
    }
    std::string version();
    BackendResult solve(LinearProgram program, const BackendOptions& settings, Monitor& monitor);

private:
    BackendResult solveAsGiven(LinearProgram program, const BackendOptions& settings, Monitor& monitor);
    static void priceWithIntegersFixed(const LinearProgram& program, const BackendOptions& settings, Monitor& monitor,
                                       BackendResult& optimum);
    Start startFor(const LinearProgram& program) const;
    BackendResult solveAside(const LinearProgram& program, BackendOptions settings, Monitor& monitor) const;
    BackendResult confirmIntegers(const LinearProgram& program, BackendResult claim, const BackendOptions& settings,
                                  Monitor& monitor) const;
    std::optional<bool> hasRay(const LinearProgram& program, const BackendOptions& settings, Monitor& monitor) const;
    Status settle(const LinearProgram& program, Status claim, const BackendOptions& settings, Monitor& monitor) const;

    std::string solver;
    std::string library;
    std::unique_ptr<Backend> backend;
    std::optional<LinearProgram> previous; ///< The program that the back end's basis belongs to.
};

} // namespace gboml::solving
