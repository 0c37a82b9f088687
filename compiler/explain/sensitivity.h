#pragma once

#include "compiler/explain/variant.h"
#include "compiler/solve/solver.h"

namespace gboml {

/// How the optimal cost moves with one parameter.
struct ParameterEffect {
    enum class Caveat : uint8_t {
        None,
        Shape,       ///< It decides which rows and terms there are, so the cost jumps.
        Kink,        ///< The cost moves at one rate upwards, and at another downwards.
        PossibleKink ///< It may. The derivative then lies between the two rates.
    };

    std::string path;
    const Instance* owner;
    const Parameter* parameter;
    Location location;
    double value; ///< For a series 1: a factor on all its entries.
    std::optional<double> derivative;
    std::optional<double> elasticity;
    Caveat caveat = Caveat::None;
    /// At a kink: the derivative on each side, if the model has an optimum there.
    std::optional<double> below, above;
};

/// What an unbuilt technology lacks. See `UnbuiltNode`.
struct CostGap {
    const Instance* node;
    std::string variable;
    double cheaperBy;
    bool exact;
    std::optional<ParameterChange> breakEven;
};

/// Points into the model.
struct Sensitivity {
    const ParameterEffect* find(const Parameter& parameter, const Instance& owner) const;

    ModelPtr model;
    std::vector<ParameterEffect> parameters; ///< The largest elasticity first. Empty if the solution has no duals.
    std::vector<CostGap> unbuilt;
    bool integersFixed = false;
    std::vector<std::string> notes;
};

/// Throws Interrupted after a stop request.
Sensitivity findSensitivity(const Compiled& compiled, const Solution& found, const Recompile& recompile,
                            const SolveOptions& options, const std::stop_token& stop = {});

} // namespace gboml
