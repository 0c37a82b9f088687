#include "compiler/explain/derive/derivatives.h"

#include "compiler/sema/bind/lookup.h"

#include <algorithm>
#include <utility>

namespace gboml {

namespace {

template <class Visit>
void visitParameters(const Formula& formula, const Visit& visit) {
    if (formula.kind == Formula::Kind::Parameter)
        visit(formula.target);
    for (const Formula& part : formula.operands)
        visitParameters(part, visit);
}

/// Hands weights down a formula to the entries of the parameters that it reads.
class BackwardPass : public Point {
public:
    explicit BackwardPass(size_t parameters) : slopes(parameters) {}

    void push(const Formula& formula, Slope weight) {
        if (!formula.hasParameter || weight.size == 0)
            return;
        // What is the same in every row, such as the mean of a series, is walked once for all of them.
        if (formula.isFixed() && !formula.operands.empty() && !flushing) {
            auto [known, added] = places.try_emplace(&formula, waiting.size());
            if (added)
                waiting.emplace_back(&formula, Slope{});
            waiting[known->second].second += weight;
        } else {
            descend(formula, weight);
        }
    }

    void flush() {
        flushing = true;
        for (const auto& [formula, weight] : std::exchange(waiting, {}))
            descend(*formula, weight);
        places.clear();
        flushing = false;
    }

    std::vector<std::vector<Slope>> slopes; ///< Per parameter and entry; empty for one that nothing reached.

private:
    void descend(const Formula& formula, Slope weight) {
        using enum Formula::Kind;
        const std::vector<Formula>& operands = formula.operands;
        switch (formula.kind) {
        case Parameter:
            if (size_t position = positionOf(formula); position < formula.entries.size()) {
                slopes[formula.target].resize(formula.entries.size());
                slopes[formula.target][position] += weight;
            }
            return;
        case Negate: return push(operands[0], weight * -1);
        case Add:
            for (const Formula& part : operands)
                if (!isDirection || part.hasVariable == formula.hasVariable)
                    push(part, weight * (part.inverted ? -1 : 1));
            return;
        case Multiply: return product(operands, weight);
        case Power: {
            double base = valueOf(operands[0]), exponent = valueOf(operands[1]);
            push(operands[0], weight * (exponent == 0 ? 0 : exponent * std::pow(base, exponent - 1)));
            return push(operands[1], weight * (base == 0 ? 0 : std::pow(base, exponent) * std::log(base)));
        }
        case Mod: {
            double turns = valueOf(operands[0]) / valueOf(operands[1]);
            bool jumps = turns == std::floor(turns);
            push(operands[0], weight * (jumps ? NAN : 1));
            return push(operands[1], weight * (jumps && turns != 0 ? NAN : -std::floor(turns)));
        }
        case Sum: return forEachTerm(formula, [&] { push(operands[Formula::Body], weight); });
        case Vector: return push(operands[static_cast<size_t>(index[Formula::entrySlot])], weight);
        default: return;
        }
    }

    void product(const std::vector<Formula>& factors, Slope weight) {
        for (const Formula& own : factors) {
            if (!own.hasParameter)
                continue;
            double rest = own.inverted ? -1 / std::pow(valueOf(own), 2) : 1;
            for (const Formula& other : factors)
                if (&other != &own)
                    rest = other.inverted ? rest / valueOf(other) : rest * valueOf(other);
            push(own, weight * rest);
        }
    }

