#include "compiler/sema/lint/units.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <array>

namespace gboml {

namespace {

using Factor = Unit::Factor;

struct Spelling {
    std::string_view lower; ///< In lower case, since `Gwh` and `Kt` are common.
    Factor factor;
};

constexpr double joulesPerWattHour = 3600;

constexpr Spelling spellings[] = {
    {"€", {"€", Unit::Euro, 1}},
    {"eur", {"€", Unit::Euro, 1}},
    {"euro", {"€", Unit::Euro, 1}},
    {"euros", {"€", Unit::Euro, 1}},
    {"$", {"$", Unit::Dollar, 1}},
    {"usd", {"$", Unit::Dollar, 1}},
    {"£", {"£", Unit::Pound, 1}},
    {"gbp", {"£", Unit::Pound, 1}},
    {"k€", {"k€", Unit::Euro, 1e3}},
    {"keur", {"k€", Unit::Euro, 1e3}},
    {"keuro", {"k€", Unit::Euro, 1e3}},
    {"keuros", {"k€", Unit::Euro, 1e3}},
    {"k$", {"k$", Unit::Dollar, 1e3}},
    {"kusd", {"k$", Unit::Dollar, 1e3}},
    {"k£", {"k£", Unit::Pound, 1e3}},
    {"kgbp", {"k£", Unit::Pound, 1e3}},
    {"m€", {"M€", Unit::Euro, 1e6}},
    {"meur", {"M€", Unit::Euro, 1e6}},
    {"meuro", {"M€", Unit::Euro, 1e6}},
    {"meuros", {"M€", Unit::Euro, 1e6}},
    {"m$", {"M$", Unit::Dollar, 1e6}},
    {"musd", {"M$", Unit::Dollar, 1e6}},
    {"m£", {"M£", Unit::Pound, 1e6}},
    {"mgbp", {"M£", Unit::Pound, 1e6}},
    {"g€", {"G€", Unit::Euro, 1e9}},
    {"geur", {"G€", Unit::Euro, 1e9}},
    {"geuro", {"G€", Unit::Euro, 1e9}},
    {"geuros", {"G€", Unit::Euro, 1e9}},
    {"ct", {"ct", Unit::Euro, 0.01}},
    {"w", {"W", Unit::Energy, 1}},
    {"wh", {"Wh", Unit::Energy, 1}},
    {"kw", {"kW", Unit::Energy, 1e3}},
    {"kwh", {"kWh", Unit::Energy, 1e3}},
    {"mw", {"MW", Unit::Energy, 1e6}},
    {"mwh", {"MWh", Unit::Energy, 1e6}},
    {"gw", {"GW", Unit::Energy, 1e9}},
    {"gwh", {"GWh", Unit::Energy, 1e9}},
    {"tw", {"TW", Unit::Energy, 1e12}},
    {"twh", {"TWh", Unit::Energy, 1e12}},
    {"kj", {"kJ", Unit::Energy, 1e3 / joulesPerWattHour}},
    {"mj", {"MJ", Unit::Energy, 1e6 / joulesPerWattHour}},
    {"gj", {"GJ", Unit::Energy, 1e9 / joulesPerWattHour}},
    {"tj", {"TJ", Unit::Energy, 1e12 / joulesPerWattHour}},
    {"pj", {"PJ", Unit::Energy, 1e15 / joulesPerWattHour}},
    {"g", {"g", Unit::Mass, 1e-3}},
    {"kg", {"kg", Unit::Mass, 1}},
    {"t", {"t", Unit::Mass, 1e3}},
    {"ton", {"t", Unit::Mass, 1e3}},
    {"tons", {"t", Unit::Mass, 1e3}},
    {"tonne", {"t", Unit::Mass, 1e3}},
    {"tonnes", {"t", Unit::Mass, 1e3}},
    {"kt", {"kt", Unit::Mass, 1e6}},
    {"kton", {"kt", Unit::Mass, 1e6}},
    {"ktons", {"kt", Unit::Mass, 1e6}},
    {"mt", {"Mt", Unit::Mass, 1e9}},
    {"mton", {"Mt", Unit::Mass, 1e9}},
    {"gt", {"Gt", Unit::Mass, 1e12}},
    {"m", {"m", Unit::Length, 1}},
    {"km", {"km", Unit::Length, 1e3}},
    {"m3", {"m³", Unit::Length, 1, 1, 3}},
    {"m³", {"m³", Unit::Length, 1, 1, 3}},
    {"nm3", {"m³", Unit::Length, 1, 1, 3}},
    {"mol", {"mol", Unit::Amount, 1}},
    {"s", {"s", Unit::Time, 1}},
    {"h", {"h", Unit::Time, 1}},
    {"hour", {"h", Unit::Time, 1}},
    {"hours", {"h", Unit::Time, 1}},
    {"d", {"day", Unit::Time, 1}},
    {"day", {"day", Unit::Time, 1}},
    {"days", {"day", Unit::Time, 1}},
    {"week", {"week", Unit::Time, 1}},
    {"weeks", {"week", Unit::Time, 1}},
    {"a", {"year", Unit::Time, 1}},
    {"y", {"year", Unit::Time, 1}},
    {"yr", {"year", Unit::Time, 1}},
    {"year", {"year", Unit::Time, 1}},
    {"years", {"year", Unit::Time, 1}},
    {"%", {"%", Unit::Ratio, 1}},
};

bool startsSymbol(char c) {
    return (c & 0x80) != 0 || std::isalpha(c) != 0 || c == '$' || c == '%';
}

class UnitReader {
public:
    explicit UnitReader(std::string_view text) : text(text) {}

