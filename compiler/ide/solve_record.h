#pragma once

#include "compiler/driver/open_model.h"
#include "compiler/explain/sensitivity.h"
#include "compiler/ide/snapshot.h"
#include "compiler/solve/solver.h"

namespace gboml {

/// A solve that gave values. It has its own copy of the model, as that was when the solve was asked for.
struct SolveRecord : CompiledModel {
    Solution solution;
    Key modelKey = 0;                               ///< Of the editor's model at that time.
    std::string setup;                              ///< What the command changed, such as `T = 168`.
    std::shared_ptr<const SolveRecord> previous;    ///< The solve before; it has no `previous` of its own.
    std::string run;                                ///< The id under which it is kept on disk; empty if it is not.
    std::shared_ptr<const Sensitivity> sensitivity; ///< Null while it is worked out, which for a large model is later.
};

/// Changes when the program that a model stands for does, but not with its comments or layout.
Key modelKey(const Model& model);

/// What the last solve says about one instance of the editor's model.
class Solved {
public:
    /// Nothing if the model was never solved, or had no such instance then.
    static std::optional<Solved> find(const Snapshot& snapshot, const View& view);

    std::optional<std::span<const double>> valuesOf(const Variable& variable) const;
    double cost() const;
    /// The statement as it was solved, or null.
    const Statement* match(const Statement& statement) const;
    const RowBlock& rowsOf(const Statement& solved) const;
    /// In how many of its rows an inequality holds with equality.
    size_t countBinding(const RowBlock& block) const;
    /// What follows a figure that is not the optimum of the model as it stands, such as ` (stale)`.
    std::string caveat() const;
    /// `Last solve (T = 168)`, with `stale` once the model has changed.
    std::string title() const;

    const SolveRecord* record;
    const Instance* instance; ///< In the record's model.
    const Instance* current;
    bool stale;
};

} // namespace gboml
