#pragma once

#include "compiler/solve/backends/backend.h"

namespace gboml::solving {

/// Of all optimal solutions, one whose flows add up to the least. Nothing if stopped, or if rounding defeats it.
std::optional<std::vector<double>> leastFlow(const LinearProgram& program, const BackendResult& optimum, int threads,
                                             Monitor& monitor);

/// Solves a program that is known to have an optimum, quietly, and ends on the optimal face.
std::optional<std::vector<double>> solveOnFace(LinearProgram program, int threads, Monitor& monitor);

} // namespace gboml::solving
