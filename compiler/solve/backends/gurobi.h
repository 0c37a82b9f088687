#pragma once

#include "compiler/solve/backends/loaded.h"

namespace gboml::solving {

/// Runs Gurobi through the pip package that this library lies in.
std::unique_ptr<Backend> makeGurobipy(const std::string& library);

/// Gives a result the meaning of the attribute `Status`. Throws std::runtime_error if Gurobi gave up.
void applyGurobiStatus(int code, BackendResult& result, Monitor& monitor);

} // namespace gboml::solving
