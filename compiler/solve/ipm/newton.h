// Newton's equations for the central path, as the regularised augmented system.
//
// Each bound has a slack s = sign * (level - value) > 0 and a dual z > 0. With D the sum of z/s over a node's bounds,
// and g the sum of sign * target/s, where `target` is the wanted change of s*z, a step solves
//     column:      -D dx + A'dy  = dualResidual - g
//     inequality:  A dx + dy/D   = primalResidual + (g - dualResidual)/D
//     equation:    A dx          = primalResidual
#pragma once

#include "compiler/solve/ipm/start.h"

namespace gboml::solving {

struct Direction {
    explicit Direction(const KktSystem& system)
        : unknown(system.nodeVector()), slack(system.bounds()), dual(system.bounds()) {}

    Buffer<double> unknown; ///< Per node.
    Buffer<double> slack;   ///< Per bound, as is the next.
    Buffer<double> dual;
    double primalStep = 0; ///< The longest steps, up to one, that keep slacks and duals positive.
    double dualStep = 0;
};

struct Quality {
    double primalObjective, dualObjective;
    /// What the dual residuals may be worth: the dual objective less this is a bound on the optimum.
    double dualDoubt;
    /// In the program's own units, relative to the largest term of their equation where that exceeds one.
    double primalError, dualError, gap;
    double primalResidual, dualResidual, mu; ///< Absolute, in the scaled program.

    double worst() const { return std::max({primalError, dualError, gap}); }
};

/// Added to the diagonal, as proximal terms that vanish with the step.
struct Regularisation {
    double column, freeColumn, row;
};

/// What a full step leaves of the residuals, in the scaled program.
struct StepErrors {
    double primalRounding, dualRounding;
    double primalBrake, dualBrake; ///< Through the regularisation.
};

/// The errors that may be left in the equations of rows and of columns.
struct Accuracy {
    double primal, dual;
};

class NewtonEquations {
public:
    /// Both must outlive this.
    NewtonEquations(KktSystem& system, const Iterate& point);

    /// Sets the equations up at the point as it is now.
    Quality measure();
    void factorise(const Regularisation& wanted);

    /// Solves for the direction that changes each bound's product by `target(k)`.
    template <class Target>
    void findDirection(Direction& result, std::optional<Accuracy> refinement, Target target);

    StepErrors errorsOf(const Direction& step) const;

private:
    /// One round of refinement.
    struct Refinement {
        Buffer<double> move, effect;
        double squaredEffect = 0;
    };

    double rightSide(int node) const {
        return system.isColumn(node) ? -shift[node] : primalResidual[node] + shift[node] * weight[node];
    }
    void setRightSide(Chunk chunk, Direction& result);
    void finishDirection(Direction& result, std::optional<Accuracy> refinement);
    void refine(Buffer<double>& solution, Accuracy wanted);

    KktSystem& system;
    const BoundList& bound;
    const Iterate& point;
    Regularisation regularisation{};

    // Per node.
    Buffer<double> primalResidual, dualResidual;
    Buffer<double> diagonal;
    Buffer<double> weight; ///< D for a column, 1/D for an inequality, and zero for an equation.
    Buffer<double> shift, residual;
    // Per bound.
    Buffer<double> inverseSlack;

    std::vector<Refinement> refinements;
};

template <class Target>
void NewtonEquations::findDirection(Direction& result, std::optional<Accuracy> refinement, Target target) {
    system.forChunks([&](Chunk chunk, ChunkTotals&) {
        for (int k = chunk.boundsBegin; k < chunk.boundsEnd; ++k)
            result.dual[k] = target(k) * inverseSlack[k];
        setRightSide(chunk, result);
    });
    finishDirection(result, refinement);
}

} // namespace gboml::solving
