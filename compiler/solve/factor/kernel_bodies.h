// Included by one file for each set of instructions; see kernels.h.
#pragma once

#include "compiler/solve/factor/kernels.h"

#define EIGEN_MPL2_ONLY
#define EIGEN_DONT_PARALLELIZE
#define EIGEN_NO_IO
#include <Eigen/Core>

namespace gboml::solving {

namespace {

/// What is lost to rounding in a sum, relative to the sizes of its terms.
constexpr double roundingError = 1e-15;
/// How far above the noise a spoilt pivot is put. A row's then depends on earlier rows, and should drop out of the
/// step. A column's lies along a flat direction, which more would brake.
constexpr double rowBoost = 100, columnBoost = 2;

/// Subtracts from `target`, or from zero if `Fresh`, the columns of `panel` times one row of `weighted`.
/// Taking four columns at a time saves most loads and stores.
template <bool Fresh>
inline void subtractColumns(double* __restrict target, const double* __restrict panel,
                            const double* __restrict weighted, std::ptrdiff_t stride, int length, int count) {
    int column = 0;
    if constexpr (Fresh) {
        for (int i = 0; i < length; ++i)
            target[i] = -weighted[0] * panel[i];
        column = 1;
    }
    for (; column + 4 <= count; column += 4) {
        const double* a = panel + column * stride;
        const double* w = weighted + column * stride;
        for (int i = 0; i < length; ++i)
            target[i] -= w[0] * a[i] + w[stride] * a[stride + i] + w[2 * stride] * a[2 * stride + i] +
                         w[3 * stride] * a[3 * stride + i];
    }
    for (; column < count; ++column)
        for (int i = 0; i < length; ++i)
            target[i] -= weighted[column * stride] * panel[column * stride + i];
}

inline int eliminate(const OpenFront& front, int from, int to) {
    std::ptrdiff_t height = front.height;
    double* __restrict mass = front.mass;
    int replaced = 0;
    for (int column = from; column < to; ++column) {
        double* __restrict entries = front.panel + column * height;
        double* __restrict weighted = front.weighted + column * height;
        std::ptrdiff_t corner = from * height + column;
        subtractColumns<false>(entries + column, front.panel + corner, front.weighted + corner, height,
                               front.height - column, column - from);
        // In exact arithmetic elimination only moves a pivot away from zero. One that drowns in rounding is raised.
        double original = front.diagonal[column];
        double noise = __builtin_fabs(original) / 2 + roundingError * mass[column];
        double pivot = entries[column];
        if (!((original > 0 ? pivot : -pivot) >= noise)) {
            pivot = __builtin_fmax(__builtin_fabs(pivot), noise) * (original > 0 ? rowBoost : -columnBoost);
            ++replaced;
        }
        double inverse = entries[column] = 1 / pivot;
        for (int row = column + 1; row < front.height; ++row) {
            weighted[row] = entries[row];
            entries[row] *= inverse;
            mass[row] += __builtin_fabs(entries[row] * weighted[row]);
        }
    }
    return replaced;
}

inline void startUpdate(const OpenFront& front, double* update) {
    std::ptrdiff_t below = front.height - front.pivots;
    for (int row = front.pivots; row < front.height; ++row, update += below + 1)
        subtractColumns<true>(update, front.panel + row, front.weighted + row, front.height, front.height - row,
                              front.pivots);
}

inline void subtractProduct(DenseBlock target, DenseBlock left, DenseBlock right, int rows, int columns, int depth) {
    using View = Eigen::Map<Eigen::MatrixXd, Eigen::Unaligned, Eigen::OuterStride<>>;
    View c(target.entries, rows, columns, Eigen::OuterStride<>(target.stride));
    View a(left.entries, rows, depth, Eigen::OuterStride<>(left.stride));
    View b(right.entries, columns, depth, Eigen::OuterStride<>(right.stride));
    c.topRows(columns).triangularView<Eigen::Lower>() -= a.topRows(columns) * b.transpose();
    if (rows > columns)
        c.bottomRows(rows - columns).noalias() -= a.bottomRows(rows - columns) * b.transpose();
}

inline void solveForward(const FrontRun& run, double* vector, double* __restrict gathered) {
    const double* panel = run.factor;
    const int* rows = run.rows;
    double* own = vector + run.first;
    for (const FrontShape* front = run.fronts; front != run.frontsEnd; ++front) {
        int pivots = front->pivots, below = front->below;
        std::ptrdiff_t height = pivots + below;
        if (pivots == 1) {
            double value = own[0];
            own[0] = value * panel[0];
#pragma omp simd simdlen(1)
            for (int i = 0; i < below; ++i)
                vector[rows[i]] -= panel[i + 1] * value;
        } else {
            for (int column = 0; column < pivots; ++column)
                for (int row = column + 1; row < pivots; ++row)
                    own[row] -= panel[column * height + row] * own[column];
            const double* lower = panel + pivots;
            for (int i = 0; i < below; ++i)
                gathered[i] = lower[i] * own[0] + lower[height + i] * own[1];
            int column = 2;
            for (; column + 2 <= pivots; column += 2)
                for (int i = 0; i < below; ++i)
                    gathered[i] +=
                        lower[column * height + i] * own[column] + lower[(column + 1) * height + i] * own[column + 1];
            if (column < pivots)
                for (int i = 0; i < below; ++i)
                    gathered[i] += lower[column * height + i] * own[column];
            for (int i = 0; i < below; ++i)
                vector[rows[i]] -= gathered[i];
            for (column = 0; column < pivots; ++column)
                own[column] *= panel[column * height + column];
        }
        panel += pivots * height;
        rows += below;
        own += pivots;
    }
}

inline void solveBackward(const FrontRun& run, double* vector, double* __restrict gathered) {
    const double* panel = run.factorEnd;
    const int* rows = run.rowsEnd;
    double* own = vector + run.firstEnd;
    for (const FrontShape* front = run.frontsEnd; front != run.fronts;) {
        --front;
        int pivots = front->pivots, below = front->below;
        std::ptrdiff_t height = pivots + below;
        panel -= pivots * height;
        rows -= below;
        own -= pivots;
        if (pivots == 1) {
            double sum = 0;
#pragma omp simd simdlen(1) reduction(+ : sum)
            for (int i = 0; i < below; ++i)
                sum += panel[i + 1] * vector[rows[i]];
            own[0] -= sum;
            continue;
        }
        for (int i = 0; i < below; ++i)
            gathered[pivots + i] = vector[rows[i]];
        for (int column = pivots - 1; column >= 0; --column) {
            const double* entries = panel + column * height;
            double sum = 0;
#pragma omp simd reduction(+ : sum)
            for (int i = pivots; i < height; ++i)
                sum += entries[i] * gathered[i];
            for (int row = pivots - 1; row > column; --row)
                sum += entries[row] * own[row];
            own[column] -= sum;
        }
    }
}

constexpr Kernels theseKernels{eliminate, startUpdate, subtractProduct, solveForward, solveBackward};

} // namespace

} // namespace gboml::solving
