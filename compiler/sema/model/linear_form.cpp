#include "compiler/sema/model/linear_form.h"

#include <cassert>

namespace gboml {

namespace {

/// The factor above a subexpression. Dividing last keeps `49 * x / 49` at exactly 1.
struct Scale {
    NodeId numerator = noNode;
    NodeId denominator = noNode;
    bool negative = false;
};

NodeId times(Program& program, NodeId factor, NodeId other) {
    return factor == noNode ? other : program.binary(Op::Multiply, factor, other, {});
}

NodeId coefficientOf(Program& program, Scale scale) {
    if (scale.numerator == noNode && scale.denominator == noNode)
        return program.constant(scale.negative ? -1 : 1);
    NodeId result = scale.numerator == noNode ? program.constant(1) : scale.numerator;
    if (scale.denominator != noNode)
        result = program.binary(Op::Divide, result, scale.denominator, {});
    return scale.negative ? program.unary(Op::Negate, result, {}) : result;
}

void collect(Program& program, NodeId id, Scale scale, LinearForm& form) {
    Node node = program[id]; // A copy, since the program grows.
    if (!node.hasVariable) {
        scale.numerator = times(program, scale.numerator, id);
        form.terms.push_back({noNode, coefficientOf(program, scale)});
        return;
    }
    switch (node.op) {
    case Op::Variable: form.terms.push_back({id, coefficientOf(program, scale)}); break;
    case Op::Negate:
        scale.negative = !scale.negative;
        collect(program, node.a, scale, form);
        break;
    case Op::Add:
        for (NodeId operand : program.operandsOf(node))
            collect(program, operand, scale, form);
        break;
    case Op::Multiply: {
        bool onLeft = program[node.a].hasVariable;
        assert(onLeft != program[node.b].hasVariable);
        scale.numerator = times(program, scale.numerator, onLeft ? node.b : node.a);
        collect(program, onLeft ? node.a : node.b, scale, form);
        break;
    }
    case Op::Divide:
        assert(!program[node.b].hasVariable);
        scale.denominator = times(program, scale.denominator, node.b);
        collect(program, node.a, scale, form);
        break;
    default: {
        assert(node.op == Op::Sum);
        LinearForm body{.loop = node.detail};
        collect(program, node.a, scale, body);
        form.sums.push_back(std::move(body));
    }
    }
}

} // namespace

LinearForm linearise(Program& program, NodeId left, NodeId right) {
    LinearForm form;
    form.terms.reserve(4);
    collect(program, left, {}, form);
    if (right != noNode)
        collect(program, right, {.negative = true}, form);
    return form;
}

} // namespace gboml
