#pragma once

#include "compiler/solve/ipm/kkt.h"
#include "compiler/solve/ipm/ldl.h"

namespace gboml::solving {

/// A point strictly inside all bounds, which need not satisfy the rows.
struct Iterate {
    Buffer<double> unknown; ///< Per node: a column's value or a row's dual.
    Buffer<double> level;   ///< Per node. A row's is where its activity should be.
    Buffer<double> slack;   ///< Per bound: the level's distance from it.
    Buffer<double> dual;    ///< Per bound.
};

/// Mehrotra's start: least-squares solutions of the primal and dual equations, pushed well inside the bounds.
/// A `distant` one lies farther inside, which costs steps but is safer.
Iterate coldStart(const KktForm& form, Ldl& ldl, bool distant);

/// Backs off from the optimum of a program with other numbers to a centred point, the farther the more they differ.
Iterate startNear(const KktForm& form, const Outcome& neighbour);

} // namespace gboml::solving
