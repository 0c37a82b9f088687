#include "compiler/sema/model/program.h"

#include <algorithm>
#include <cassert>

namespace gboml {

double applyArithmetic(Op op, double a, double b) {
    switch (op) {
    case Op::Add: return a + b;
    case Op::Multiply: return a * b;
    case Op::Divide: return a / b;
    case Op::Power: return std::pow(a, b);
    default: return flooredMod(a, b);
    }
}

const char* arithmeticFault(Op op, double a, double b, double result) {
    if (b == 0 && (op == Op::Divide || op == Op::Mod))
        return "divides by zero";
    if (op != Op::Power || std::isfinite(result) || !std::isfinite(a) || !std::isfinite(b))
        return nullptr;
    if (a == 0)
        return "raises zero to a negative power";
    return std::isnan(result) ? "raises a negative number to a fractional power" : "overflows";
}

bool compare(Relation relation, double a, double b) {
    switch (relation) {
    case Relation::Equal: return a == b;
    case Relation::NotEqual: return a != b;
    case Relation::Less: return a < b;
    case Relation::AtMost: return a <= b;
    case Relation::Greater: return a > b;
    default: return a >= b;
    }
}

int64_t Program::lengthOf(const Node& node) const {
    assert(node.op == Op::Load || node.op == Op::Variable);
    return node.op == Op::Load ? static_cast<int64_t>(seriesOf(node).values.size()) : variables[node.detail].size;
}

const Node& Program::find(Key key) const {
    auto found = std::ranges::find(nodes, key, &Node::key);
    assert(found != nodes.end());
    return *found;
}

void Program::clear() {
    nodes.clear();
    operands.clear();
    series.clear();
    variables.clear();
    loops.clear();
}

NodeId Program::add(Node node) {
    constexpr size_t typical = 16;
    nodes.reserve(typical);
    node.key = mix(node.key, static_cast<Key>(node.op) << 8 | static_cast<Key>(node.relation));
    nodes.push_back(node);
    return static_cast<NodeId>(nodes.size() - 1);
}

void Program::inherit(Node& node, NodeId operand) const {
    if (operand == noNode)
        return;
    assert(static_cast<size_t>(operand) < nodes.size());
    const Node& part = (*this)[operand];
    node.hasVariable = node.hasVariable || part.hasVariable;
    node.hasUnknown = node.hasUnknown || part.hasUnknown;
    node.hasSum = node.hasSum || part.hasSum;
    node.uses |= part.uses;
    node.key = mix(node.key, part.key);
}

NodeId Program::constant(double value, Span span) {
    return add({.value = value, .span = span, .key = hashNumber(value)});
}

NodeId Program::unknown(Span span, bool hasVariable) {
    return add({.op = Op::Unknown, .hasVariable = hasVariable, .hasUnknown = true, .span = span, .key = hasVariable});
}

NodeId Program::vector(SeriesPtr entries, Span span) {
    Node node{.op = Op::Vector, .detail = static_cast<int32_t>(series.size()), .span = span, .key = entries->key};
    series.push_back(std::move(entries));
    return add(node);
}

NodeId Program::index(int32_t slot, Span span) {
    assert(slot >= 0 && slot < 32); // `uses` has a bit for each.
    return add({.op = Op::Index, .uses = 1U << slot, .detail = slot, .span = span, .key = static_cast<Key>(slot)});
}

NodeId Program::load(SeriesPtr entries, NodeId position, Span span) {
    if (double at = (*this)[position].value; isConstant(position) && isWhole(at) && roundIndex(at) >= 0 &&
                                             roundIndex(at) < static_cast<double>(entries->values.size()))
        return constant(entries->values[static_cast<size_t>(roundIndex(at))], span);
    Node node{.op = Op::Load,
              .a = position,
              .detail = static_cast<int32_t>(series.size()),
              .span = span,
              .key = entries->key};
    series.push_back(std::move(entries));
    inherit(node, position);
    return add(node);
}

NodeId Program::variable(const VariableUse& use, NodeId position, Span span) {
    Node node{.op = Op::Variable,
              .hasVariable = true,
              .a = position,
              .detail = static_cast<int32_t>(variables.size()),
              .span = span,
              .key = mix(use.node, use.name, static_cast<Key>(use.size))};
    variables.push_back(use);
    inherit(node, position);
    return add(node);
}

NodeId Program::unary(Op op, NodeId operand, Span span) {
    if (op == Op::Negate && isConstant(operand))
        return constant(-(*this)[operand].value, span);
    Node node{.op = op, .a = operand, .span = span};
    inherit(node, operand);
    return add(node);
}

NodeId Program::binary(Op op, NodeId left, NodeId right, Span span, Relation relation) {
    if (op != Op::Compare && isConstant(left) && isConstant(right)) {
        double a = (*this)[left].value, b = (*this)[right].value, result = applyArithmetic(op, a, b);
        if (!arithmeticFault(op, a, b, result))
            return constant(result, span);
    }
    Node node{.op = op, .relation = relation, .a = left, .b = right, .span = span};
    inherit(node, left);
    inherit(node, right);
    return add(node);
}

NodeId Program::list(Op op, const std::vector<NodeId>& parts, Span span) {
    if (op == Op::Add && std::ranges::all_of(parts, [&](NodeId part) { return isConstant(part); })) {
        double total = 0;
        for (NodeId part : parts)
            total += (*this)[part].value;
        return constant(total, span);
    }
    Node node{
        .op = op, .a = static_cast<NodeId>(operands.size()), .b = static_cast<NodeId>(parts.size()), .span = span};
    operands.insert(operands.end(), parts.begin(), parts.end());
    for (NodeId part : parts)
        inherit(node, part);
    return add(node);
}

NodeId Program::sum(const BoundLoop& loop, NodeId body, Span span) {
    Node node{.op = Op::Sum,
              .hasSum = true,
              .a = body,
              .detail = static_cast<int32_t>(loops.size()),
              .span = span,
              .key = static_cast<Key>(loop.slot)};
    loops.push_back(loop);
    for (NodeId part : {loop.first, loop.step, loop.last, loop.where, body})
        inherit(node, part);
    node.uses &= ~(1U << loop.slot);
    return add(node);
}

std::optional<AffineIndex> affineIndex(const Program& program, NodeId id, int32_t slot) {
    // Parts stay small enough that neither these products nor their use with an index can overflow.
    constexpr double largest = 1 << 30;
    auto checked = [](double scale, double shift) -> std::optional<AffineIndex> {
        if (std::abs(scale) > largest || std::abs(shift) > largest || shift != std::floor(shift))
            return std::nullopt;
        return AffineIndex{static_cast<int64_t>(scale), static_cast<int64_t>(shift)};
    };
    const Node& node = program[id];
    switch (node.op) {
    case Op::Constant: return checked(0, node.value);
    case Op::Index: return node.detail == slot ? checked(1, 0) : std::nullopt;
    case Op::Negate: {
        auto inner = affineIndex(program, node.a, slot);
        return inner ? checked(-inner->scale, -inner->shift) : std::nullopt;
    }
    case Op::Multiply: {
        auto a = affineIndex(program, node.a, slot), b = affineIndex(program, node.b, slot);
        if (!a || !b || (a->scale != 0 && b->scale != 0))
            return std::nullopt;
        return checked(a->scale * b->shift + b->scale * a->shift, a->shift * b->shift);
    }
    case Op::Add: {
        AffineIndex total;
        for (NodeId operand : program.operandsOf(node)) {
            auto part = affineIndex(program, operand, slot);
            if (!part)
                return std::nullopt;
            total = {total.scale + part->scale, total.shift + part->shift};
        }
        return checked(total.scale, total.shift);
    }
    default: return std::nullopt;
    }
}

} // namespace gboml
