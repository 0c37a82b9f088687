#pragma once

#include "compiler/solve/backends/backend.h"
#include "compiler/solve/factor/ldl.h"
#include "compiler/solve/factor/precise_ldl.h"

#include <algorithm>
#include <array>

namespace gboml::solving {

/// The diagonal entry, in size, of a column that must not move.
inline constexpr double immovable = 1e30;

/// Each finite bound on a node's level, except those of an equation or a fixed column.
struct BoundList {
    std::vector<int> node;    ///< Ascending, a node's lower bound first.
    std::vector<double> sign; ///< 1 for a lower bound, -1 for an upper one.

    bool operator==(const BoundList&) const = default;
};

/// A run of nodes with their bounds, short enough for several passes over it to share the cache.
struct Chunk {
    static constexpr int size = 2048;
    int begin, end;
    int boundsBegin, boundsEnd;
};

/// What a loop over the chunks found.
struct ChunkTotals {
    std::array<double, 4> sum{};
    std::array<double, 4> most{};
};

/// A linear program as the interior-point method sees it: scaled, with columns and rows alike as the nodes of the
/// symmetric matrix [0 A'; A 0], numbered in elimination order so that every loop walks memory from end to end.
/// A node's level is a column's value or a row's activity.
///
/// Ordering, scaling and the factor's pattern are worked out once, and serve all programs of the same pattern.
class KktSystem {
public:
    enum class Role : uint8_t { Column, FixedColumn, Inequality, Equation };

    /// The program has no free row. Throws TooDense.
    KktSystem(const LinearProgram& program, ThreadPool& pool);

    // Each takes a program of the same pattern.
    void setEntries(const LinearProgram& program);
    void setCostsAndBounds(const LinearProgram& program);

    int nodes() const { return matrix.size(); }
    int bounds() const { return static_cast<int>(boundValue.size()); }
    bool isColumn(int node) const { return role[node] <= Role::FixedColumn; }
    int nodeOfColumn(int column) const { return position[column]; }

    /// The value in the program's own units of a column's unknown, or the dual of a row's.
    double unitOf(int node) const { return scale[node] * (isColumn(node) ? primalUnit : dualUnit); }
    BackendResult unscale(std::span<const double> unknowns) const;

    /// A zeroed vector that `solve` takes.
    Buffer<double> nodeVector() const { return Buffer<double>(ldl->vectorSize()); }
    /// Factorises the matrix with this diagonal: negative for columns, positive for rows.
    void factorise(std::span<const double> diagonal);
    void solve(std::span<double> vector) const;
    const Ldl& factor() const { return *ldl; }
    /// The shortest time that a factorisation has taken.
    double factorSeconds() const { return fastestFactorisation; }

    /// Whether the precise factorisation would take a bearable time.
    bool affordsPrecision() const;
    void setPrecise(bool wanted);

    /// Runs `body(Chunk, ChunkTotals&)` on all chunks. ChunkTotals are combined in a fixed order, whatever the threads.
    template <class Body>
    ChunkTotals forChunks(Body body) const;

    SparseRows matrix;
    std::vector<Role> role;
    std::vector<double> given; ///< A column's cost or an equation's right-hand side; zero for an inequality.
    std::shared_ptr<const BoundList> bound;
    std::vector<double> boundValue;
    std::vector<std::pair<int, double>> fixedColumns; ///< Their nodes and values.

    std::vector<double> scale; ///< Per node: what its row and column of the matrix were multiplied by.
    double primalUnit = 1;     ///< What bounds were then divided by,
    double dualUnit = 1;       ///< and costs.
    double offset = 0;

private:
    void arrange(const SparseRows& natural);
    void chooseUnits(const LinearProgram& program);

    ThreadPool& pool;
    int columns;
    std::vector<int> order;    ///< The program's column, or row counted on from the last column, at each node.
    std::vector<int> position; ///< The reverse.
    std::vector<Chunk> chunks;
    std::unique_ptr<Ldl> ldl;
    std::unique_ptr<PreciseLdl> precise; ///< Takes the other's place while it is there.
    double fastestFactorisation = infinity;
};

template <class Body>
ChunkTotals KktSystem::forChunks(Body body) const {
    std::vector<ChunkTotals> found(chunks.size());
    pool.run(static_cast<int>(chunks.size()), [&](int index) {
        ChunkTotals own;
        body(Chunk(chunks[index]), own);
        found[index] = own;
    });
    ChunkTotals all;
    for (const ChunkTotals& own : found) {
        for (size_t k = 0; k < all.sum.size(); ++k) {
            all.sum[k] += own.sum[k];
            all.most[k] = std::max(all.most[k], own.most[k]);
        }
    }
    return all;
}

} // namespace gboml::solving
