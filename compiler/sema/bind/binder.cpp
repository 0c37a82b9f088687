#include "compiler/sema/bind/binder.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

Binder::Binder(Context& context, const Instance& instance, SectionAnalysis& analysis, const Section& section,
               Usage usage, Program& program)
    : context(context), instance(instance), analysis(analysis), section(section), usage(usage), program(program) {}

std::string Binder::text(Span span) const {
    return quote(section.textOf(span));
}

NodeId Binder::fail(Code code, Span span, std::string message) {
    report(analysis, code, {&section, span}, std::move(message));
    return program.unknown(span);
}

NodeId Binder::scalar(ExprId id, std::string_view role) {
    NodeId node = bind(id);
    if (program[node].op != Op::Vector)
        return node;
    return fail(Code::VectorMisuse, section[id].span,
                fmt::format("{} is a whole vector, which cannot be {}", text(section[id].span), role));
}

NodeId Binder::parametric(ExprId id, std::string_view role) {
    return refuseVariable(scalar(id, role), role);
}

std::string Binder::variableIn(NodeId id) const {
    Span outer = program[id].span;
    for (const Node& node : program.nodes)
        if (node.hasVariable && (node.op == Op::Variable || node.op == Op::Unknown) && node.span.begin >= outer.begin &&
            node.span.end <= outer.end) {
            std::string_view written = section.textOf(node.span);
            return quote(written.substr(0, written.find('[')));
        }
    return text(outer);
}

NodeId Binder::refuseVariable(NodeId id, std::string_view role) {
    if (!program[id].hasVariable)
        return id;
    return fail(Code::NonlinearUse, program[id].span,
                fmt::format("variable {} cannot be in {}; the model must stay linear", variableIn(id), role));
}

NodeId Binder::bind(ExprId id) {
    const Expr& expr = section[id];
    switch (expr.kind) {
    case ExprKind::Number: return program.constant(expr.number, expr.span);
    case ExprKind::Reference: return reference(expr);
    case ExprKind::Negate: return negate(bind(expr.first), expr.span);
    case ExprKind::Not: return program.unary(Op::Not, bind(expr.first), expr.span);
    case ExprKind::Sum: return sum(expr);
    case ExprKind::Vector: return vectorLiteral(expr);
    case ExprKind::Compare: {
        NodeId left = parametric(expr.first, "a condition");
        NodeId right = parametric(section[expr.first].next, "a condition");
        return program.binary(Op::Compare, left, right, expr.span, expr.relation);
    }
    default: return chain(expr);
    }
}

NodeId Binder::chain(const Expr& expr) {
    std::vector<NodeId> parts;
    parts.reserve(4);
    bool hasVector = false;
    for (ExprId id = expr.first; id != noExpr; id = section[id].next) {
        NodeId part = bind(id);
        hasVector = hasVector || program[part].op == Op::Vector;
        parts.push_back(expr.kind == ExprKind::Add && section[id].inverted ? negate(part, section[id].span) : part);
    }
    if (expr.kind == ExprKind::And || expr.kind == ExprKind::Or)
        return program.list(expr.kind == ExprKind::And ? Op::And : Op::Or, parts, expr.span);
    if (expr.kind == ExprKind::Add && !hasVector)
        return program.list(Op::Add, parts, expr.span);
    NodeId result = parts[0];
    size_t position = 1;
    for (ExprId id = section[expr.first].next; id != noExpr; id = section[id].next) {
        Op op = expr.kind == ExprKind::Add     ? Op::Add
                : expr.kind == ExprKind::Power ? Op::Power
                : expr.kind == ExprKind::Mod   ? Op::Mod
                : section[id].inverted         ? Op::Divide
                                               : Op::Multiply;
        // A part of the chain ends with its operand and the brackets that close on it.
        Span span = expr.span;
        if (section[id].next != noExpr) {
            span.end = section[id].span.end;
            Scanner scanner(section.text, span.end);
            for (Token token = scanner.next(); token.text == ")"; token = scanner.next())
                span.end = token.span.end;
        }
        result = combine(op, result, parts[position++], span);
    }
    return result;
}

NodeId Binder::combine(Op op, NodeId left, NodeId right, Span span) {
    if (program[left].op == Op::Vector || program[right].op == Op::Vector)
        return combineVectors(op, left, right, span);
    if (op == Op::Add)
        return program.list(op, {left, right}, span);
    if (op == Op::Multiply && program[left].hasVariable && program[right].hasVariable)
        return fail(Code::ProductOfVariables, span,
                    fmt::format("product of variables {} and {}; the model must stay linear", variableIn(left),
                                variableIn(right)));
    if (op == Op::Power || op == Op::Mod) {
        std::string_view role = op == Op::Power ? "a power" : "`mod`";
        if (program[left].hasVariable || program[right].hasVariable)
            return refuseVariable(program[left].hasVariable ? left : right, role);
    }
    return program.binary(op, left, op == Op::Divide ? refuseVariable(right, "a divisor") : right, span);
}

