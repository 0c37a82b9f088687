#pragma once

#include "compiler/solve/ipm/ordering.h"

namespace gboml::solving {

/// A multifrontal LDL' factorisation of a quasi-definite matrix, whose diagonal changes from one call to the next.
/// Such a matrix can be factorised in any order, and each pivot has the sign of its diagonal entry.
///
/// The fronts of a model over time are a few dozen rows high, where calls into BLAS cost more than they gain.
class Ldl {
public:
    /// `matrix` is already in the order given, with both triangles, sorted, without the diagonal. It must outlive this.
    Ldl(const SparseRows& matrix, const Ordering& ordering, ThreadPool& pool);

    /// Returns the number of pivots that rounding had spoilt, and that were replaced.
    int factorise(std::span<const double> diagonal);

    /// Solves in place. The vector has `vectorSize` entries, of which those past the matrix's size are scratch space.
    void solve(std::span<double> vector) const;

    size_t vectorSize() const { return matrix.size() + static_cast<size_t>(parts()) * topSize(); }
    size_t entries() const { return factor.size(); }
    double operations() const { return operationCount; }

    /// Consecutive pivots with the same rows below them.
    struct Front {
        int first;
        int pivots;
        int below;
        int children;       ///< How many of `childList` are this front's.
        size_t rowsStart;   ///< In `rows` and `placeInParent`.
        size_t factorStart; ///< Its columns from the diagonal down, which holds the pivot's inverse.
        size_t updateStart; ///< The lower triangle, by columns, that it leaves to its parent.

        int height() const { return pivots + below; }
    };

private:
    int parts() const { return static_cast<int>(partFront.size()) - 2; }
    int topSize() const { return matrix.size() - topStart; }
    std::span<const Front> frontsOf(int part) const {
        return {fronts.data() + partFront[part], fronts.data() + partFront[part + 1]};
    }

    std::span<double> copyOfTop(std::span<double> vector, int part) const {
        return vector.subspan(matrix.size() + static_cast<size_t>(part) * topSize(), topSize());
    }

    void gatherTop(std::span<double> vector) const;
    std::vector<int> findRows();
    void locateEntries();
    void placeUpdates(const std::vector<int>& parent);
    int factorisePart(int part, std::span<const double> diagonal);

    const SparseRows& matrix;
    ThreadPool& pool;
    int topStart;
    int tallest = 0;
    double operationCount = 0;
    std::vector<Front> fronts;
    std::vector<int> partFront;    ///< Each part's first front; the last part is the top.
    std::vector<int> partChildren; ///< Each part's first entry in `childList`.
    std::vector<int> childList;
    /// A part's rows in the top lead to its own copy of them in the scratch space, so that parts never share a write.
    std::vector<int> rows;
    std::vector<int> placeInParent;
    SparseRows lowerEntries;  ///< The matrix below its diagonal, by columns, with rows counted within the front.
    std::vector<double> mass; ///< The sizes of all terms summed into each pivot, which tell its rounding error.
    Buffer<double> factor;
    Buffer<double> updates;
};

} // namespace gboml::solving
