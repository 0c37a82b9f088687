// A store whose first level is free is a source of energy that costs nothing, and the model still solves.

#include "compiler/sema/lint/lints.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

struct Balance {
    Key level = 0;
    std::vector<Key> flows;
};

/// For an equation over time that has one variable at two successive steps, with opposite signs.
std::optional<Balance> balanceOf(const Statement& statement) {
    const Program& program = statement.program;
    if (statement.syntax->relation != Relation::Equal || statement.rows().size() < 2 ||
        statement.rows().last() - statement.rows().first() + 1 != statement.rows().size())
        return std::nullopt;
    Balance balance;
    auto shiftOf = [&](const Term& term) {
        auto index = term.variable == noNode || program[term.variable].a == noNode
                         ? std::nullopt
                         : affineIndex(program, program[term.variable].a, 0);
        return index && index->scale == 1 ? std::optional(index->shift) : std::nullopt;
    };
    auto nameOf = [&](const Term& term) { return program.variables[program[term.variable].detail].name; };
    for (const Term& later : statement.form.terms)
        if (std::optional<int64_t> shift = shiftOf(later))
            for (const Term& earlier : statement.form.terms)
                if (shiftOf(earlier) == *shift - 1 && nameOf(earlier) == nameOf(later) &&
                    statement.rows().first() + *shift == 1 &&
                    program[later.coefficient].value * program[earlier.coefficient].value < 0)
                    balance.level = nameOf(later);
    for (const VariableUse& use : program.variables)
        if (use.name != balance.level)
            balance.flows.push_back(use.name);
    return balance.level != 0 && !balance.flows.empty() ? std::optional(balance) : std::nullopt;
}

/// Anything but a limit on every step alike may be what ties the store down, as may a sum of its flows.
bool mayTieDown(const Statement& statement, const Balance& balance) {
    const Program& program = statement.program;
    for (const Node& node : program.nodes) {
        Key name = node.op == Op::Variable ? program.variables[node.detail].name : 0;
        if (name != balance.level) {
            if (!program.loops.empty() && std::ranges::count(balance.flows, name) > 0 && statement.rows().size() == 1)
                return true;
            continue;
        }
        auto index = affineIndex(program, node.a, 0);
        if (!statement.automatic || statement.roots.where != noNode || statement.syntax->relation == Relation::Equal ||
            !index || index->scale != 1)
            return true;
    }
    // A limit that varies over time can hold the first level at zero.
    return !program.series.empty() && std::ranges::count(program.variables, balance.level, &VariableUse::name) > 0;
}

} // namespace

void lintStores(const Instance& node, const Mentions& mentions, SectionAnalysis& analysis) {
    constexpr size_t mostTerms = 40;
    if (!node.isNode() || !node.constraints->sound || !node.droppedLabels.empty())
        return;
    const std::vector<Statement>& statements = node.constraints->entries;
    for (const Statement& statement : statements) {
        std::optional<Balance> balance = statement.form.terms.size() > mostTerms ? std::nullopt : balanceOf(statement);
        if (!balance)
            continue;
        const Variable& level = *node.variables->find(balance->level);
        // Constraints elsewhere may tie down a variable that other blocks see.
        if (level.isAlias() || level.syntax->kind != VariableKind::Continuous ||
            (mentions.of(node, balance->level, true) & (Mentions::InLink | Mentions::InHyperedge)) != 0 ||
            std::ranges::any_of(statements, [&](const Statement& other) {
                return &other != &statement && mayTieDown(other, *balance);
            }))
            continue;
        std::string_view name = level.name.text;
        Problem& problem = report(analysis, Code::FreeInitialLevel, statement.place(),
                                  fmt::format("nothing ties down `{0}[0]`, so this store can start full and end empty; "
                                              "fix its first level, or make it equal to the last",
                                              name));
        Span end{statement.syntax->span.end, statement.syntax->span.end};
        const Section& home = *level.declaration.section;
        std::string_view size = home.textOf(home[level.syntax->size].span);
        for (const std::string& tie :
             {fmt::format("{0}[0] == {0}[{1}-1];", name, size), fmt::format("{}[0] == 0;", name)})
            problem.fixes.push_back({"Add " + quote(tie), end, " " + tie});
    }
}

} // namespace gboml