NodeId Binder::reference(const Expr& expr) {
    const Reference& written = section.referenceOf(expr);
    if (!written.qualifier)
        if (auto node = builtIn(expr, written.name))
            return *node;
    Target target = inHorizon ? Target{} : readName(analysis, instance, usage, written.qualifier.key, written.name.key);
    if (target.parameter)
        return parameterUse(expr, target.parameter->value);
    if (target.variable)
        return variableUse(expr, target);
    if (meansInfinity(written))
        return parameterUse(expr, {Value::Scalar, HUGE_VAL});
    analysis.reusable = analysis.sound = false;
    mayHaveVariable = true;
    if (inHorizon)
        fail(Code::OutOfReach, expr.span,
             text(expr.span) + " cannot be used here; the horizon is made of numbers alone");
    else if (!target.excused)
        analysis.problems.push_back(explainUnknown(instance, usage, section, written));
    if (expr.first != noExpr)
        parametric(expr.first, "an index");
    return program.unknown(expr.span);
}

/// For a name that was not found. One that the model declares out of reach keeps its error.
bool Binder::meansInfinity(const Reference& written) {
    if (written.qualifier || written.name.text != "inf" || inHorizon)
        return false;
    const Section* own = instance.block ? instance.block->parameters : instance.head;
    auto isNamed = [&](const ParameterSyntax& parameter) { return parameter.name.key == written.name.key; };
    return !(own && std::ranges::any_of(own->parameters, isNamed)) &&
           !readName(analysis, instance, usage, globalKey(), written.name.key).found();
}

std::optional<NodeId> Binder::builtIn(const Expr& expr, const Name& name) {
    auto slot = std::ranges::find(indices, name.key);
    bool isHorizon = name.text == "T" && !inHorizon;
    if (slot == indices.end() && isHorizon)
        return parameterUse(expr,
                            context.horizon ? Value{Value::Scalar, static_cast<double>(*context.horizon)} : Value{});
    if (slot == indices.end()) {
        if (name.text != "t" || inHorizon || (instance.isRoot() && instance.parameters->find(name.key)))
            return std::nullopt;
        if (usage != Usage::Statement || explicitRange)
            return fail(Code::OutOfReach, name.span,
                        explicitRange ? "`t` is unknown here: a statement with `for` runs over its own index alone"
                                      : "`t` is unknown here: definitions and sizes do not run over time");
        usesTime = true;
        slot = indices.begin();
    }
    if (expr.first != noExpr)
        return fail(Code::IndexedScalar, expr.span, quote(name.text) + " is an index, not a vector");
    return program.index(static_cast<int32_t>(slot - indices.begin()), expr.span);
}

bool Binder::checkShape(const Expr& expr, bool isVector, int64_t length) {
    if (isVector == (expr.first != noExpr))
        return true;
    Span name{expr.span.begin, section.referenceOf(expr).name.span.end};
    if (!isVector) {
        report(analysis, Code::IndexedScalar, {&section, expr.span}, text(name) + " is a scalar, and takes no index")
            .fixes.push_back({"Remove the index", {name.end, expr.span.end}, ""});
        return false;
    }
    // The innermost index in scope is the likeliest one.
    std::string_view index = "t";
    for (const StatementSyntax& statement : section.statements)
        if (statement.loop.index && statement.span.touches(name.begin))
            index = statement.loop.index.text;
    for (const Loop& loop : section.loops)
        if (indices.size() > 1 && loop.index.key == indices.back())
            index = loop.index.text;
    report(analysis, Code::MissingIndex, {&section, expr.span},
           fmt::format("{} is a vector{}, and needs an index such as `[{}]`", text(name),
                       length > 0 ? " of " + counted(length, "entry") : "", index))
        .fixes.push_back({fmt::format("Add `[{}]`", index), {name.end, name.end}, fmt::format("[{}]", index)});
    return false;
}

NodeId Binder::parameterUse(const Expr& expr, const Value& value) {
    NodeId position = expr.first == noExpr ? noNode : parametric(expr.first, "an index");
    auto length = static_cast<int64_t>(value.entries().size());
    if (value.kind == Value::Unknown ||
        (usage == Usage::Statement && !checkShape(expr, value.kind == Value::Vector, length)))
        return program.unknown(expr.span);
    if (position == noNode)
        return length == 1 ? program.constant(value.entries()[0], expr.span) : program.vector(value.series, expr.span);
    if (program[position].hasUnknown)
        return program.unknown(expr.span);
    return program.load(value.series ? value.series : std::make_shared<Series>(std::vector{value.scalar}), position,
                        expr.span);
}

