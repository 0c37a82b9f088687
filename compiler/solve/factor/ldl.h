#pragma once

#include "compiler/solve/factor/kernels.h"
#include "compiler/solve/factor/ordering.h"

namespace gboml::solving {

/// A multifrontal LDL' factorisation of a quasi-definite matrix, whose diagonal changes from one call to the next.
/// Such a matrix can be factorised in any order, and each pivot has the sign of its diagonal entry.
///
/// Threads take whole parts of the tree, and share each large front of its top. The result does not depend on them.
class Ldl {
public:
    /// `matrix` is already in the order given, with both triangles, sorted, without the diagonal.
    Ldl(const SparseRows& matrix, const Ordering& ordering, ThreadPool& pool,
        const Kernels& kernels = fastestKernels());

    /// Takes other numbers in the same pattern.
    void setEntries(const SparseRows& matrix);

    /// No entry of `diagonal` is zero. Returns the number of pivots that rounding had spoilt, and that were replaced.
    int factorise(std::span<const double> diagonal);

    /// Solves in place. The vector has `vectorSize` entries, of which those past the matrix's size are scratch space.
    void solve(std::span<double> vector) const;

    size_t vectorSize() const { return size + static_cast<size_t>(parts()) * topSize(); }
    size_t entries() const { return factor.size(); }
    double operations() const { return operationCount; }
    int parts() const { return static_cast<int>(partFront.size()) - 2; }

private:
    /// Where the data of a front lies.
    struct Front {
        int first;
        int childrenStart;  ///< In `childList`.
        size_t rowsStart;   ///< In `rows` and `placeInParent`.
        size_t factorStart; ///< Its panel.
        size_t updateStart; ///< The square, by columns, whose lower triangle it leaves to its parent.
    };

    int topSize() const { return size - topStart; }
    FrontRun frontsOf(int part) const;
    std::span<const int> childrenOf(int front) const {
        return {childList.data() + fronts[front].childrenStart, childList.data() + fronts[front + 1].childrenStart};
    }
    std::span<double> copyOfTop(std::span<double> vector, int part) const {
        return vector.subspan(size + static_cast<size_t>(part) * topSize(), topSize());
    }

    std::vector<int> findRows(const SparseRows& matrix);
    void locateEntries(const SparseRows& matrix);
    void placeUpdates(const std::vector<int>& parent);
    void gatherTop(std::span<double> vector) const;
    int factorisePart(int part, std::span<const double> diagonal);
    int eliminateInBlocks(const OpenFront& front, double* update, bool shared);
    void addChildren(int front, bool toPanel);

    ThreadPool& pool;
    const Kernels& kernels;
    int size;
    int topStart;
    int tallest = 0;
    double operationCount = 0;
    std::vector<FrontShape> shapes;
    std::vector<Front> fronts;  ///< With one more, at which the last one's data ends.
    std::vector<int> partFront; ///< Each part's first front; the last part is the top.
    std::vector<int> childList;
    /// A part's rows in the top lead to its own copy of them in the scratch space, so that parts never share a write.
    std::vector<int> rows;
    std::vector<int> placeInParent;
    SparseRows lowerEntries;  ///< The matrix below its diagonal, by columns, with rows counted within the front.
    std::vector<double> mass; ///< See OpenFront.
    Buffer<double> factor;
    Buffer<double> updates;
};

} // namespace gboml::solving
