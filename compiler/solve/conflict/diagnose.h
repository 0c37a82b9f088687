#pragma once

#include "compiler/solve/solver.h"

#include <span>

namespace gboml {

/// Why a matrix has no optimum.
struct Diagnosis {
    Status status = Status::Error;
    std::vector<int> conflict; ///< If infeasible: rows that cannot all hold, ascending.
    bool minimal = false;      ///< Without any one of them, the others can.
    std::vector<double> ray;   ///< If unbounded: a direction that gains for ever. Empty if the search was cut short.
    std::vector<std::string> notes;
    std::string error;
    bool badOption = false;
    double seconds = 0;
};

/// The time limit covers the whole search; it and a stop request leave the smallest conflict found so far.
/// `suspects` are rows to look around first, such as those of statements about a single period.
/// `onInfeasible` is called once that is known, before the search for a conflict.
Diagnosis diagnose(const Matrix& matrix, std::span<const int> suspects, const SolveOptions& options,
                   const SolveObserver& observer = {}, const std::stop_token& stop = {},
                   const std::function<void()>& onInfeasible = {});

} // namespace gboml
