// Every solution has sum(y * activity) - sum((A'y) * value) = 0. If the least that the bounds allow for this sum is
// positive, there is none. Rounding leaves tiny coefficients on levels without the bound that is needed; the proof then
// covers the solutions up to a size far beyond that of the present point.
#include "compiler/solve/ipm/certificate.h"

#include <cmath>

namespace gboml::solving {

namespace {

using Role = KktSystem::Role;

/// How many times its present size, or one, a level would have to be to escape the proof.
constexpr double reach = 1e7;
/// What the data's own rounding could account for, relative to the terms of the sum.
constexpr double dataRounding = 1e-12;

} // namespace

double provenViolation(const KktSystem& system, const Iterate& point, std::span<const double> multipliers) {
    enum { Least, Terms, Escape };
    const BoundList& bound = *system.bound;
    ChunkTotals totals = system.forChunks([&](Chunk chunk, ChunkTotals& own) {
        for (int node = chunk.begin, k = chunk.boundsBegin; node < chunk.end; ++node) {
            bool isColumn = system.isColumn(node);
            double coefficient = isColumn ? -system.matrix.dot(node, multipliers) : multipliers[node];
            bool isPinned = system.role[node] == Role::Equation || system.role[node] == Role::FixedColumn;
            double limit = isPinned ? point.level[node] : infinity;
            for (; k < chunk.boundsEnd && bound.node[k] == node; ++k)
                limit = bound.sign[k] * coefficient > 0 ? system.boundValue[k] : limit;
            double size = std::max(1.0, std::abs(point.level[node]));
            if (std::abs(limit) < reach * size) {
                own.sum[Least] += coefficient * limit;
                own.sum[Terms] += std::abs(coefficient * limit);
            } else {
                own.sum[Escape] += std::abs(coefficient) * size;
            }
            own.most[0] = std::max(own.most[0], isColumn ? 0 : std::abs(coefficient));
        }
    });
    bool proven = totals.sum[Least] > reach * totals.sum[Escape] + dataRounding * (totals.sum[Terms] + totals.most[0]);
    return proven ? totals.sum[Least] / totals.most[0] : 0;
}

} // namespace gboml::solving
