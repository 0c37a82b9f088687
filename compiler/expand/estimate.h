#pragma once

#include "compiler/sema/model/model.h"

namespace gboml {

/// What expanding a statement will take, found from the lengths of its ranges.
struct Estimate {
    double steps = 0; ///< Candidates, and values of sums' indices, that will be visited.
    double terms = 0; ///< Terms on variables that no filter can remove.
};

/// Stops counting as soon as either figure passes that of `ceiling`.
Estimate estimate(const Statement& statement, Estimate ceiling);

} // namespace gboml
