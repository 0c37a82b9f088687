#include "compiler/expand/compiled.h"

#include <algorithm>
#include <cassert>

namespace gboml {

ColumnId Compiled::firstColumn(VariableRef variable) const {
    assert(variable.node && variable.variable);
    return variableColumns[variable.node->id][variable.variable - variable.node->variables->entries.data()];
}

std::vector<int64_t> Compiled::firstColumns(const Instance& instance, const Statement& statement) const {
    std::vector<int64_t> columns;
    columns.reserve(statement.program.variables.size());
    for (const VariableUse& use : statement.program.variables)
        columns.push_back(static_cast<int64_t>(firstColumn(variableOf(instance, use))));
    return columns;
}

std::span<const RowBlock> Compiled::rowsOf(const Instance& instance) const {
    return std::span(rowBlocks).subspan(firstRowBlock[instance.id], instance.constraints->entries.size());
}

const ColumnBlock& Compiled::blockOfColumn(ColumnId column) const {
    assert(column < matrix.columns());
    return *(std::ranges::upper_bound(columnBlocks, column, {}, &ColumnBlock::first) - 1);
}

const RowBlock& Compiled::blockOfRow(RowId row) const {
    assert(row < matrix.rows());
    return *(std::ranges::upper_bound(rowBlocks, row, {}, &RowBlock::first) - 1);
}

size_t Compiled::nonzerosOf(const RowBlock& block) const {
    return matrix.rowStart[block.first + block.count] - matrix.rowStart[block.first];
}

void visitObjective(const Statement& objective, const TermVisitor& visit, const std::stop_token& stop) {
    const LinearForm& form = objective.form;
    if (form.sums.empty() &&
        std::ranges::all_of(form.terms, [&](const Term& term) { return isZero(objective.program, term); }))
        return;
    TermWalker walker(objective);
    std::array<int64_t, Batch::capacity> lanes;
    for (const Run& run : objective.rows().runs())
        for (int64_t next = 0; next < run.count;) {
            size_t count = 0;
            for (; next < run.count && count < lanes.size(); next++)
                lanes[count++] = run.at(next);
            walker.visitOuter({lanes.data(), count}, visit);
            for (size_t i = 0; i < count && !form.sums.empty(); i++)
                walker.visitSums(lanes[i], visit);
            if (stop.stop_requested())
                throw Interrupted();
        }
}

double objectiveValue(const Compiled& compiled, const Instance& node, const Statement& objective,
                      std::span<const double> values) {
    std::vector<int64_t> columns = compiled.firstColumns(node, objective);
    double total = 0;
    visitObjective(objective, [&](const TermBatch& terms) {
        double part = 0;
        for (size_t i = 0; i < terms.count; i++)
            part += terms.coefficients[i] *
                    (terms.variable ? values[columns[terms.variable->detail] + terms.entries[i]] : 1);
        total += part;
    });
    return total;
}

double nodeCost(const Compiled& compiled, const Instance& node, std::span<const double> values, bool descendants) {
    double total = 0;
    for (const Statement& objective : node.objectives->entries)
        total += (objective.syntax->maximise ? -1 : 1) * objectiveValue(compiled, node, objective, values);
    if (descendants)
        for (const Instance* child : node.children)
            total += nodeCost(compiled, *child, values);
    return total;
}

double slackOf(const Matrix& matrix, RowId row, std::span<const double> values) {
    double activity = 0;
    for (size_t at = matrix.rowStart[row]; at < matrix.rowStart[row + 1]; at++)
        activity += matrix.value[at] * values[matrix.column[at]];
    return matrix.sense[row] == Sense::AtLeast ? activity - matrix.rhs[row] : matrix.rhs[row] - activity;
}

} // namespace gboml
