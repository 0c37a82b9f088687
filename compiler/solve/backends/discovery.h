#pragma once

#include "compiler/platform/path.h"

#include <optional>
#include <string>

namespace gboml {

struct SolverLibrary {
    std::string path;
    std::string origin; ///< How it was found, such as `GUROBI_HOME`.
};

/// Whether the solver is part of this executable, and so needs no library.
bool isBuiltIn(const std::string& solver);

/// Looks for the library of a solver that is not built in, never in the working directory. Loads nothing.
/// `program` is the gbomlc executable, beside which some are installed.
std::optional<SolverLibrary> findSolverLibrary(const std::string& solver, const Path& program);

/// The solver that a library's file name stands for.
std::optional<std::string> solverOfLibrary(const std::string& path);

/// One sentence on how to get a solver that was not found.
std::string installationAdvice(const std::string& solver);

struct SolverDescription {
    std::string name;
    bool usable = false;
    std::optional<SolverLibrary> library;
    std::string version; ///< Empty unless usable.
    std::string problem; ///< Why a library that was found is not usable.
};

/// Finds a solver, unless `library` names it, and loads it in a solver process to learn its version.
SolverDescription describeSolver(const std::string& solver, const Path& program, const std::string& library = {});

} // namespace gboml
