#pragma once

#include "compiler/sema/index/evaluator.h"

namespace gboml {

/// What a statement evaluates for each candidate.
struct StatementRoots {
    NodeId where = noNode;
    NodeId left = noNode;
    NodeId right = noNode;
    Relation relation = Relation::Equal; ///< An inequality may have an infinite side that makes it always true.
    bool overTime = false;               ///< The candidates are the whole horizon.
};

enum class CandidateStatus : uint8_t { Kept, Filtered, Dropped, Undecided };

/// Decides the status of a whole run of candidates at once, by interval arithmetic, or gives up. It also gives up where
/// evaluation might find something that `evaluator` has not noted yet. With `ignoreFaults`, only accesses count.
CandidateStatus prove(const Program& program, const StatementRoots& roots, Run run, const Evaluator& evaluator,
                      bool ignoreFaults, Budget& budget);

} // namespace gboml
