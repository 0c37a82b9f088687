#pragma once

#include "compiler/explain/variant.h"
#include "compiler/solve/solver.h"

namespace gboml {

/// New values with which a solve found the model feasible.
struct Repair {
    std::vector<ParameterChange> changes;
    std::vector<Location> places;    ///< Of each change's parameter.
    std::optional<double> objective; ///< Nothing if the model is then unbounded.
    std::vector<TextEdit> edits;     ///< Empty if no edit would change these instances alone.
    bool undoesEdit = false;         ///< One of the parameters had another value in the last good run.
};

/// What one statement must give way by. The model is feasible once all of them do.
struct Relaxation {
    const Instance* instance;
    const Statement* statement;
    IndexSet indices; ///< Empty for a statement without an index.
    double largest;   ///< The addition to its right side, in the row where that is largest in size.
    double total;     ///< Of the additions' sizes.
};

struct Remedies {
    std::vector<Repair> repairs;         ///< The best first.
    std::vector<Relaxation> relaxations; ///< Only if no limit or demand serves as a repair.
    std::vector<std::string> notes;
};

struct RepairContext {
    Recompile recompile;
    std::map<std::string, double> lastGoodValues; ///< By path.
};

/// For a model that is infeasible. The time limit and a stop request leave what was found until then.
Remedies findRemedies(const Compiled& compiled, const RepairContext& context, const SolveOptions& options,
                      const std::stop_token& stop = {});

} // namespace gboml
