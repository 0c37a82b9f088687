#pragma once

#include "compiler/sema/index/drop_causes.h"

#include <unordered_map>

namespace gboml {

/// What becomes of a statement's candidates.
struct IndexAnalysis {
    IndexSet kept;
    IndexSet dropped;
    /// The accesses that drop the rows next to the kept ones: before them, then after or among them.
    std::vector<Finding> overruns;
    DropCauses causes;
    std::vector<Finding> findings;
    bool overrunsInVariableSum = false; ///< Only worked out for a single candidate.
    bool complete = true;               ///< False when the budget ran out.
    double value = 0;                   ///< For a cached constant sum.
};

/// Splits the candidates until each part is decided as a whole, and enumerates only the parts that are not.
IndexAnalysis analyseIndices(const Program& program, const StatementRoots& roots, Run candidates, Budget& budget);

/// Keeps costly index analyses by what they were computed from, and forgets the oldest to stay small.
class IndexAnalysisCache {
public:
    std::shared_ptr<const IndexAnalysis> find(Key key);
    void keep(Key key, const std::shared_ptr<const IndexAnalysis>& indexAnalysis);

private:
    std::unordered_map<Key, std::shared_ptr<const IndexAnalysis>> recent, older;
    size_t recentBytes = 0;
};

} // namespace gboml