    /// The unit at the start of the text. What follows must not look like a further part of it.
    std::optional<Unit> read() {
        Unit unit;
        skipBlanks();
        size_t begin = at;
        if (!product(unit, 1, 0))
            return std::nullopt;
        unit.text = text.substr(begin, end - begin);
        skipBlanks();
        if (at == text.size() || std::string_view(",;.:(])").find(text[at]) != std::string_view::npos ||
            text.substr(at, 2) == "//" || text.substr(at, 2) == "- ")
            return unit;
        // Such a word is rather the start of a sentence: `a factor`, `hours per year`.
        if (unit.isTime() || (unit.text.size() < 2 && !unit.isPercentage()) || at == end || !startsSymbol(text[at]))
            return std::nullopt;
        std::string_view rest = text.substr(at);
        std::string next = lowered(word());
        bool divides = rest.find('/') != std::string_view::npos || rest.find(" per ") != std::string_view::npos;
        return find(next) || (divides && next != "or") ? std::nullopt : std::optional(unit);
    }

private:
    void skipBlanks() {
        while (at < text.size() && (text[at] == ' ' || text[at] == '\t'))
            at++;
    }

    bool take(std::string_view wanted) {
        size_t before = at;
        skipBlanks();
        at = text.substr(at).starts_with(wanted) ? at + wanted.size() : before;
        return at != before;
    }

    std::string_view word() {
        size_t begin = at;
        while (at < text.size() && text.substr(at, 2) != "·" &&
               (startsSymbol(text[at]) || (at > begin && std::isdigit(text[at]) != 0)))
            at++;
        return text.substr(begin, at - begin);
    }

    static const Factor* find(const std::string& lower) {
        const auto* found = std::ranges::find(spellings, lower, &Spelling::lower);
        return found == std::end(spellings) ? nullptr : &found->factor;
    }

    /// `GWhe`, `kWp`, `MWth` and `tCO2` say what is measured.
    static const Factor* findWithSuffix(const std::string& lower) {
        const Factor* found = find(lower);
        for (std::string_view suffix : {"e", "el", "th", "p", "co2", "h2"})
            if (!found && lower.ends_with(suffix))
                if (const Factor* stem = find(lower.substr(0, lower.size() - suffix.size())))
                    found = stem->dimension == Unit::Energy || (stem->dimension == Unit::Mass && suffix.ends_with('2'))
                                ? stem
                                : nullptr;
        return found;
    }

    /// Passes over `(ch4_lhv)`, `_el` and `CO2`.
    void substance() {
        size_t before = at;
        bool touches = at < text.size() && (text[at] == '(' || text[at] == '_');
        if (take("(")) {
            size_t close = text.find(')', at);
            bool isTag = close != std::string_view::npos &&
                         text.substr(at, close - at).find('/') == std::string_view::npos &&
                         (touches || text.substr(at, close - at).find(' ') == std::string_view::npos);
            at = isTag ? close + 1 : before;
        } else if (take("_")) {
            word();
        } else {
            skipBlanks();
            std::string_view tag = word();
            bool isFormula = tag.find_first_of("0123456789") != std::string_view::npos ||
                             (tag.size() > 2 && std::ranges::all_of(tag, [](char c) { return c >= 'A' && c <= 'Z'; }));
            at = isFormula && !find(lowered(tag)) ? at : before;
        }
        end = at;
    }

    bool factor(Unit& unit, int power, int depth) {
        constexpr int deepest = 4;
        if (take("(")) {
            bool closed = depth < deepest && product(unit, power, depth + 1) && take(")");
            end = at;
            return closed;
        }
        skipBlanks();
        std::string_view written = word();
        std::string lower = lowered(written);
        size_t after = at;
        // `M euro` and `M €`.
        skipBlanks();
        if (const Factor* joined = written == "M" || written == "k" ? find(lower + lowered(word())) : nullptr;
            joined && joined->dimension <= Unit::Pound)
            lower = lowered(joined->symbol);
        else
            at = after;
        const Factor* found = written == "T" || written == "M" || written == "G" ? nullptr : findWithSuffix(lower);
        if (!found)
            return false;
        unit.factors.emplace_back(*found).power = power;
        substance();
        return true;
    }

