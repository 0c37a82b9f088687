#pragma once

#include "compiler/solve/lp/linear_program.h"

namespace gboml::solving {

/// The factorisation of `Ldl` with 31 digits, for matrices that rounding defeats. Tens of times slower.
class PreciseLdl {
public:
    /// A number as the sum of two doubles.
    struct Wide {
        double high = 0;
        double low = 0;
    };

    /// `matrix` is as for `Ldl`. It must outlive this, and may change its numbers.
    explicit PreciseLdl(const SparseRows& matrix);

    void factorise(std::span<const double> diagonal);
    void solve(std::span<double> vector) const;

private:
    const SparseRows& matrix;
    std::vector<int> parent;
    std::vector<size_t> start; ///< Of each column of the factor, in `rows` and `entries`.
    std::vector<int> rows;
    std::vector<Wide> entries;
    std::vector<Wide> inversePivots;
};

} // namespace gboml::solving
