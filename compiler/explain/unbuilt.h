#pragma once

#include "compiler/explain/derive/derivatives.h"
#include "compiler/solve/conflict/oracle.h"

namespace gboml {

/// A node that pays for capacity, and has none in the optimum.
struct UnbuiltNode {
    const Instance* node;
    std::string variable; ///< The path of its dearest capacity.
    /// The share by which the costs of all its capacities must fall before it pays. From 1 on, even a free one is idle.
    double cheaperBy;
    /// The prices around it are unique. Otherwise it must get at least that much cheaper, and perhaps more.
    bool exact;

    struct BreakEven {
        ParameterId parameter;
        double value;
    };
    /// With one capacity: where the parameter that makes up most of its cost must get to.
    std::optional<BreakEven> breakEven;
};

/// Leaves out the nodes that a constraint keeps at zero.
std::vector<UnbuiltNode> findUnbuiltNodes(const Compiled& compiled, const Derivatives& derivatives,
                                          const Solution& solution, solving::Oracle& oracle);

} // namespace gboml
