#pragma once

#include "compiler/expand/batch.h"
#include "compiler/sema/model/model.h"

namespace gboml {

/// One term of a statement over a batch of lanes. `entries` is null for a constant term.
struct TermBatch {
    const Node* variable;
    const int64_t* entries;
    const double* coefficients;
    size_t count;
};

using TermVisitor = std::function<void(const TermBatch&)>;

/// Produces the terms of a known statement. Terms whose coefficient is the constant 0 are left out.
class TermWalker {
public:
    explicit TermWalker(const Statement& statement, int64_t steps = INT64_MAX);

    /// The terms outside all sums, with a lane for each of up to `Batch::capacity` candidates.
    void visitOuter(std::span<const int64_t> candidates, const TermVisitor& visit);
    /// The terms under the sums of one candidate, with the lanes running over the innermost sum.
    void visitSums(int64_t candidate, const TermVisitor& visit);

    /// Whether it stopped early, for want of `steps`.
    bool exhausted() const { return budget.steps < 0; }

private:
    void visitTerms(const LinearForm& form, const TermVisitor& visit);
    void visitSum(const LinearForm& form, const TermVisitor& visit);

    const Statement& statement;
    const Program& program;
    Budget budget;
    Batch batch;
};

bool isZero(const Program& program, const Term& term);

/// One row of a statement, by variable and entry rather than by column: for showing, not for solving.
struct ExpandedRow {
    struct Entry {
        VariableUse variable;
        int64_t entry;
        double coefficient;
    };
    std::vector<Entry> entries; ///< Left side minus right side, repeats added up, in written order.
    double constant = 0;
    bool complete = true; ///< False if the row is too long to show.
};

ExpandedRow expandRow(const Statement& statement, int64_t candidate);

/// The index values of a statement's rows, by position.
class RowIndices {
public:
    explicit RowIndices(const IndexSet& rows);

    int64_t operator[](int64_t position) const { return listed.empty() ? run.at(position) : listed[position]; }
    /// Copies those from `position` on into `out`.
    void copy(int64_t position, std::span<int64_t> out) const;

private:
    Run run;
    std::vector<int64_t> listed;
};

} // namespace gboml
