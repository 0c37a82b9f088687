#include "compiler/sema/lint/lints.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>
#include <utility>

namespace gboml {

namespace {

/// The signs that a coefficient may have.
struct Signs {
    bool positive = true, negative = true, zero = true;
};

Signs signsOf(const Program& program, NodeId id) {
    const Node& node = program[id];
    switch (node.op) {
    case Op::Constant: return {node.value > 0, node.value < 0, node.value == 0};
    case Op::Load: {
        const Series& series = program.seriesOf(node);
        return {series.greatest > 0, series.least < 0, series.least <= 0 && series.greatest >= 0};
    }
    case Op::Negate: {
        Signs inner = signsOf(program, node.a);
        return {inner.negative, inner.positive, inner.zero};
    }
    case Op::Multiply:
    case Op::Divide: {
        Signs a = signsOf(program, node.a), b = signsOf(program, node.b);
        return {(a.positive && b.positive) || (a.negative && b.negative),
                (a.positive && b.negative) || (a.negative && b.positive), a.zero || b.zero};
    }
    default: return {};
    }
}

void addPulls(StatementList& list, uint32_t position, const LinearForm& form, bool certain) {
    const Statement& statement = list.entries[position];
    const Program& program = statement.program;
    for (const Term& term : form.terms) {
        Signs signs = signsOf(program, term.coefficient);
        if (term.variable == noNode || (!signs.positive && !signs.negative))
            continue;
        if (statement.syntax->maximise)
            std::swap(signs.positive, signs.negative);
        list.pulls.push_back({position, program.variables[program[term.variable].detail], signs.positive,
                              signs.negative, certain && !signs.zero});
    }
    for (const LinearForm& sum : form.sums) {
        const BoundLoop& loop = program.loops[sum.loop];
        addPulls(list, position, sum,
                 certain && loop.where == noNode && program.isConstant(loop.first) && program.isConstant(loop.last) &&
                     program[loop.first].value <= program[loop.last].value);
    }
}

enum Direction : uint8_t { Down, Up };

/// A whole variable, moved by the same amount in all its entries.
struct Mover {
    VariableRef variable;
    std::array<int, 2> resisting{}; ///< By direction: the terms of constraints that still stand in the way.
    std::array<bool, 2> costs{}, saves{};
    bool constrained = false;
};

struct Resistance {
    size_t statement;
    Mover* mover;
    bool resists[2];
    bool always;
};

class UnboundedSearch {
public:
    explicit UnboundedSearch(const Model& model) : firstMover(model.instances.size()) {
        for (const Instance& node : model.instances) {
            firstMover[node.id] = movers.size();
            for (const Variable& variable : node.variables->entries)
                movers.push_back({{&node, &variable}});
        }
        for (const Instance& instance : model.instances) {
            for (const Variable& variable : instance.variables->entries)
                if (variable.syntax->kind == VariableKind::Binary)
                    for (int& count : moverOf({&instance, &variable}).resisting)
                        count++;
            addConstraints(instance);
            for (const StatementList::Pull& pull : instance.objectives->pulls) {
                Mover& mover = moverOf(variableOf(instance, pull.variable));
                for (Direction direction : {Down, Up}) {
                    bool costs = direction == Up ? pull.raises : pull.lowers;
                    mover.costs[direction] = mover.costs[direction] || costs;
                    mover.saves[direction] = mover.saves[direction] || (!costs && pull.always);
                }
            }
        }
    }

    void run(std::vector<std::pair<const Instance*, Problem>>& problems) {
        // An inequality cannot stop anything if a variable that nothing stops, at no cost, can always make room in it.
        constexpr int mostRounds = 8;
        std::vector<const Mover*> relievedBy(statements);
        for (int round = 0, relieved = 1; relieved > 0 && round < mostRounds; round++) {
            relieved = 0;
            for (const Resistance& term : terms)
                for (Direction direction : {Down, Up})
                    if (term.always && isFree(*term.mover, direction) && !relievedBy[term.statement] &&
                        !term.resists[direction] && term.resists[1 - direction] && !isFinding(*term.mover)) {
                        relievedBy[term.statement] = term.mover;
                        relieved++;
                    }
            if (relieved > 0)
                lift(relievedBy);
        }
        for (const Mover& mover : movers)
            for (Direction direction : {Down, Up})
                if (isFree(mover, direction) && mover.saves[direction] && mover.constrained)
                    problems.emplace_back(mover.variable.node, describe(mover, direction));
    }

private:
    static bool isFree(const Mover& mover, Direction direction) {
        return mover.resisting[direction] == 0 && !mover.costs[direction];
    }

    static bool isFinding(const Mover& mover) {
        return (isFree(mover, Down) && mover.saves[Down]) || (isFree(mover, Up) && mover.saves[Up]);
    }

    Mover& moverOf(VariableRef reference) {
        auto [node, variable] = followLinks(reference);
        return movers[firstMover[node->id] + (variable - node->variables->entries.data())];
    }

    void addConstraints(const Instance& instance) {
        for (const StatementList::Pull& pull : instance.constraints->pulls) {
            Relation relation = instance.constraints->entries[pull.statement].syntax->relation;
            bool above = relation != Relation::AtLeast, below = relation != Relation::AtMost;
            Resistance term{
                statements + pull.statement,
                &moverOf(variableOf(instance, pull.variable)),
                {(above && pull.lowers) || (below && pull.raises), (above && pull.raises) || (below && pull.lowers)},
                pull.always};
            term.mover->constrained = true;
            for (Direction direction : {Down, Up})
                term.mover->resisting[direction] += term.resists[direction] ? 1 : 0;
            terms.push_back(term);
        }
        statements += instance.constraints->entries.size();
    }

    void lift(const std::vector<const Mover*>& relievedBy) {
        for (Resistance& term : terms)
            if (const Mover* helper = relievedBy[term.statement]; helper && helper != term.mover)
                for (Direction direction : {Down, Up})
                    if (std::exchange(term.resists[direction], false)) {
                        term.mover->resisting[direction]--;
                        helpers.emplace(term.mover, helper);
                    }
    }

    Problem describe(const Mover& mover, Direction direction) const {
        const Variable& variable = *mover.variable.variable;
        Problem problem{Code::UnboundedVariable, variable.declaration,
                        fmt::format("{} can {} without limit, which lowers the cost for ever; variables are free "
                                    "unless a constraint bounds them",
                                    quote(variable.name.text), direction == Down ? "fall" : "rise")};
        if (auto helper = helpers.find(&mover); helper != helpers.end()) {
            const Variable& other = *helper->second->variable.variable;
            problem.note = {other.declaration,
                            quote(other.name.text) + " has no bound either, and moves along with it"};
        }
        return problem;
    }

    std::vector<Mover> movers;
    std::vector<size_t> firstMover; ///< By instance.
    std::vector<Resistance> terms;
    size_t statements = 0;
    std::unordered_map<const Mover*, const Mover*> helpers;
};

} // namespace

void findPulls(StatementList& list) {
    for (uint32_t position = 0; position < list.entries.size(); position++)
        if (const Statement& statement = list.entries[position]; statement.known && !statement.rows().empty())
            addPulls(list, position, statement.form, true);
}

void lintUnbounded(const Model& model, std::vector<std::pair<const Instance*, Problem>>& problems) {
    if (std::ranges::all_of(model.instances, [](const Instance& instance) {
            return !instance.incomplete && instance.variables->sound && instance.constraints->sound &&
                   instance.objectives->sound;
        }))
        UnboundedSearch(model).run(problems);
}

} // namespace gboml
