#include "compiler/explain/derive/formula.h"

#include "compiler/sema/bind/lookup.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace gboml {

std::string ParameterList::Entry::path() const {
    return owner->path().append(".").append(parameter->name.text);
}

ParameterList::ParameterList(const Model& model) {
    for (const Instance& instance : model.instances) {
        firsts.push_back(entries.size());
        for (const Parameter& parameter : instance.parameters->entries)
            entries.push_back({&instance, &parameter});
    }
}

ParameterId ParameterList::idOf(const Instance& owner, const Parameter& parameter) const {
    return ParameterId{firsts[owner.id] + static_cast<size_t>(&parameter - owner.parameters->entries.data())};
}

Location editablePlaceOf(const Model& model, const Parameter& parameter) {
    Location definition = model.locate(parameter.definition);
    return definition.source->path.text().starts_with('<') ? model.locate(parameter.declaration) : definition;
}

double Point::valueOf(const Formula& formula) {
    return formula.isFixed() ? formula.value : compute(formula);
}

size_t Point::positionOf(const Formula& formula) {
    double at = formula.operands.empty() ? (formula.uses != 0 ? index[Formula::entrySlot] : 0)
                                         : roundIndex(valueOf(formula.operands[0]));
    return at >= 0 && at <= maxIndex ? static_cast<size_t>(at) : SIZE_MAX;
}

double Point::compute(const Formula& formula) {
    using enum Formula::Kind;
    const std::vector<Formula>& operands = formula.operands;
    auto holds = [&](const Formula& part) { return valueOf(part) != 0; };
    double result = formula.kind == Multiply ? 1 : 0;
    switch (formula.kind) {
    case Constant: return formula.value;
    case Index: return index[formula.target];
    case Parameter: {
        // A fixed part is worked out even where a filter would have guarded it.
        size_t position = positionOf(formula);
        return position < formula.entries.size() ? formula.entries[position] : NAN;
    }
    case Variable: {
        size_t position = positionOf(formula);
        return position < columns.size() - formula.target ? columns[formula.target + position] : NAN;
    }
    case Negate: return -valueOf(operands[0]);
    case Add:
        for (const Formula& part : operands)
            if (!isDirection || part.hasVariable == formula.hasVariable)
                result += part.inverted ? -valueOf(part) : valueOf(part);
        return result;
    case Multiply:
        for (const Formula& part : operands)
            result = part.inverted ? result / valueOf(part) : result * valueOf(part);
        return result;
    case Power: return std::pow(valueOf(operands[0]), valueOf(operands[1]));
    case Mod: return flooredMod(valueOf(operands[0]), valueOf(operands[1]));
    case Sum: forEachTerm(formula, [&] { result += valueOf(operands[Formula::Body]); }); return result;
    case Compare: return compare(formula.relation, valueOf(operands[0]), valueOf(operands[1])) ? 1 : 0;
    case And: return std::ranges::all_of(operands, holds) ? 1 : 0;
    case Or: return std::ranges::any_of(operands, holds) ? 1 : 0;
    case Not: return holds(operands[0]) ? 0 : 1;
    case Vector: return valueOf(operands[static_cast<size_t>(index[Formula::entrySlot])]);
    }
    return NAN;
}

FormulaBuilder::FormulaBuilder(const Compiled& compiled, const ParameterList& parameters, const Instance& instance,
                               const Section& section, Usage usage, std::string_view indexName)
    : compiled(compiled), parameters(parameters), instance(instance), section(section),
      usage(usage), indices{indexName} {}

Formula FormulaBuilder::reference(const Expr& expr) {
    const Reference& written = section.referenceOf(expr);
    if (auto slot = std::ranges::find(indices, written.name.text); !written.qualifier && slot != indices.end()) {
        auto number = static_cast<size_t>(slot - indices.begin());
        return {.kind = Formula::Kind::Index, .uses = 1U << number, .target = number};
    }
    if (!written.qualifier && written.name.text == "T")
        return {.value = static_cast<double>(compiled.model->horizon.value_or(0))};
    Target target = lookUp(instance, usage, written.qualifier.key, written.name.key);
    Formula formula;
    if (target.variable) {
        formula = {.kind = Formula::Kind::Variable,
                   .hasVariable = true,
                   .target = compiled.firstColumn({target.owner, target.variable})};
    } else if (target.parameter) {
        std::span<const double> entries = target.parameter->value.entries();
        formula = {.kind = Formula::Kind::Parameter,
                   .hasParameter = true,
                   .uses = expr.first == noExpr && entries.size() > 1 ? 1U << Formula::entrySlot : 0,
                   .target = parameters.idOf(*target.owner, *target.parameter),
                   .entries = entries};
    } else {
        assert(written.name.text == "inf");
        return {.value = HUGE_VAL};
    }
    if (expr.first != noExpr)
        formula.uses = formula.operands.emplace_back(build(expr.first)).uses;
    return formula;
}

Formula FormulaBuilder::build(ExprId id) {
    using enum Formula::Kind;
    if (id == noExpr)
        return {.value = 1};
    const Expr& expr = section[id];
    auto settled = [](Formula formula) {
        if (formula.isFixed())
            formula.value = Point().compute(formula);
        return formula;
    };
    auto adopt = [](Formula& parent, Formula part, bool counts = true) {
        parent.hasVariable = parent.hasVariable || part.hasVariable;
        parent.hasParameter = parent.hasParameter || (counts && part.hasParameter);
        parent.uses |= part.uses;
        parent.operands.push_back(std::move(part));
    };
    Formula formula{.relation = expr.relation};
    switch (expr.kind) {
    case ExprKind::Number: return {.value = expr.number};
    case ExprKind::Reference: return settled(reference(expr));
    case ExprKind::Sum: {
        const Loop& loop = section.loops[static_cast<size_t>(expr.detail)];
        std::array range{build(loop.first), build(loop.step), build(loop.last)};
        formula = {.kind = Sum, .target = indices.size()};
        indices.push_back(loop.index.text);
        adopt(formula, build(expr.first));
        for (Formula& part : range)
            adopt(formula, std::move(part), false);
        adopt(formula, build(loop.where), false);
        indices.pop_back();
        formula.uses &= ~(1U << formula.target);
        return settled(std::move(formula));
    }
    case ExprKind::Negate: formula.kind = Negate; break;
    case ExprKind::Add: formula.kind = Add; break;
    case ExprKind::Multiply: formula.kind = Multiply; break;
    case ExprKind::Power: formula.kind = Power; break;
    case ExprKind::Mod: formula.kind = Mod; break;
    case ExprKind::Compare: formula.kind = Compare; break;
    case ExprKind::And: formula.kind = And; break;
    case ExprKind::Or: formula.kind = Or; break;
    case ExprKind::Not: formula.kind = Not; break;
    case ExprKind::Vector: formula = {.kind = Vector, .uses = 1U << Formula::entrySlot}; break;
    }
    for (ExprId operand = expr.first; operand != noExpr; operand = section[operand].next) {
        if (formula.kind == Power && formula.operands.size() == 2)
            adopt(formula, settled(std::exchange(formula, {.kind = Power})));
        Formula part = build(operand);
        part.inverted = section[operand].inverted;
        adopt(formula, std::move(part));
    }
    return settled(std::move(formula));
}

} // namespace gboml
