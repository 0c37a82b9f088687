#include "compiler/sema/lint/unit_checker.h"

#include "compiler/sema/bind/lookup.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>
#include <utility>

namespace gboml {

namespace {

using MaybeUnit = std::optional<Unit>;

/// In the comment directly behind a declaration.
MaybeUnit writtenUnit(const Section& section, Span declaration) {
    Token token = Scanner(section.text, declaration.end).next();
    if (token.kind != TokenKind::Comment || token.startsLine)
        return std::nullopt;
    return Unit::inComment(token.text.substr(0, token.text.find("gboml:")));
}

MaybeUnit copyOf(const Unit* unit) {
    return unit ? MaybeUnit(*unit) : std::nullopt;
}

bool isComparable(const MaybeUnit& unit) {
    return unit && !unit->isTime() && !unit->isPercentage();
}

class Inference {
public:
    Inference(const Instance& instance, const Section& section, Usage usage, std::vector<Problem>& problems)
        : instance(instance), section(section), usage(usage), problems(problems) {}

    /// A bare number may be a conversion factor or a quantity, so whatever it multiplies has no known unit.
    MaybeUnit infer(ExprId id) {
        const Expr& expr = section[id];
        switch (expr.kind) {
        case ExprKind::Reference: return lookUpUnit(expr);
        case ExprKind::Negate:
        case ExprKind::Sum: return infer(expr.first);
        case ExprKind::Add: {
            std::vector<ExprId> terms;
            for (ExprId term = expr.first; term != noExpr; term = section[term].next)
                terms.push_back(term);
            return common(terms);
        }
        case ExprKind::Multiply: {
            MaybeUnit product = Unit{"dimensionless"};
            for (ExprId factor = expr.first; factor != noExpr; factor = section[factor].next) {
                MaybeUnit unit = infer(factor);
                bool definite = unit && !unit->isPercentage() && !unit->perUnitUnderstood;
                product = product && definite ? MaybeUnit(product->times(*unit, section[factor].inverted ? -1 : 1))
                                              : std::nullopt;
            }
            // What is left of `hours / years` is no pure number.
            return product && product->factors.empty() ? std::nullopt : product;
        }
        default: return std::nullopt;
        }
    }

    /// The unit of terms that are added or compared. Those that differ from the most frequent one are reported.
    MaybeUnit common(const std::vector<ExprId>& parts) {
        constexpr size_t mostKinds = 8;
        std::vector<std::pair<ExprId, Unit>> terms;
        for (ExprId part : parts)
            gather(part, terms);
        std::ranges::stable_partition(terms, [](const auto& term) { return !term.second.perUnitUnderstood; });
        size_t best = 0;
        ptrdiff_t most = 0;
        for (size_t i = 0; i < std::min(terms.size(), mostKinds); i++)
            if (auto count =
                    std::ranges::count_if(terms, [&](const auto& term) { return term.second.fits(terms[i].second); });
                count > most)
                std::tie(best, most) = std::pair(i, count);
        for (const auto& [id, unit] : terms)
            if (!unit.fits(terms[best].second)) {
                report(section[id].span, unit, section.textOf(section[terms[best].first].span), terms[best].second);
                return std::nullopt;
            }
        return terms.empty() ? std::nullopt : MaybeUnit(terms[best].second);
    }

    void report(Span span, const Unit& unit, std::string_view other, const Unit& expected) {
        std::optional<double> ratio = unit.ratioTo(expected);
        auto phrase = [](const Unit& of) { return of.factors.empty() ? "has no dimension" : "is in " + of.text; };
        problems.push_back(
            {Code::UnitMismatch,
             {&section, span},
             fmt::format("{} {}, but {} {}{}", quote(section.textOf(span)), phrase(unit), quote(other),
                         phrase(expected),
                         ratio ? "; they differ by a factor of " + shortNumber(std::max(*ratio, 1 / *ratio), 4) : "")});
    }

    MaybeUnit lookUpUnit(const Expr& expr) const {
        const Reference& reference = section.referenceOf(expr);
        auto hides = [&](const Loop& loop) {
            return loop.index.key == reference.name.key && loop.scope.touches(expr.span.begin);
        };
        if (!reference.qualifier && std::ranges::any_of(section.loops, hides))
            return std::nullopt;
        Target target =
            lookUp(instance, reference.isLink ? Usage::Link : usage, reference.qualifier.key, reference.name.key);
        return copyOf(target.variable    ? unitOf(*target.owner, *target.variable)
                      : target.parameter ? unitOf(*target.owner, *target.parameter)
                                         : nullptr);
    }

private:
    void gather(ExprId id, std::vector<std::pair<ExprId, Unit>>& terms) {
        if (section[id].kind == ExprKind::Add) {
            for (ExprId term = section[id].first; term != noExpr; term = section[term].next)
                gather(term, terms);
        } else if (MaybeUnit unit = infer(id); unit && isComparable(unit)) {
            terms.emplace_back(id, std::move(*unit));
        }
    }