    std::vector<std::pair<const Formula*, Slope>> waiting;
    std::unordered_map<const Formula*, size_t> places; ///< In `waiting`, whose order keeps the rounding repeatable.
    bool flushing = false;
};

Formula differenceOf(Formula left, Formula right) {
    right.inverted = true;
    Formula both{.kind = Formula::Kind::Add,
                 .hasVariable = true,
                 .hasParameter = left.hasParameter || right.hasParameter,
                 .uses = left.uses | right.uses};
    both.operands.push_back(std::move(left));
    both.operands.push_back(std::move(right));
    return both;
}

} // namespace

Derivatives::Derivatives(const Compiled& compiled) : compiled(compiled), list(*compiled.model), roles(list.size()) {
    auto builderFor = [&](const Instance& instance, const Statement& statement) {
        FormulaBuilder builder(compiled, list, instance, *statement.section, Usage::Statement, statement.indexName());
        const Loop& loop = statement.syntax->loop;
        for (ExprId part : {loop.first, loop.step, loop.last, loop.where})
            mark(builder.build(part), {.shape = true});
        return builder;
    };
    for (const RowBlock& block : compiled.rowBlocks) {
        FormulaBuilder builder = builderFor(*block.instance, *block.statement);
        const StatementSyntax& syntax = *block.statement->syntax;
        constraints.push_back(differenceOf(builder.build(syntax.left), builder.build(syntax.right)));
        mark(constraints.back(), {.limit = true});
    }
    for (const Instance& instance : compiled.model->instances) {
        for (const Statement& objective : instance.objectives->entries) {
            objectives.push_back({&objective, builderFor(instance, objective).build(objective.syntax->left)});
            mark(objectives.back().formula, {.cost = true});
        }
        for (const Variable& variable : instance.variables->entries)
            mark(FormulaBuilder(compiled, list, instance, *variable.declaration.section, Usage::Definition)
                     .build(variable.syntax->size),
                 {.shape = true});
    }
    for (size_t id = 0; id < list.size(); ++id) {
        const Parameter& parameter = *list[id].parameter;
        definitions.push_back(
            FormulaBuilder(compiled, list, *list[id].owner, *parameter.definition.section, Usage::Definition)
                .build(parameter.syntax->value));
    }
    for (size_t id = list.size(); id-- > 0;)
        if (roles[id].any())
            mark(definitions[id], roles[id]);
}

void Derivatives::mark(const Formula& formula, Roles role) {
    using enum Formula::Kind;
    if (formula.kind == Parameter) {
        Roles& own = roles[formula.target];
        own = {own.shape || role.shape, own.coefficient || role.coefficient, own.limit || role.limit,
               own.cost || role.cost};
    }
    for (const Formula& part : formula.operands) {
        bool shapes = formula.kind == Parameter || formula.kind == Variable ||
                      (formula.kind == Sum && &part != &formula.operands[Formula::Body]);
        bool scales = formula.kind == Multiply && formula.hasVariable && !part.hasVariable && role.limit;
        // In `a * (x - 1)`, `a` is in the constant too, but what counts is that it is not only there.
        mark(part, shapes ? Roles{.shape = true} : scales ? Roles{.coefficient = true} : role);
    }
}

bool Derivatives::isDerived(size_t parameter) const {
    bool derived = false;
    visitParameters(definitions[parameter],
                    [&](size_t read) { derived = derived || list[read].parameter->value.kind == Value::Scalar; });
    return derived;
}

std::vector<char> Derivatives::readBy(const RowBlock& block) const {
    std::vector<char> read(list.size());
    auto note = [&](size_t parameter) { read[parameter] = 1; };
    visitParameters(constraints[static_cast<size_t>(&block - compiled.rowBlocks.data())], note);
    for (size_t id = list.size(); id-- > 0;)
        if (read[id])
            visitParameters(definitions[id], note);
    return read;
}

std::vector<Slope> Derivatives::of(const Lagrangian& function, const std::stop_token& stop) const {
    BackwardPass pass(list.size());
    pass.columns = function.values;
    pass.isDirection = function.isDirection;
    auto pushRow = [&](const Formula& formula, int64_t index, double weight) {
        pass.index[0] = static_cast<double>(index);
        pass.push(formula, {weight, std::abs(weight)});
    };
    for (size_t number = 0; number < constraints.size() && !function.duals.empty(); ++number) {
        const RowBlock& block = compiled.rowBlocks[number];
        for (size_t k = 0; k < block.count && constraints[number].hasParameter; ++k)
            pushRow(constraints[number], block.indices[static_cast<int64_t>(k)], -function.duals[block.row(k)]);
        if (stop.stop_requested())
            throw Interrupted();
    }
    for (const auto& [statement, formula] : objectives)
        for (const Run& run : statement->rows().runs())
            for (int64_t k = 0; k < run.count && (formula.hasVariable || !function.isDirection); ++k)
                pushRow(formula, run.at(k), statement->syntax->maximise ? -function.costWeight : function.costWeight);
    pass.flush();

    std::vector<Slope> totals(list.size());
    for (size_t id = list.size(); id-- > 0;) {
        const Value& value = list[id].parameter->value;
        std::vector<Slope> slopes = std::move(pass.slopes[id]);
        for (size_t entry = 0; entry < slopes.size(); ++entry) {
            if (slopes[entry].size == 0)
                continue;
            totals[id] += slopes[entry] * (value.kind == Value::Vector ? value.entries()[entry] : 1);
            pass.index[Formula::entrySlot] = static_cast<double>(entry);
            pass.push(definitions[id], slopes[entry]);
        }
        pass.flush();
    }
    return totals;
}

} // namespace gboml
