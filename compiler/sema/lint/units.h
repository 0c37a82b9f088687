#pragma once

#include "compiler/sema/model/model.h"

namespace gboml {

/// A product of powers of symbols, such as `M€/GWh`. Time does not count when units are compared: a step of the
/// horizon turns power into energy, and a yearly cost into a cost.
class Unit {
public:
    enum Dimension : uint8_t { Euro, Dollar, Pound, Energy, Mass, Length, Amount, Time, Ratio };

    struct Factor {
        std::string_view symbol;
        Dimension dimension;
        double scale = 1; ///< In the dimension's base unit.
        int power = 1;
        int extent = 1; ///< Three for a volume.
    };

    /// The unit that a comment gives, as in `// MEur/GWh`, `// GW(e) - at most` and `// length in km`.
    static std::optional<Unit> inComment(std::string_view comment);

    Unit times(const Unit& other, int power = 1) const;
    bool fits(const Unit& other) const;
    /// How many of `other` make one of this; nothing if they measure different things.
    std::optional<double> ratioTo(const Unit& other) const;
    /// A span of time scales any term, and a percentage may or may not have been divided by a hundred.
    bool isTime() const;
    bool isPercentage() const;
    /// Only its currency.
    Unit money() const;

    std::string text; ///< As it was written, or put together from its factors.
    std::vector<Factor> factors;
    /// A bare currency on a parameter. Modellers write `// MEur` for a cost per unit of capacity too.
    bool perUnitUnderstood = false;
};

/// By position in an instance's table of parameters or of variables.
struct UnitTable {
    std::vector<std::optional<Unit>> entries;
    Key key = 0;
};

/// From its comment, or else from its definition or link; null if it is unknown.
const Unit* unitOf(const Instance& owner, const Parameter& parameter);
const Unit* unitOf(const Instance& node, const Variable& variable);

} // namespace gboml
