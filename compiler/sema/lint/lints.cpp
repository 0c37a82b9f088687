#include "compiler/sema/lint/lints.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

/// A row of constant coefficients on at most one variable: `coefficient * x + constant`.
struct SimpleRow {
    const Node* variable = nullptr;
    double coefficient = 0;
    double constant = 0;
};

std::optional<SimpleRow> simplify(const Statement& statement) {
    const Program& program = statement.program;
    SimpleRow row;
    for (const Term& term : statement.form.terms) {
        if (!program.isConstant(term.coefficient))
            return std::nullopt;
        double value = program[term.coefficient].value;
        if (term.variable == noNode) {
            row.constant += value;
        } else if (value != 0) {
            if (row.variable && row.variable->key != program[term.variable].key)
                return std::nullopt;
            row.variable = &program[term.variable];
            row.coefficient += value;
        }
    }
    return statement.form.sums.empty() ? std::optional(row) : std::nullopt;
}

/// Bounds on some entries of one variable.
struct Bound {
    const Statement* statement;
    std::optional<int64_t> entry; ///< One entry, or else those of the statement's rows.
    double lower;
    double upper;

    bool covers(int64_t wanted) const { return entry ? *entry == wanted : statement->rows().contains(wanted); }
    int64_t firstEntry() const { return entry.value_or(statement->rows().first()); }
};

bool exceeds(double lower, double upper) {
    return lower - upper > 1e-6 * (1 + std::min(std::abs(lower), std::abs(upper)));
}

class BoundChecker {
public:
    BoundChecker(const Instance& instance, SectionAnalysis& analysis) : instance(instance), analysis(analysis) {}

    void check(const Statement& statement, const SimpleRow& row) {
        Relation relation = statement.syntax->relation;
        if (row.coefficient == 0) {
            if ((relation != Relation::AtLeast && exceeds(row.constant, 0)) ||
                (relation != Relation::AtMost && exceeds(0, row.constant)))
                never(statement, "its variables cancel out or have the factor 0, and the rest is false");
            return;
        }
        auto index = row.variable->a == noNode ? AffineIndex{} : affineIndex(statement.program, row.variable->a, 0);
        if (!index || (index->scale != 0 && (index->scale != 1 || index->shift != 0)))
            return;
        double limit = -row.constant / row.coefficient + 0.0;
        bool fromAbove = (relation == Relation::AtMost) == (row.coefficient > 0);
        Bound bound{&statement, index->scale == 0 ? std::optional(index->shift) : std::nullopt,
                    relation == Relation::Equal || !fromAbove ? limit : -HUGE_VAL,
                    relation == Relation::Equal || fromAbove ? limit : HUGE_VAL};
        const VariableUse& use = statement.program.variables[row.variable->detail];
        const Variable& variable = *variableOf(instance, use).variable;
        std::string_view name = variable.name.text;
        if (use.node == 0 && variable.syntax->kind == VariableKind::Binary &&
            (exceeds(bound.lower, 1) || exceeds(0, bound.upper))) {
            never(statement, quote(name) + " is binary, and so lies between 0 and 1");
            return;
        }
        constexpr size_t mostCompared = 200;
        std::vector<Bound>& earlier = bounds[mix(use.node, use.name)];
        for (const Bound& other : earlier) {
            double lower = std::max(bound.lower, other.lower), upper = std::min(bound.upper, other.upper);
            if (exceeds(lower, upper) && (other.covers(bound.firstEntry()) || bound.covers(other.firstEntry()))) {
                never(statement, fmt::format("{} would be at least {} and at most {}", quote(name), shortNumber(lower),
                                             shortNumber(upper)))
                    .note = {other.statement->place(), "the other bound is here"};
                return;
            }
        }
        if (earlier.size() < mostCompared)
            earlier.push_back(bound);
    }

private:
    Problem& never(const Statement& statement, const std::string& why) {
        return report(analysis, Code::NeverHolds, statement.place(), "this constraint can never hold: " + why);
    }

