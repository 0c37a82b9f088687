#pragma once

#include "compiler/explain/repair/repairs.h"
#include "compiler/solve/conflict/diagnose.h"

namespace gboml {

/// The rows that one statement of one instance has in a conflict.
struct ConflictStatement {
    const Instance* instance;
    const Statement* statement;
    IndexSet indices; ///< Empty for a statement without an index.
    /// The parameters that it reads, as written, with their values there: `demand[t]` and `4.5`, or `0.5 to 4.5`.
    std::vector<std::pair<std::string, std::string>> parameters;
    /// How likely it is to be where the fault lies.
    enum class Weight : uint8_t {
        Repaired, ///< It reads a parameter that a repair changes, or is to be relaxed.
        Limit,    ///< It has a constant: a limit or a demand.
        Parametric,
        Plain
    } weight = Weight::Plain;
};

/// The entries of one variable that move the same way along a ray.
struct RayVariable {
    const Instance* node;
    const Variable* variable;
    IndexSet indices; ///< Empty for a scalar.
    bool falls;
    std::optional<Fix> fix; ///< For one that falls: adds its `>= 0`.
};

/// An objective that improves along a ray.
struct GainingObjective {
    const Instance* node;
    const Statement* statement;
    double gain; ///< Per unit of the variable that moves most.
};

/// The smallest and the largest magnitude, other than zero, of one kind of number.
struct NumericRange {
    struct Extreme {
        double value = 0;
        const Instance* instance = nullptr;
        const Statement* statement = nullptr;
        std::optional<int64_t> index; ///< The statement's own.
        std::string variable;         ///< Empty for a right-hand side.
    };

    std::string_view kind; ///< `coefficients`, `right-hand sides`, `bounds` or `costs`.
    Extreme smallest;
    Extreme largest;
};

/// A diagnosis in the model's own terms. Points into the model.
struct Explanation {
    ModelPtr model;
    Diagnosis diagnosis;
    Remedies remedies;
    std::vector<ConflictStatement> conflict; ///< In source order.
    std::vector<RayVariable> ray;
    std::vector<GainingObjective> gains;
    std::vector<NumericRange> numerics;

    /// False if the search failed, or ended before it knew the status or its cause.
    bool hasAnswer() const;
    /// The conflict by node, each node and each statement in it by weight.
    std::vector<const ConflictStatement*> ranked() const;
};

Explanation explainModel(const Compiled& compiled, const RepairContext& context, const SolveOptions& options,
                         const SolveObserver& observer = {}, const std::stop_token& stop = {});

/// A kind of number that the model lacks is left out.
std::vector<NumericRange> findNumericRanges(const Compiled& compiled);

} // namespace gboml
