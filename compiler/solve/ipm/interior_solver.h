#pragma once

#include "compiler/solve/ipm/barrier.h"

namespace gboml::solving {

/// The method has no answer. Its best point may still serve another as a start.
struct Stall : std::runtime_error {
    explicit Stall(BarrierResult best);
    BarrierResult best;
};

/// Throws Stall for a run that stalled.
BackendResult toAnswer(BarrierResult run);

/// Takes presolved programs of one pattern to an optimum or a verdict, each from where the last one passed.
class InteriorSolver {
public:
    /// Throws TooDense.
    InteriorSolver(const LinearProgram& program, ThreadPool& pool) : pool(pool), system(program, pool) {}

    /// Takes the numbers of another program of the same pattern.
    void update(const LinearProgram& program, bool entriesChanged);

    /// `program` is the one last given. Only with a `history` does it start warm.
    BarrierResult run(const LinearProgram& program, const BarrierOptions& options, Monitor& monitor,
                      IterateHistory* history = nullptr);

    KktSystem& kkt() { return system; }

private:
    std::optional<BarrierResult::Ending> findVerdict(const LinearProgram& program, Monitor& monitor) const;
    bool isBarelyInfeasible(const LinearProgram& program, Monitor& monitor) const;
    std::optional<double> auxiliaryOptimum(LinearProgram auxiliary, Monitor& monitor) const;

    ThreadPool& pool;
    KktSystem system;
};

} // namespace gboml::solving
