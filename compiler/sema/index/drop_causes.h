#pragma once

#include "compiler/sema/index/prover.h"

namespace gboml {

/// Why a statement loses rows.
struct DropCauses {
    /// A shift in time on a vector that spans the horizon explains them all, and some rows are left.
    bool onlyEdges = false;
    /// The parameters that are read past their end, in rows that no such shift would drop anyway.
    std::vector<Reach> shortSeries;
};

/// Looks at a bounded number of the dropped candidates, so that its cost does not grow with the horizon.
DropCauses findDropCauses(const Program& program, const StatementRoots& roots, Run candidates, const IndexSet& dropped,
                          bool anyKept);

} // namespace gboml
