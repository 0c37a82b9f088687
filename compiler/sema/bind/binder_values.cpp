// The part of the binder that serves definitions: their values, and arithmetic on whole vectors.

#include "compiler/sema/bind/binder.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

Value Binder::evaluate(ExprId id, std::string_view scalarRole) {
    program.clear();
    NodeId node = scalarRole.empty() ? bind(id) : scalar(id, scalarRole);
    if (program[node].op == Op::Vector)
        return {Value::Vector, 0, program.series[program[node].detail]};
    auto value = valueOf(node);
    return value ? Value{Value::Scalar, *value} : Value{};
}

std::optional<double> Binder::valueOf(NodeId id) {
    if (program.isConstant(id))
        return program[id].value;
    if (program[id].hasUnknown)
        return std::nullopt;
    Budget budget{context.limits.work, &context.interrupted};
    Evaluator evaluator(program, budget);
    double value = evaluator.value(id);
    auto fraction = std::ranges::find(evaluator.notes, Finding::Fraction, &Finding::kind);
    std::optional<Finding> error = fraction != evaluator.notes.end() ? *fraction
                                   : evaluator.overrun               ? evaluator.overrun
                                                                     : evaluator.fault;
    if (error) {
        reportFinding(*error, "");
        return std::nullopt;
    }
    if (!budget.holds()) {
        fail(Code::WorkLimit, program[id].span,
             "this takes too many steps to evaluate; `--limit work=N` raises the limit");
        return std::nullopt;
    }
    for (const Finding& note : evaluator.notes)
        reportFinding(note, "");
    return value;
}

NodeId Binder::vectorLiteral(const Expr& expr) {
    std::vector<double> entries;
    bool known = true;
    for (ExprId id = expr.first; id != noExpr; id = section[id].next) {
        program.clear();
        auto entry = valueOf(scalar(id, "an entry of a vector"));
        known = known && entry;
        entries.push_back(entry.value_or(0));
    }
    return known ? program.vector(std::make_shared<Series>(std::move(entries)), expr.span) : program.unknown(expr.span);
}

NodeId Binder::negate(NodeId operand, Span span) {
    if (program[operand].op == Op::Vector)
        return combineVectors(Op::Multiply, operand, program.constant(-1), span);
    return program.unary(Op::Negate, operand, span);
}

NodeId Binder::combineVectors(Op op, NodeId left, NodeId right, Span span) {
    auto seriesOf = [&](NodeId id) {
        return program[id].op == Op::Vector ? program.series[program[id].detail] : nullptr;
    };
    SeriesPtr a = seriesOf(left), b = seriesOf(right);
    auto misuse = [&](const std::string& why) { return fail(Code::VectorMisuse, span, text(span) + " " + why); };
    if (b && op != Op::Add && (a || op != Op::Multiply))
        return misuse(op == Op::Multiply ? "multiplies two vectors; one factor must be a scalar"
                                         : "has a whole vector as divisor or exponent; that must be a scalar");
    if (a && b && a->values.size() != b->values.size())
        return misuse(fmt::format("combines vectors of {} and {}", grouped(a->values.size()),
                                  counted(b->values.size(), "entry")));
    std::optional<double> single = 0;
    if (!a || !b) {
        if (program[a ? right : left].uses != 0)
            return misuse("uses a whole vector inside a sum; give it an index");
        single = valueOf(a ? right : left);
    }
    if (!single)
        return program.unknown(span);
    std::vector<double> entries((a ? a : b)->values.size());
    for (size_t i = 0; i < entries.size(); i++) {
        double x = a ? a->values[i] : *single, y = b ? b->values[i] : *single;
        entries[i] = applyArithmetic(op, x, y);
        if (const char* cause = arithmeticFault(op, x, y, entries[i]))
            return fail(Code::BadArithmetic, span, fmt::format("{} {} at entry {}", text(span), cause, i));
    }
    // Operands are used once, so a long chain holds two vectors at a time.
    for (NodeId used : {left, right})
        if (program[used].op == Op::Vector)
            program.series[program[used].detail].reset();
    return program.vector(std::make_shared<Series>(std::move(entries)), span);
}

} // namespace gboml
