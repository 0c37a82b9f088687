#include "compiler/sema/lint/lints.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

/// Whether a condition is false through a parameter alone, as in `where global.with_storage == 1`.
bool isSwitchedOff(const Statement& statement, NodeId id) {
    const Program& program = statement.program;
    const Node& node = program[id];
    auto isOff = [&](NodeId operand) { return isSwitchedOff(statement, operand); };
    if (node.uses != 0)
        return (node.op == Op::And || node.op == Op::Or) && std::ranges::any_of(program.operandsOf(node), isOff);
    Budget budget{10'000};
    return !Evaluator(program, budget).holds(id) &&
           std::ranges::any_of(statement.section->references, [&](const Reference& reference) {
               return node.span.touches(reference.name.span.begin) && reference.name.text != "T";
           });
}

/// Only for a sum that is the same in every row; a long one gets the benefit of the doubt.
bool passesNothing(const Program& program, const BoundLoop& loop) {
    uint32_t outer = program[loop.first].uses | program[loop.step].uses | program[loop.last].uses |
                     (program[loop.where].uses & ~(1U << loop.slot));
    if (outer != 0)
        return false;
    Budget budget{20'000};
    Evaluator evaluator(program, budget);
    Run run = evaluator.range(loop);
    for (int64_t i = 0; i < run.count; i++) {
        evaluator.index[loop.slot] = static_cast<double>(run.at(i));
        if (evaluator.holds(loop.where) || evaluator.overrun || !budget.holds())
            return false;
    }
    return run.count > 0;
}

} // namespace

void lintFilters(const Statement& statement, SectionAnalysis& analysis) {
    const Section& section = *statement.section;
    const Program& program = statement.program;
    auto say = [&](const Loop& loop, const std::string& message) {
        report(analysis, Code::EmptyFilter, {&section, section[loop.where].span}, message);
    };
    Run run = statement.candidates;
    if (NodeId where = statement.roots.where; where != noNode && run.count > 0 && statement.rows().empty()) {
        std::string_view index = statement.indexName();
        std::string_view what = statement.syntax->isObjective() ? "objective" : "constraint";
        if (statement.indexAnalysis->dropped.empty() && !isSwitchedOff(statement, where))
            say(statement.syntax->loop,
                index.empty() ? fmt::format("this condition is false, so the {} never applies", what)
                              : fmt::format("no `{}` from {} to {} passes this condition, so the {} never applies",
                                            index, run.first, run.last(), what));
        return;
    }
    for (const BoundLoop& loop : program.loops)
        if (loop.where != noNode && passesNothing(program, loop) && !isSwitchedOff(statement, loop.where))
            say(*loop.syntax,
                "no " + quote(loop.syntax->index.text) + " passes this condition, so the sum is always 0");
}

} // namespace gboml
