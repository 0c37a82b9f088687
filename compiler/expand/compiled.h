#pragma once

#include "compiler/expand/matrix.h"
#include "compiler/expand/terms.h"

#include <stop_token>

namespace gboml {

/// The columns of one declared variable that is no alias.
struct ColumnBlock {
    const Instance* node;
    const Variable* variable;
    ColumnId first;

    size_t count() const { return static_cast<size_t>(variable->size); }
};

/// The rows of one constraint of one instance.
struct RowBlock {
    const Instance* instance;
    const Statement* statement;
    RowId first;
    size_t count;
    RowIndices indices; ///< The index value of each row.

    RowId row(size_t position) const { return RowId{first + position}; }
};

/// A model's matrix, with the way back from each row and column to its source. Both follow source order.
struct Compiled {
    /// For an alias, that of the variable that it stands for.
    ColumnId firstColumn(VariableRef variable) const;
    /// The first column of each entry of the statement's `program.variables`.
    std::vector<int64_t> firstColumns(const Instance& instance, const Statement& statement) const;
    /// One for each of the instance's own constraints.
    std::span<const RowBlock> rowsOf(const Instance& instance) const;
    const RowBlock& rowsOf(const Instance& instance, StatementId constraint) const {
        return rowsOf(instance)[constraint];
    }
    const ColumnBlock& blockOfColumn(ColumnId column) const;
    const RowBlock& blockOfRow(RowId row) const;
    size_t nonzerosOf(const RowBlock& block) const;

    ModelPtr model;
    Matrix matrix;
    std::vector<ColumnBlock> columnBlocks;
    std::vector<RowBlock> rowBlocks;
    std::vector<std::vector<ColumnId>> variableColumns; ///< By instance id, then as in its table of variables.
    std::vector<size_t> firstRowBlock;                  ///< By instance id.
};

/// The matrix is too large, or a coefficient overflowed.
struct ExpansionError {
    Diagnostic diagnostic;
};

struct ExpansionOptions {
    Limits limits;
    int threads = 0; ///< Zero means all cores. The matrix does not depend on it.
    std::stop_token stop;
};

/// Builds the matrix of a valid model. Throws ExpansionError, or Interrupted after a stop request.
Compiled expand(const ModelPtr& model, const ExpansionOptions& options = {});

/// An objective's total at a solution, as written: not negated for `max`.
double objectiveValue(const Compiled& compiled, const Instance& node, const Statement& objective,
                      std::span<const double> values);

/// What a node's own objectives add to the minimised total; with `descendants`, those below it too.
double nodeCost(const Compiled& compiled, const Instance& node, std::span<const double> values,
                bool descendants = true);

/// `rhs - A x` for an upper limit or an equation, `A x - rhs` for a lower limit.
double slackOf(const Matrix& matrix, RowId row, std::span<const double> values);

/// Visits every term of every row of an objective.
void visitObjective(const Statement& objective, const TermVisitor& visit, const std::stop_token& stop = {});

} // namespace gboml
