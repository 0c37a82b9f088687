#include "compiler/expand/terms.h"

#include <algorithm>

namespace gboml {

bool isZero(const Program& program, const Term& term) {
    return program.isConstant(term.coefficient) && program[term.coefficient].value == 0;
}

TermWalker::TermWalker(const Statement& statement, int64_t steps)
    : statement(statement), program(statement.program), budget{steps}, batch(program, budget) {}

void TermWalker::visitTerms(const LinearForm& form, const TermVisitor& visit) {
    for (const Term& term : form.terms) {
        if (isZero(program, term))
            continue;
        const Node* variable = term.variable == noNode ? nullptr : &program[term.variable];
        const int64_t* entries = variable ? batch.entries(*variable) : nullptr;
        const double* coefficients = batch.values(term.coefficient);
        if (!exhausted())
            visit({variable, entries, coefficients, batch.size()});
    }
}

void TermWalker::visitOuter(std::span<const int64_t> candidates, const TermVisitor& visit) {
    batch.setLanes(0, candidates);
    visitTerms(statement.form, visit);
}

void TermWalker::visitSums(int64_t candidate, const TermVisitor& visit) {
    batch.scalar.index[0] = static_cast<double>(candidate);
    for (const LinearForm& sum : statement.form.sums)
        visitSum(sum, visit);
}

void TermWalker::visitSum(const LinearForm& form, const TermVisitor& visit) {
    const BoundLoop& loop = program.loops[form.loop];
    Run run = batch.scalar.range(loop);
    std::array<int64_t, Batch::capacity> lanes;
    for (int64_t next = 0; next < run.count && !exhausted();) {
        size_t count = 0;
        for (; next < run.count && count < lanes.size() && budget.steps-- >= 0; next++) {
            batch.scalar.index[loop.slot] = static_cast<double>(run.at(next));
            if (loop.where == noNode || batch.scalar.holds(loop.where))
                lanes[count++] = run.at(next);
        }
        if (count == 0 || exhausted())
            break;
        batch.setLanes(loop.slot, {lanes.data(), count});
        visitTerms(form, visit);
        for (size_t i = 0; i < count && !form.sums.empty(); i++) {
            batch.scalar.index[loop.slot] = static_cast<double>(lanes[i]);
            for (const LinearForm& inner : form.sums)
                visitSum(inner, visit);
        }
    }
}

ExpandedRow expandRow(const Statement& statement, int64_t candidate) {
    constexpr int64_t steps = 5'000;
    ExpandedRow row;
    std::unordered_map<Key, size_t> positions;
    TermVisitor gather = [&](const TermBatch& terms) {
        for (size_t i = 0; i < terms.count; i++) {
            if (!terms.variable) {
                row.constant += terms.coefficients[i];
                continue;
            }
            const VariableUse& use = statement.program.variables[terms.variable->detail];
            auto [known, added] = positions.try_emplace(mix(use.node, use.name, terms.entries[i]), row.entries.size());
            if (added)
                row.entries.push_back({use, terms.entries[i], 0});
            row.entries[known->second].coefficient += terms.coefficients[i];
        }
    };
    TermWalker walker(statement, steps);
    walker.visitOuter({&candidate, 1}, gather);
    walker.visitSums(candidate, gather);
    std::erase_if(row.entries, [](const ExpandedRow::Entry& entry) { return entry.coefficient == 0; });
    row.complete = !walker.exhausted();
    return row;
}

RowIndices::RowIndices(const IndexSet& rows) {
    if (rows.runs().size() == 1)
        run = rows.runs()[0];
    else
        listed = rows.values();
}

void RowIndices::copy(int64_t position, std::span<int64_t> out) const {
    if (!listed.empty()) {
        std::copy_n(listed.begin() + position, out.size(), out.begin());
        return;
    }
    int64_t value = run.at(position), step = run.step;
    for (int64_t& slot : out) {
        slot = value;
        value += step;
    }
}

} // namespace gboml
