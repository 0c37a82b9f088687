#include "compiler/expand/estimate.h"

namespace gboml {

namespace {

class Estimator {
public:
    Estimator(const Statement& statement, Estimate ceiling)
        : statement(statement), program(statement.program), ceiling(ceiling), evaluator(program, budget) {}

    Estimate run() {
        const StatementRoots& roots = statement.roots;
        auto rows = static_cast<double>(statement.rows().size());
        total.steps = rows;
        for (const Term& term : statement.form.terms)
            total.terms += term.variable == noNode ? 0 : rows;
        if (!program[roots.left].hasSum && (roots.right == noNode || !program[roots.right].hasSum))
            return total;
        for (const Run& run : statement.rows().runs())
            for (int64_t i = 0; i < run.count && within(); i++) {
                evaluator.index[0] = static_cast<double>(run.at(i));
                visit(roots.left);
                visit(roots.right);
            }
        return total;
    }

private:
    bool within() const { return total.steps <= ceiling.steps && total.terms <= ceiling.terms; }

    void visit(NodeId id) {
        if (id == noNode || !program[id].hasSum)
            return;
        const Node& node = program[id];
        if (node.op == Op::Sum) {
            visitSum(node);
        } else if (node.op == Op::Add || node.op == Op::And || node.op == Op::Or) {
            for (NodeId operand : program.operandsOf(node))
                visit(operand);
        } else {
            visit(node.a);
            visit(node.b);
        }
    }

    void visitSum(const Node& node) {
        const BoundLoop& loop = program.loops[node.detail];
        for (NodeId bound : {loop.first, loop.step, loop.last})
            visit(bound);
        Run run = within() ? evaluator.range(loop) : Run{};
        total.steps += static_cast<double>(run.count);
        bool nested = program[node.a].hasSum || (loop.where != noNode && program[loop.where].hasSum);
        if (!nested && node.hasVariable && loop.where == noNode)
            total.terms += static_cast<double>(run.count);
        for (int64_t i = 0; nested && i < run.count && within(); i++) {
            evaluator.index[loop.slot] = static_cast<double>(run.at(i));
            visit(loop.where);
            if (within() && (loop.where == noNode || evaluator.holds(loop.where)))
                visit(node.a);
        }
    }

    const Statement& statement;
    const Program& program;
    Estimate ceiling;
    Estimate total;
    Budget budget;
    Evaluator evaluator;
};

} // namespace

Estimate estimate(const Statement& statement, Estimate ceiling) {
    return Estimator(statement, ceiling).run();
}

} // namespace gboml
