#pragma once

#include "compiler/solve/backends/backend.h"

namespace gboml::solving {

/// Runs Gurobi through the pip package that this library lies in.
std::unique_ptr<Backend> makeGurobipy(const std::string& library);

/// Reads the attribute `Status`. Throws std::runtime_error if Gurobi gave up.
Status gurobiStatus(int code);

} // namespace gboml::solving
