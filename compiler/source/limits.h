#pragma once

#include <cstddef>
#include <cstdint>

namespace gboml {

// docs/limits.md states all of these.
inline constexpr size_t maxModelBytes = size_t{64} << 20;
inline constexpr size_t maxDataBytes = size_t{1024} << 20;
inline constexpr int maxExpressionDepth = 1000;
inline constexpr int maxSumDepth = 30;
inline constexpr int maxBlockDepth = 200;
inline constexpr size_t maxImportDepth = 200;

inline constexpr size_t maxVectorLength = 100'000'000;
/// Sizes, horizons and range bounds stay where doubles count exactly.
inline constexpr double maxIndex = 1e15;

/// The limits that users can raise.
struct Limits {
    int64_t matrix = 500'000'000; ///< Columns, rows and terms of a matrix, each.
    int64_t work = 200'000'000;   ///< Evaluation steps to analyse one statement or definition.
    int64_t instances = 200'000;  ///< Nodes and hyperedges of one model, imported copies included.

    /// Solvers number rows and columns with 32 bits.
    static constexpr int64_t largestMatrix = 2'000'000'000;
};

} // namespace gboml
