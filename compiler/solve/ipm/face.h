#pragma once

#include "compiler/solve/ipm/newton.h"

namespace gboml::solving {

/// A primal and dual solution in which each bound either holds exactly or has no price.
struct FacePoint {
    Buffer<double> unknown; ///< Per node.
    double error;           ///< The largest relative violation of a row.
    double dualError;       ///< The largest relative error of a price.

    static constexpr double exactness = 1e-10;
    bool isExact() const { return error <= exactness; }
};

/// Which bounds hold at the optimum.
struct Partition {
    std::vector<char> tight; ///< Per bound.
    int doubtful = 0;        ///< How many could still go either way.
};

/// A bound holds if the affine-scaling direction shrinks its slack faster than its dual (Tapia's indicator).
Partition guessPartition(const Iterate& point, const Direction& affine);

/// Moves from a point close to the optimum onto the face where the `tight` bounds hold. Returns nothing if that breaks
/// the rows or costs more than the tolerances allow. Replaces the system's factorisation.
std::optional<FacePoint> projectOntoFace(KktSystem& system, const Iterate& point, std::vector<char> tight);

} // namespace gboml::solving
