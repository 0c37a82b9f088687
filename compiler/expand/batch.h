#pragma once

#include "compiler/sema/index/evaluator.h"

namespace gboml {

/// Evaluates expressions for many values of one index at once. It trusts the analysis: no access is checked.
class Batch {
public:
    static constexpr size_t capacity = 512;

    Batch(const Program& program, Budget& budget) : scalar(program, budget), program(program) {}

    /// The index in `slot` takes these values; the others are those of `scalar`.
    void setLanes(int32_t slot, std::span<const int64_t> values);
    size_t size() const { return lanes.size(); }

    bool varies(NodeId id) const { return program[id].uses >> slot & 1; }
    /// One value per lane, valid until the next call.
    const double* values(NodeId id);
    /// The entry of a variable that each lane reads, valid until the next call.
    const int64_t* entries(const Node& variable);

    Evaluator scalar;

private:
    double* buffer(size_t level);
    void fill(NodeId id, size_t level);
    template <class Operation>
    void combine(NodeId right, size_t level, Operation operation);

    const Program& program;
    int32_t slot = 0;
    std::span<const int64_t> lanes;
    std::vector<std::vector<double>> buffers; ///< One for each level of nesting.
    std::array<int64_t, capacity> positions;
};

} // namespace gboml