    /// All that follows a `/` divides, as in `M€/kt-yr`; only time could be meant otherwise, and that does not count.
    bool product(Unit& unit, int power, int depth) {
        if (!factor(unit, power, depth))
            return false;
        for (int sign = 1;;) {
            size_t before = at;
            if (take("//")) {
                at = before;
                return true;
            }
            bool hyphen = at + 1 < text.size() && text[at] == '-' && startsSymbol(text[at + 1]);
            if (take("/") || take("per "))
                sign = -1;
            else if (!(hyphen && take("-")) && !take("*") && !take("·"))
                return true;
            if (!factor(unit, sign * power, depth))
                return false;
        }
    }

    std::string_view text;
    size_t at = 0;
    size_t end = 0; ///< Of the last part that was read.
};

std::string spell(const std::vector<Factor>& factors) {
    std::string above, below;
    for (const Factor& factor : factors)
        for (int i = 0; i < std::abs(factor.power); i++)
            (factor.power > 0 ? above.append(above.empty() ? "" : "·") : below.append("/")).append(factor.symbol);
    return (above.empty() ? "1" : above) + below;
}

} // namespace

std::optional<Unit> Unit::inComment(std::string_view comment) {
    comment.remove_prefix(std::min(comment.size(), comment.find_first_not_of("/ \t")));
    comment = comment.substr(0, comment.find_last_not_of(" \t.") + 1);
    std::string lower = lowered(comment);
    for (std::string_view word : {"dimensionless", "adimensional", "unitless", "[-]"})
        if (lower.starts_with(word) || lower.ends_with(word))
            return Unit{"dimensionless"};
    if (auto unit = UnitReader(comment).read())
        return unit;
    // Within prose, a unit counts only in square brackets, or as its last words.
    for (std::string_view lead : {"[", " in ", "(", "in "}) {
        size_t at = lead == "in " ? (comment.starts_with(lead) ? 0 : std::string_view::npos) : comment.rfind(lead);
        if (at == std::string_view::npos)
            continue;
        std::string_view rest = comment.substr(at + lead.size());
        rest = lead == "[" ? rest.substr(0, rest.find(']')) : lead == "(" ? rest.substr(0, rest.size() - 1) : rest;
        if (auto unit = UnitReader(rest).read();
            unit && unit->text.size() == rest.size() && (rest.size() > 1 || lead == "["))
            return unit;
    }
    return std::nullopt;
}

Unit Unit::times(const Unit& other, int power) const {
    Unit result{"", factors};
    for (Factor factor : other.factors) {
        factor.power *= power;
        result.factors.push_back(factor);
    }
    std::vector<Factor> left;
    for (const Factor& factor : result.factors) {
        auto same = std::ranges::find_if(left, [&](const Factor& known) {
            return known.dimension == factor.dimension && known.scale == factor.scale && known.extent == factor.extent;
        });
        if (same == left.end())
            left.push_back(factor);
        else if (same->power + factor.power == 0)
            left.erase(same);
        else
            same->power += factor.power;
    }
    // Since time converts freely, a product does not say how much of it is left.
    std::erase_if(left, [](const Factor& factor) { return factor.dimension == Time; });
    result.factors = std::move(left);
    result.text = other.factors.empty()           ? text
                  : factors.empty() && power == 1 ? other.text
                  : result.factors.empty()        ? "dimensionless"
                                                  : spell(result.factors);
    return result;
}

std::optional<double> Unit::ratioTo(const Unit& other) const {
    std::array<int, Ratio + 1> powers{};
    double ratio = 1;
    for (auto [unit, sign] : {std::pair{this, 1}, {&other, -1}})
        for (const Factor& factor : unit->factors)
            if (factor.dimension != Time) {
                powers[factor.dimension] += sign * factor.power * factor.extent;
                ratio *= std::pow(factor.scale, sign * factor.power);
            }
    return std::ranges::count(powers, 0) == std::ssize(powers) ? std::optional(ratio) : std::nullopt;
}

Unit Unit::money() const {
    Unit currency{text, factors};
    std::erase_if(currency.factors, [](const Factor& factor) { return factor.dimension > Pound; });
    return currency;
}

bool Unit::fits(const Unit& other) const {
    if (perUnitUnderstood || other.perUnitUnderstood)
        return money().fits(other.money());
    return std::abs(ratioTo(other).value_or(0) - 1) < 1e-9;
}

bool Unit::isTime() const {
    return !factors.empty() &&
           std::ranges::all_of(factors, [](const Factor& factor) { return factor.dimension == Time; });
}

bool Unit::isPercentage() const {
    return std::ranges::count(factors, Ratio, &Factor::dimension) > 0;
}

namespace {

template <class Entry>
const Unit* entryOf(const UnitTable* units, const NameTable<Entry>& table, const Entry& entry) {
    auto position = static_cast<size_t>(&entry - table.entries.data());
    if (!units || position >= units->entries.size())
        return nullptr;
    const std::optional<Unit>& unit = units->entries[position];
    return unit ? &*unit : nullptr;
}

} // namespace

const Unit* unitOf(const Instance& owner, const Parameter& parameter) {
    return entryOf(owner.parameterUnits.get(), *owner.parameters, parameter);
}

const Unit* unitOf(const Instance& node, const Variable& variable) {
    return entryOf(node.variableUnits.get(), *node.variables, variable);
}

} // namespace gboml