    const Instance& instance;
    const Section& section;
    Usage usage;
    std::vector<Problem>& problems;
};

/// A comment wins over what follows from the expression. If the two disagree neither counts, so that uses stay quiet.
void addUnit(UnitTable& table, Inference& inference, const Section& section, const Name& name, const MaybeUnit& written,
             ExprId value) {
    MaybeUnit inferred = value == noExpr ? std::nullopt : inference.infer(value);
    bool disagree = written && inferred && isComparable(written) && isComparable(inferred) && !inferred->fits(*written);
    if (disagree)
        inference.report(section[value].span, *inferred, name.text, *written);
    const MaybeUnit& unit = table.entries.emplace_back(disagree ? std::nullopt : written ? written : inferred);
    table.key = mix(table.key, name.key, unit ? hashBytes(unit->text) : 0);
}

void findParameterUnits(const Instance& instance, UnitTable& table, std::vector<Problem>& problems) {
    table.entries.reserve(instance.parameters->entries.size());
    for (const Parameter& parameter : instance.parameters->entries) {
        const Section& section = *parameter.definition.section;
        MaybeUnit written = writtenUnit(section, parameter.definition.span);
        if (const Section* home = parameter.declaration.section; !written && home != &section)
            for (const ParameterSyntax& declared : home->parameters)
                if (declared.name.span == parameter.declaration.span)
                    written = writtenUnit(*home, declared.span);
        if (written)
            written->perUnitUnderstood = !written->money().factors.empty() && written->fits(written->money());
        Inference inference(instance, section, Usage::Definition, problems);
        addUnit(table, inference, section, parameter.name, written, parameter.syntax->value);
    }
}

void findVariableUnits(const Instance& node, UnitTable& table, std::vector<Problem>& problems) {
    for (const Variable& variable : node.variables->entries) {
        const Section& section = *variable.declaration.section;
        Inference inference(node, section, Usage::Definition, problems);
        addUnit(table, inference, section, variable.name, writtenUnit(section, variable.syntax->span),
                variable.syntax->link);
    }
}

void checkStatements(const Instance& instance, const StatementList& list, std::vector<Problem>& problems) {
    for (const Statement& statement : list.entries) {
        std::vector sides{statement.syntax->left, statement.syntax->right};
        std::erase(sides, noExpr);
        Inference(instance, *statement.section, Usage::Statement, problems).common(sides);
    }
}

// Units do not depend on values, so these keys outlast a change of a global that everything follows from.

Key keyOfText(const ParameterTable& parameters) {
    Key key = mix(parameters.usesKey, parameters.entries.size());
    for (const Parameter& parameter : parameters.entries)
        key = mix(key, parameter.name.key, parameter.definition.section->serial, parameter.definition.span.begin,
                  parameter.declaration.section->serial);
    return key;
}

Key keyOfText(const StatementList& list) {
    Key key = mix(list.usesKey, list.entries.size());
    for (const Statement& statement : list.entries)
        key = mix(key, statement.section->serial, statement.syntax->span.begin);
    return key;
}

} // namespace

void UnitChecker::run(Model& model, std::vector<std::pair<const Instance*, Problem>>& problems) {
    if (remembered.size() > 2 * model.instances.size())
        remembered.clear();
    found = &problems;
    check(model.instances.front(), 0);
}

void UnitChecker::check(Instance& instance, Key outer) {
    Parts& parts = remembered[instance.pathKey];
    auto refresh = [&](Part& part, Key key, auto compute) {
        if (std::exchange(part.key, key) != key) {
            part.problems.clear();
            compute(part);
        }
        for (const Problem& problem : part.problems)
            found->emplace_back(&instance, problem);
    };
    // The table is in place while it is filled, so that a parameter sees the units of those before it.
    auto fill = [&](std::shared_ptr<const UnitTable>& slot, auto find) {
        return [&instance, &slot, find](Part& part) {
            auto table = std::make_shared<UnitTable>();
            slot = part.units = table;
            find(instance, *table, part.problems);
        };
    };
    refresh(parts.parameters, mix(keyOfText(*instance.parameters), outer),
            fill(instance.parameterUnits, findParameterUnits));
    instance.parameterUnits = parts.parameters.units;
    Key scope = mix(outer, instance.parameterUnits->key), nodes = 0;
    for (Instance* child : instance.children)
        if (child->isNode()) {
            check(*child, scope);
            nodes = mix(nodes, child->name.key, child->variableUnits->key);
        }
    for (Instance* child : instance.children)
        if (!child->isNode())
            check(*child, mix(scope, nodes));
    refresh(parts.variables, mix(instance.variables->serial, nodes), fill(instance.variableUnits, findVariableUnits));
    instance.variableUnits = parts.variables.units;
    for (auto [part, list] :
         {std::pair{&parts.constraints, instance.constraints.get()}, {&parts.objectives, instance.objectives.get()}})
        refresh(*part, mix(keyOfText(*list), scope, instance.variableUnits->key),
                [&, statements = list](Part& fresh) { checkStatements(instance, *statements, fresh.problems); });
}

} // namespace gboml
