#pragma once

#include "compiler/source/series.h"
#include "compiler/syntax/section.h"

#include <cmath>

namespace gboml {

using NodeId = int32_t;
inline constexpr NodeId noNode = -1;

enum class Op : uint8_t {
    Constant,
    Unknown, ///< Stands for what an error made meaningless, so that later checks pass over it.
    Vector,  ///< A whole vector, in a definition.
    Index,
    Load,
    Variable,
    Negate,
    Add,
    Multiply,
    Divide,
    Power,
    Mod,
    Sum,
    Compare,
    And,
    Or,
    Not
};

/// `a` and `b` are operands, except that Add, And and Or keep `b` operands at position `a` of a shared list.
struct Node {
    Op op = Op::Constant;
    Relation relation = Relation::Equal;
    bool hasVariable = false;
    bool hasUnknown = false;
    bool hasSum = false;
    uint32_t uses = 0; ///< A bit for each index slot that is read and bound outside this node.
    NodeId a = noNode;
    NodeId b = noNode;
    int32_t detail = 0; ///< The index slot, or a position in `series`, `variables` or `loops`.
    double value = 0;
    Span span;
    Key key = 0; ///< Equal for nodes that compute the same.
};

/// Slot 0 is the statement's own index; a sum takes the next free slot.
struct BoundLoop {
    int32_t slot = 0;
    NodeId first = noNode;
    NodeId step = noNode;
    NodeId last = noNode;
    NodeId where = noNode;
    const Loop* syntax = nullptr;
};

/// Names a variable without pointing at it, so that a statement outlives edits to the declaration.
struct VariableUse {
    Key node = 0; ///< A sibling node's name, or zero for the statement's own node.
    Key name = 0;
    int64_t size = 1;
};

/// Expressions with names resolved and constants folded. What would fail stays unfolded: a filter may guard it.
class Program {
public:
    const Node& operator[](NodeId id) const { return nodes[static_cast<size_t>(id)]; }
    std::span<const NodeId> operandsOf(const Node& node) const {
        return {&operands[node.a], static_cast<size_t>(node.b)};
    }
    const Series& seriesOf(const Node& node) const { return *series[node.detail]; }
    /// The length of what a Load or Variable reads.
    int64_t lengthOf(const Node& node) const;
    bool isConstant(NodeId id) const { return (*this)[id].op == Op::Constant; }
    /// The first node with this key.
    const Node& find(Key key) const;

    NodeId constant(double value, Span span = {});
    NodeId unknown(Span span, bool hasVariable = false);
    NodeId vector(SeriesPtr entries, Span span);
    NodeId index(int32_t slot, Span span);
    NodeId load(SeriesPtr entries, NodeId position, Span span);
    NodeId variable(const VariableUse& use, NodeId position, Span span);
    NodeId unary(Op op, NodeId operand, Span span);
    NodeId binary(Op op, NodeId left, NodeId right, Span span, Relation relation = Relation::Equal);
    NodeId list(Op op, const std::vector<NodeId>& parts, Span span);
    NodeId sum(const BoundLoop& loop, NodeId body, Span span);
    void clear();

    std::vector<Node> nodes;
    std::vector<NodeId> operands;
    std::vector<SeriesPtr> series;
    std::vector<VariableUse> variables;
    std::vector<BoundLoop> loops;

private:
    NodeId add(Node node);
    void inherit(Node& node, NodeId operand) const;
};

inline constexpr double wholeTolerance = 1e-9;

inline bool isWhole(double value) {
    return std::abs(value - std::rint(value)) <= wholeTolerance;
}

/// The entry that an index reads.
inline double roundIndex(double value) {
    return std::floor(value + wholeTolerance);
}

inline double flooredMod(double a, double b) {
    return a - b * std::floor(a / b);
}

/// Add, Multiply, Divide, Power or Mod.
double applyArithmetic(Op op, double a, double b);
/// Why the operation has no value, or null.
const char* arithmeticFault(Op op, double a, double b, double result);
bool compare(Relation relation, double a, double b);

/// `scale * index + shift` with whole numbers, for the index in one slot.
struct AffineIndex {
    int64_t scale = 0;
    int64_t shift = 0;
};
std::optional<AffineIndex> affineIndex(const Program& program, NodeId id, int32_t slot);

} // namespace gboml
