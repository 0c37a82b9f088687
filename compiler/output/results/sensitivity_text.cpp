#include "compiler/output/results/sensitivity_text.h"

#include "compiler/output/results/places.h"
#include "compiler/source/messages.h"
#include "compiler/source/paths.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

using EffectCaveat = ParameterEffect::Caveat;

std::string withSign(double number, int digits) {
    return (number > 0 ? "+" : "") + shortNumber(number, digits);
}

/// The cost's change for +1%, in percent of its size. Under a negative objective, the elasticity has the other sign.
std::string percentOf(const ParameterEffect& effect, int digits) {
    double rise = effect.derivative.value_or(0) * effect.value;
    return withSign(std::copysign(effect.elasticity.value_or(0), rise + 0.0), digits) + "%";
}

bool isSeries(const ParameterEffect& effect) {
    return effect.parameter->value.kind == Value::Vector;
}

std::string caveatOf(const ParameterEffect& effect) {
    auto side = [](std::optional<double> rate) { return rate ? withSign(*rate, 4) + " per unit" : "no optimum"; };
    switch (effect.caveat) {
    case EffectCaveat::Shape: return "it shapes indices, ranges or filters";
    case EffectCaveat::PossibleKink: return "several optima tie, so the rate may differ upwards and downwards";
    case EffectCaveat::Kink:
        return effect.below || effect.above
                   ? fmt::format("a kink: {} below, {} above", side(effect.below), side(effect.above))
                   : "a kink: the rate differs upwards and downwards";
    default: return {};
    }
}

std::string effectTable(const std::vector<const ParameterEffect*>& effects) {
    size_t width = std::string_view("Parameter").size();
    for (const ParameterEffect* effect : effects)
        width = std::max(width, effect->path.size());
    auto row = [&](const auto&... cells) {
        return fmt::format(fmt::runtime("{1:<{0}}  {2:>10}  {3:>12}  {4:>12}  {5}\n"), width, cells...);
    };
    std::string text = row("Parameter", "Value", "Cost for +1%", "Derivative", "Place");
    for (const ParameterEffect* effect : effects)
        text += row(effect->path, isSeries(*effect) ? "series" : shortNumber(effect->value, 5),
                    effect->elasticity ? percentOf(*effect, 3) : "", shortNumber(effect->derivative.value_or(NAN), 5),
                    placeOf(effect->location) + (effect->caveat == EffectCaveat::None ? "" : " (may be a kink)"));
    return text;
}

} // namespace

std::string describeEffect(const ParameterEffect& effect) {
    if (!effect.derivative)
        return "the cost has no derivative here; " + caveatOf(effect);
    std::string text = *effect.derivative == 0 ? "a small change here leaves the total cost as it is"
                       : effect.elasticity && effect.value != 0
                           ? fmt::format("+1% here: {} total cost", percentOf(effect, 2))
                           : fmt::format("the total cost changes by {} per unit here", withSign(*effect.derivative, 3));
    return effect.caveat == EffectCaveat::None ? text : text + "; " + caveatOf(effect);
}

std::string describeCostGap(const CostGap& gap) {
    if (gap.cheaperBy >= 1 - 1e-6)
        return "would not be built at these prices even if it were free";
    if (gap.cheaperBy <= 1e-6)
        return gap.exact ? "is on the verge of being built"
                         : "is not built; the prices around it are not unique, and do not tell by how much";
    std::string text = fmt::format("must get {}{}% cheaper to be built", gap.exact ? "" : "at least ",
                                   shortNumber(100 * gap.cheaperBy, 3));
    if (gap.breakEven)
        text += fmt::format(": {} from {} to {}{}", quote(gap.breakEven->path), shortNumber(gap.breakEven->from),
                            shortNumber(gap.breakEven->to, 4), gap.exact ? "" : " or less");
    return text;
}

std::string describeSensitivity(const Solution& solution, const Sensitivity& sensitivity, size_t most) {
    std::string text = fmt::format("Status: {}\n", statusName(solution.status));
    if (solution.objective)
        text += fmt::format("Objective: {}\n", shortNumber(*solution.objective, 10));
    std::vector<const ParameterEffect*> shown;
    std::string without;
    int64_t hidden = 0;
    for (const ParameterEffect& effect : sensitivity.parameters) {
        if (!effect.derivative)
            without += fmt::format("    {} ({}): {}\n", effect.path, placeOf(effect.location), caveatOf(effect));
        else if (shown.size() < most)
            shown.push_back(&effect);
        else
            ++hidden;
    }
    text += shown.empty() ? "" : "\n" + effectTable(shown);
    text += hidden == 0 ? "" : fmt::format("`--all` adds {}.\n", counted(hidden, "parameter"));
    text += without.empty() ? "" : "\nWithout a derivative:\n" + without;
    text += sensitivity.unbuilt.empty() ? "" : "\nNot built:\n";
    for (const CostGap& gap : sensitivity.unbuilt)
        text += fmt::format("    {} {}\n", gap.node->path(), describeCostGap(gap));
    for (const std::string& note : sensitivity.notes)
        text += fmt::format("\nNote: {}.\n", note);
    return text;
}

void writeSensitivity(JsonWriter& json, const Sensitivity& sensitivity) {
    json.key("parameters").beginArray();
    for (const ParameterEffect& effect : sensitivity.parameters) {
        json.beginObject().member("path", effect.path).member("file", displayPath(effect.location.source->path));
        json.member("line", effect.location.line()).member("value", effect.value).member("series", isSeries(effect));
        json.member("derivative", effect.derivative).member("elasticity", effect.elasticity);
        if (effect.caveat != EffectCaveat::None)
            json.member("caveat", caveatOf(effect));
        if (effect.caveat == EffectCaveat::Kink)
            json.member("below", effect.below).member("above", effect.above);
        json.endObject();
    }
    json.endArray().key("unbuilt").beginArray();
    for (const CostGap& gap : sensitivity.unbuilt) {
        json.beginObject().member("node", gap.node->path()).member("variable", gap.variable);
        json.member("cheaperBy", gap.cheaperBy).member("exact", gap.exact).member("text", describeCostGap(gap));
        if (gap.breakEven)
            json.member("path", gap.breakEven->path)
                .member("value", gap.breakEven->from)
                .member("breakEven", gap.breakEven->to);
        json.endObject();
    }
    json.endArray().member("integersFixed", sensitivity.integersFixed).key("remarks").beginArray();
    for (const std::string& note : sensitivity.notes)
        json.value(note);
    json.endArray();
}

} // namespace gboml