    const Instance& instance;
    SectionAnalysis& analysis;
    std::unordered_map<Key, std::vector<Bound>> bounds;
};

/// Equal for constraints that are written alike, whichever side is which.
Key writtenKey(const Section& section, const StatementSyntax& syntax) {
    Key left = section[syntax.left].key, right = section[syntax.right].key;
    if (syntax.relation == Relation::AtLeast || (syntax.relation == Relation::Equal && left > right))
        std::swap(left, right);
    return mix(left, right, syntax.relation == Relation::Equal, syntax.loop.key);
}

void lintVariable(const Instance& node, const Variable& variable, const Mentions& mentions, SectionAnalysis& analysis) {
    uint8_t seen = mentions.of(node, variable.name.key, true);
    std::string_view name = variable.name.text;
    // Its other names may be constrained, so a linked variable is left alone.
    bool linked = variable.isAlias() || (seen & Mentions::InLink);
    if (seen == 0 && !linked)
        report(analysis, Code::UnusedVariable, variable.declaration, "variable " + quote(name) + " is never used");
    else if (seen == Mentions::InObjective && !linked && variable.syntax->kind != VariableKind::Binary)
        report(analysis, Code::UnconstrainedVariable, variable.declaration,
               "variable " + quote(name) +
                   " is in the objective but in no constraint; without a bound it can take any value");
    else if (variable.external && !(seen & (Mentions::InHyperedge | Mentions::InLink)))
        report(analysis, Code::UnconnectedVariable, variable.declaration,
               "no hyperedge or link uses the external variable " + quote(name));
}

} // namespace

Mentions::Mentions(const Model& model) {
    for (const Instance& instance : model.instances) {
        auto mark = [&](const SectionAnalysis& analysis, uint8_t where) {
            for (const Read& read : analysis.reads)
                marks[mix(read.ownerPath, read.name, read.isVariable)] |=
                    read.usage == Usage::Link ? uint8_t{InLink} : where;
        };
        mark(*instance.parameters, InDefinition);
        mark(*instance.variables, InDefinition);
        mark(*instance.constraints, instance.isNode() ? InConstraint : InHyperedge);
        mark(*instance.objectives, InObjective);
    }
}

uint8_t Mentions::of(const Instance& owner, Key name, bool isVariable) const {
    auto found = marks.find(mix(owner.pathKey, name, isVariable));
    return found == marks.end() ? 0 : found->second;
}

void lintDeclarations(const Instance& instance, const Mentions& mentions, SectionAnalysis& analysis) {
    // A replaced definition is never evaluated, so what only it reads would look unused.
    const auto& parameters = instance.parameters->entries;
    if (std::ranges::all_of(parameters,
                            [](const Parameter& p) { return p.definition.section == p.declaration.section; }))
        for (const Parameter& parameter : parameters)
            if (!mentions.of(instance, parameter.name.key, false))
                report(analysis, Code::UnusedParameter, parameter.declaration,
                       fmt::format("{} {} is never used", instance.isRoot() ? "global" : "parameter",
                                   quote(parameter.name.text)));
    for (const Variable& variable : instance.variables->entries)
        lintVariable(instance, variable, mentions, analysis);
}

void lintConstraints(const Instance& instance, SectionAnalysis& analysis) {
    BoundChecker bounds(instance, analysis);
    std::unordered_map<Key, const Statement*> seen(instance.constraints->entries.size());
    for (const Statement& statement : instance.constraints->entries) {
        if (!statement.known)
            continue;
        auto [first, added] = seen.try_emplace(writtenKey(*statement.section, *statement.syntax), &statement);
        if (!added)
            report(analysis, Code::RepeatedConstraint, statement.place(), "this constraint repeats an earlier one")
                .note = {first->second->place(), "the first one is here"};
        else if (auto row = simplify(statement); row && !statement.rows().empty())
            bounds.check(statement, *row);
    }
}

} // namespace gboml
