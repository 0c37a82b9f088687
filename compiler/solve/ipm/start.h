#pragma once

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
Iterate coldStart(KktSystem& system, bool distant);

/// Points that earlier solves of one system passed on their way. An optimum is a poor start, as it lies against its
/// bounds, and an early point knows little. A blend of the two has room at every bound, in proportion to the change
/// in the numbers. Copies share their points.
class IterateHistory {
public:
    /// Keeps the point if it is well past the last one. Of those that are not early, only the latest stays.
    void record(const KktSystem& system, const Iterate& point, double gap);

    /// Blends the latest point with the last early one that suits the system's present numbers, and forgets all that
    /// came after that one.
    std::optional<Iterate> resume(const KktSystem& system);

    size_t bytes() const;

private:
    struct Snapshot {
        double gap;
        std::shared_ptr<const BoundList> bound;
        std::vector<float> unknown, slack, dual;
    };

    static void restore(const KktSystem& system, const Snapshot& snapshot, Iterate& point);

    std::vector<std::shared_ptr<const Snapshot>> snapshots;
};

} // namespace gboml::solving
