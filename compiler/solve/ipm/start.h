#pragma once

#include "compiler/solve/factor/ldl.h"
#include "compiler/solve/ipm/kkt.h"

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

/// Points that earlier solves passed on their way. An optimum is a poor start, as it lies against its bounds; but a
/// point from which the gap was still wider than the change in the numbers is a good one.
class IterateHistory {
public:
    /// Keeps the point if it is well past the last one.
    void record(const KktForm& form, const Iterate& point, double gap);

    /// The last point that suits this program, which has the pattern and ordering of the earlier ones. It and all
    /// later ones are forgotten.
    std::optional<Iterate> resume(const KktForm& form);

private:
    /// In the program's own units, as scaling follows the numbers.
    struct Stop {
        double gap;
        std::vector<float> unknown, slack, dual;
    };

    std::vector<Stop> stops;
    std::vector<int> boundNode;
    std::vector<double> boundSign;
};

} // namespace gboml::solving
