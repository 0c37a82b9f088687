#include "compiler/expand/batch.h"

#include <algorithm>

namespace gboml {

namespace {

/// As `roundIndex`, for an index that is known not to be negative.
int64_t entryAt(double index) {
    return static_cast<int64_t>(index + wholeTolerance);
}

} // namespace

void Batch::setLanes(int32_t laneSlot, std::span<const int64_t> values) {
    slot = laneSlot;
    lanes = values;
}

double* Batch::buffer(size_t level) {
    while (buffers.size() <= level)
        buffers.emplace_back(capacity);
    return buffers[level].data();
}

const double* Batch::values(NodeId id) {
    fill(id, 0);
    return buffer(0);
}

const int64_t* Batch::entries(const Node& variable) {
    size_t count = size();
    if (variable.a == noNode || !varies(variable.a)) {
        std::fill_n(positions.begin(), count, variable.a == noNode ? 0 : entryAt(scalar.value(variable.a)));
    } else if (auto affine = affineIndex(program, variable.a, slot); affine && affine->scale == 1) {
        for (size_t i = 0; i < count; i++)
            positions[i] = lanes[i] + affine->shift;
    } else {
        const double* index = values(variable.a);
        for (size_t i = 0; i < count; i++)
            positions[i] = entryAt(index[i]);
    }
    return positions.data();
}

template <class Operation>
void Batch::combine(NodeId right, size_t level, Operation operation) {
    double* __restrict out = buffer(level);
    size_t count = size();
    if (!varies(right)) {
        double other = scalar.value(right);
        for (size_t i = 0; i < count; i++)
            out[i] = operation(out[i], other);
        return;
    }
    fill(right, level + 1);
    const double* __restrict other = buffer(level + 1);
    for (size_t i = 0; i < count; i++)
        out[i] = operation(out[i], other[i]);
}

void Batch::fill(NodeId id, size_t level) {
    const Node& node = program[id];
    double* out = buffer(level);
    size_t count = size();
    if (!varies(id)) {
        std::fill_n(out, count, scalar.value(id));
        return;
    }
    if (node.op != Op::Index && node.op != Op::Sum)
        fill(node.op == Op::Add ? program.operandsOf(node)[0] : node.a, level);
    switch (node.op) {
    case Op::Index:
        for (size_t i = 0; i < count; i++)
            out[i] = static_cast<double>(lanes[i]);
        break;
    case Op::Load: {
        const double* series = program.seriesOf(node).values.data();
        for (size_t i = 0; i < count; i++)
            out[i] = series[entryAt(out[i])];
        break;
    }
    case Op::Negate:
        for (size_t i = 0; i < count; i++)
            out[i] = -out[i];
        break;
    case Op::Add:
        for (NodeId operand : program.operandsOf(node).subspan(1))
            combine(operand, level, std::plus());
        break;
    case Op::Multiply: combine(node.b, level, std::multiplies()); break;
    case Op::Divide: combine(node.b, level, std::divides()); break;
    case Op::Mod: combine(node.b, level, [](double a, double b) { return flooredMod(a, b); }); break;
    case Op::Power: combine(node.b, level, [](double a, double b) { return std::pow(a, b); }); break;
    default:
        for (size_t i = 0; i < count; i++) {
            scalar.index[slot] = static_cast<double>(lanes[i]);
            out[i] = scalar.value(id);
        }
    }
}

} // namespace gboml
