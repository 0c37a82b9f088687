// The inner loops of the factorisation. They are compiled once for every processor and once more for those with AVX2,
// so they take plain pointers: an inline function shared with other files could bring AVX2 to a machine without it.
#pragma once

#include <cstddef>

namespace gboml::solving {

/// Consecutive pivots with the same rows below them. Its panel has `pivots` columns of `height` entries each, with
/// the inverse pivots on the diagonal and nothing above it.
struct FrontShape {
    int pivots;
    int below;
};

/// Consecutive fronts, with where their pivots, panels and rows begin and end.
struct FrontRun {
    const FrontShape *fronts, *frontsEnd;
    int first, firstEnd;
    const double *factor, *factorEnd;
    const int *rows, *rowsEnd;
};

/// A front while it is eliminated.
struct OpenFront {
    int pivots;
    int height;
    double* panel;
    double* weighted;       ///< Like the panel, with each column times its pivot.
    const double* diagonal; ///< The matrix's own, for each pivot.
    double* mass; ///< Per row: the sizes of all terms summed into its diagonal, which tell its rounding error.
};

/// Columns one after another, each `stride` from the last.
struct DenseBlock {
    double* entries;
    int stride;
};

struct Kernels {
    /// Eliminates the pivots from `from` to `to`, to which the earlier ones have been applied. Returns how many of them
    /// rounding had spoilt.
    int (*eliminate)(const OpenFront& front, int from, int to);
    /// Sets the lower triangle of a small front's update.
    void (*startUpdate)(const OpenFront& front, double* update);
    /// `target -= left * right'`, on and below the diagonal. `left` has `rows` rows, and `right` has `columns`.
    void (*subtractProduct)(DenseBlock target, DenseBlock left, DenseBlock right, int rows, int columns, int depth);
    /// Solve with LD, and with L'. `gathered` has room for the tallest front.
    void (*solveForward)(const FrontRun& run, double* vector, double* gathered);
    void (*solveBackward)(const FrontRun& run, double* vector, double* gathered);
};

extern const Kernels portableKernels;
#ifdef __x86_64__
extern const Kernels avx2Kernels;
#endif

/// The best that this processor runs.
const Kernels& fastestKernels();

} // namespace gboml::solving
