#pragma once

#include "compiler/solve/ipm/newton.h"

namespace gboml::solving {

struct BarrierOptions {
    double tolerance = 1e-8; ///< On the relative gap and infeasibilities.
    int iterations = 1000;
    bool careful = false; ///< Slower and more patient, with twice the digits where that is affordable.
    bool exact = false;   ///< Ends on the optimal face, with the bounds that hold there met exactly.
    bool quiet = false;
    /// Asked before each step, with the unknowns of the nodes. True ends the run.
    std::function<bool(const Quality&, std::span<const double>)> isEnough;
};

struct BarrierResult {
    enum class Ending : uint8_t {
        Optimal,
        Infeasible, ///< By a certificate.
        Unbounded,  ///< Never found by a single run.
        Stalled,    ///< The steps diverge or gain nothing, which says nothing about the program.
        Stopped,    ///< By the monitor or the limit on iterations.
        Enough,
    };

    Ending ending = Ending::Stalled;
    std::vector<double> values, duals; ///< Of the best point if it stalled, else of the last.
    Quality quality{};                 ///< Of that point.
    /// A stalled run may have a certificate too, of a violation that lies within the tolerances.
    bool barelyInfeasible = false;
    bool onFace = false;
    bool warmStarted = false;
    int iterations = 0;
};

/// Solves the system's program by a primal-dual interior-point method.
/// A `history` is started from where it can be, and extended; it belongs to the system.
BarrierResult solveByBarrier(KktSystem& system, const BarrierOptions& options, Monitor& monitor,
                             IterateHistory* history = nullptr);

} // namespace gboml::solving