NodeId Binder::variableUse(const Expr& expr, const Target& target) {
    const Variable& variable = *target.variable;
    mayHaveVariable = true;
    bool foreign = target.owner != &instance;
    if (foreign && !variable.external) {
        analysis.reusable = false;
        report(analysis, Code::OutOfReach, {&section, {expr.span.begin, section.referenceOf(expr).name.span.end}},
               fmt::format("{} is internal to {}; a hyperedge can use only external variables",
                           quote(variable.name.text), quote(target.owner->name.text)))
            .note = {variable.declaration, "it is declared here"};
    }
    NodeId position = expr.first == noExpr ? noNode : parametric(expr.first, "an index");
    if (!checkShape(expr, variable.isVector(), variable.size) || variable.size == 0 ||
        (position != noNode && program[position].hasUnknown))
        return program.unknown(expr.span, true);
    return program.variable({foreign ? target.owner->name.key : 0, variable.name.key, variable.size}, position,
                            expr.span);
}

void Binder::checkIndexName(const Loop& loop, bool ofSum) {
    const Name& name = loop.index;
    Place place{&section, name.span};
    if (name.text == "T") {
        checkNotTime(analysis, section, name);
    } else if (std::ranges::count(indices, name.key) > 0) {
        report(analysis, Code::DuplicateName, place,
               quote(name.text) + " is already the index of an enclosing `for` or `sum`");
    } else if (Target hidden = inHorizon ? Target{} : readName(analysis, instance, usage, 0, name.key);
               hidden.found()) {
        std::string_view what = hidden.variable ? "variable" : "parameter";
        report(analysis, ofSum ? Code::HiddenName : Code::DuplicateName, place,
               ofSum ? fmt::format("the index {} hides the {} of that name", quote(name.text), what)
                     : fmt::format("the index {} is already a {} of this block", quote(name.text), what));
    }
}

NodeId Binder::rangePart(ExprId id, bool isStep) {
    if (id == noExpr)
        return program.constant(1);
    NodeId node = parametric(id, "a range");
    if (!program.isConstant(node))
        return node;
    double exact = program[node].value, rounded = std::rint(exact);
    Span span = section[id].span;
    if (!(std::abs(rounded) <= maxIndex))
        return fail(Code::BadRange, span,
                    fmt::format("{} is {}, but a range stays within ±1e15", text(span), shortNumber(exact)));
    if (isStep && rounded < 1)
        return fail(Code::BadRange, span, fmt::format("the step is {}, but must be at least 1", shortNumber(exact)));
    if (!isWhole(exact))
        reportFinding({Finding::RoundedRange, program[node].key, exact}, "");
    return program.constant(rounded, span);
}

BoundLoop Binder::range(const Loop& loop, int32_t slot) {
    BoundLoop bound{slot, rangePart(loop.first, false), rangePart(loop.step, true), rangePart(loop.last, false), noNode,
                    &loop};
    if (double first = program[bound.first].value, last = program[bound.last].value;
        program.isConstant(bound.first) && program.isConstant(bound.last) && last < first)
        report(analysis, Code::EmptyRange, {&section, loop.range},
               fmt::format("this range is empty: it runs from {} to {}", shortNumber(first), shortNumber(last)));
    return bound;
}

std::optional<BoundLoop> Binder::openStatement(const Loop& loop) {
    if (!loop.index)
        return std::nullopt;
    explicitRange = true;
    BoundLoop bound = range(loop, 0);
    checkIndexName(loop, false);
    indices[0] = loop.index.key;
    return bound;
}

NodeId Binder::sum(const Expr& expr) {
    const Loop& loop = section.loops[static_cast<size_t>(expr.detail)];
    if (indices.size() > maxSumDepth) {
        mayHaveVariable = true;
        return fail(Code::NestedTooDeeply, loop.index.span,
                    fmt::format("sums nest deeper than the limit of {}", maxSumDepth));
    }
    BoundLoop bound = range(loop, static_cast<int32_t>(indices.size()));
    checkIndexName(loop, true);
    indices.push_back(loop.index.key);
    bound.where = loop.where == noExpr ? noNode : bind(loop.where);
    NodeId body = scalar(expr.first, "the term of a sum");
    indices.pop_back();
    for (NodeId part : {bound.first, bound.step, bound.last, bound.where})
        if (part != noNode && program[part].hasUnknown)
            return program.unknown(expr.span, program[body].hasVariable);
    NodeId id = program.sum(bound, body, expr.span);
    if (program[id].uses != 0 || program[id].hasVariable || program[id].hasUnknown)
        return id;
    // A sum that is the same for every row is added up once. One that goes wrong stays, for a filter may guard it.
    auto total = context.measure(program[id].key, analysis, {&section, expr.span}, [&](Budget& budget) {
        Evaluator evaluator(program, budget);
        IndexAnalysis result{.value = evaluator.value(id)};
        result.complete = budget.holds();
        result.findings = evaluator.notes;
        for (const auto& found : {evaluator.overrun, evaluator.fault})
            if (found)
                result.findings.push_back(*found);
        return result;
    });
    if (!total->complete)
        return program.unknown(expr.span);
    return total->findings.empty() ? program.constant(total->value, expr.span) : id;
}

} // namespace gboml
