// At an optimum, the cost moves with a parameter as the Lagrangian does with values and duals held still. One backward
// pass over the formulas of all rows and definitions gives that derivative for every parameter at once.
#pragma once

#include "compiler/explain/derive/formula.h"

namespace gboml {

/// What a parameter ends up in, through any others.
struct Roles {
    bool shape = false;       ///< An index, a range, a filter or a size.
    bool coefficient = false; ///< A factor on a variable, in a constraint.
    bool limit = false;       ///< The constant of a constraint.
    bool cost = false;

    bool any() const { return shape || coefficient || limit || cost; }
};

/// A sum, beside the sum of its terms' magnitudes, which tells a true zero from a small number.
struct Slope {
    Slope operator*(double factor) const { return {value * factor, size * std::abs(factor)}; }
    void operator+=(Slope other) { *this = {value + other.value, size + other.size}; }
    /// Zero if no more than this share of the terms is left.
    double beyond(double noise) const { return std::abs(value) <= noise * size ? 0 : value; }

    double value = 0;
    double size = 0;
};

/// The function to differentiate: `costWeight * cost(values) - duals * (left - right)(values)`.
struct Lagrangian {
    std::span<const double> values;
    std::span<const double> duals; ///< May be empty.
    double costWeight = 1;
    bool isDirection = false; ///< See `Point`.
};

/// The compiled model must outlive it.
class Derivatives {
public:
    explicit Derivatives(const Compiled& compiled);

    const ParameterList& parameters() const { return list; }
    Roles rolesOf(size_t parameter) const { return roles[parameter]; }
    /// Whether its definition reads a scalar parameter.
    bool isDerived(size_t parameter) const;
    /// The parameters that a constraint reads, through any others, as a mark for each.
    std::vector<char> readBy(const RowBlock& block) const;

    /// For each parameter: by its value, or for a series by a factor on all its entries.
    /// Throws Interrupted after a stop request.
    std::vector<Slope> of(const Lagrangian& function, const std::stop_token& stop = {}) const;

private:
    struct Objective {
        const Statement* statement;
        Formula formula;
    };
    void mark(const Formula& formula, Roles role);

    const Compiled& compiled;
    ParameterList list;
    std::vector<Formula> definitions; ///< By parameter.
    std::vector<Formula> constraints; ///< By row block: left minus right.
    std::vector<Objective> objectives;
    std::vector<Roles> roles;
};

} // namespace gboml
