#include "compiler/solve/branch/bound.h"

#include <cmath>

namespace gboml::solving {

namespace {

/// How many times its present value every column may come to, and how many times the largest value a single one. That
/// one may also go well beyond the farthest bound.
constexpr double commonReach = 3, singleReach = 1000;

} // namespace

double estimatedBound(const Quality& quality) {
    constexpr double usableDualError = 1e-3;
    return quality.dualError <= usableDualError ? quality.dualObjective - commonReach * quality.dualDoubt : -infinity;
}

double safeBound(const LinearProgram& program, const KktSystem& system, std::span<const double> values,
                 std::vector<double>& duals) {
    double bound = program.offset;
    for (int row = 0; row < program.rows(); ++row) {
        double side = duals[row] > 0 ? program.rowLower[row] : program.rowUpper[row];
        if (std::isinf(side))
            duals[row] = 0;
        else
            bound += duals[row] * side;
    }
    // These three are in the scaled program, where columns compare.
    double largestValue = 1, farthestBound = 0, largestOpenGain = 0;
    for (double limit : system.boundValue)
        farthestBound = std::max(farthestBound, std::abs(limit));
    std::vector<double> reducedCosts = program.reducedCosts(duals);
    for (int column = 0; column < program.columns(); ++column) {
        double cost = reducedCosts[column], unit = system.unitOf(system.nodeOfColumn(column));
        double side = cost > 0 ? program.lower[column] : program.upper[column];
        largestValue = std::max(largestValue, std::abs(values[column]) / unit);
        if (std::isfinite(side)) {
            bound += cost * side;
        } else {
            bound -= commonReach * std::abs(cost * values[column]);
            largestOpenGain = std::max(largestOpenGain, std::abs(cost) * unit);
        }
    }
    return bound - std::max(singleReach * largestValue, commonReach * farthestBound) * largestOpenGain;
}

} // namespace gboml::solving
