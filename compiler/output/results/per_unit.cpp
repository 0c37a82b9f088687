#include "compiler/output/results/per_unit.h"

#include "compiler/sema/lint/units.h"
#include "compiler/source/csv.h"
#include "compiler/source/messages.h"
#include "compiler/source/number_style.h"

#include <algorithm>
#include <fmt/core.h>
#include <numeric>

namespace gboml {

namespace {

std::optional<Unit::Factor> onlyCurrency(const Model& model) {
    std::optional<Unit::Factor> found;
    for (const Instance& instance : model.instances)
        for (const Parameter& parameter : instance.parameters->entries)
            if (const Unit* unit = unitOf(instance, parameter))
                for (const Unit::Factor& factor : unit->money().factors) {
                    if (found && found->symbol != factor.symbol)
                        return std::nullopt;
                    found = factor;
                }
    return found;
}

/// The unit of a flow's sum over hourly steps: `GWh` for `GW`, and `kt` for `kt/h`.
std::string unitOfSum(const Unit* flow, double stepHours) {
    if (!flow || flow->factors.empty() || flow->factors.size() > 2 || flow->factors[0].power != 1 || flow->isTime())
        return {};
    std::string symbol(flow->factors[0].symbol);
    bool perHour = flow->factors.size() == 2, isPower = symbol.ends_with('W');
    if (perHour && (isPower || flow->factors[1].symbol != "h" || flow->factors[1].power != -1))
        return {};
    return (perHour || isPower) && stepHours != 1 ? "" : isPower ? symbol + 'h' : symbol;
}

void findUsualUnit(PerFlow& flow, const Model& model) {
    std::optional<Unit::Factor> currency = onlyCurrency(model);
    if (!currency)
        return;
    flow.currency = currency->symbol;
    std::optional<Unit> amount = Unit::inComment(flow.unit);
    if (!amount || amount->factors.size() != 1 || amount->factors[0].symbol.ends_with('W'))
        return;
    constexpr std::string_view plainCurrencies[] = {"€", "$", "£"};
    for (std::string_view usual : {"MWh", "t"})
        if (std::optional<double> ratio =
                Unit::inComment(fmt::format("[{}]", usual)).value_or(Unit()).ratioTo(*amount)) {
            flow.usualUnit = fmt::format("{}/{}", plainCurrencies[currency->dimension], usual);
            flow.usualScale = currency->scale * *ratio;
        }
}

double totalOver(const Parameter& parameter, int64_t horizon, const std::string& path) {
    if (parameter.value.kind == Value::Scalar)
        return parameter.value.scalar * static_cast<double>(horizon);
    std::span<const double> entries = parameter.value.entries();
    if (std::ssize(entries) < horizon)
        throw UsageError(fmt::format("cannot divide the cost by {}: it has {} of the {} steps; name the variable that "
                                     "it sets instead",
                                     quote(path), grouped(std::ssize(entries)), grouped(horizon)));
    return std::accumulate(entries.begin(), entries.begin() + horizon, 0.0);
}

VariableRef variableAt(const Model& model, const std::string& path) {
    for (const Instance& node : model.instances)
        for (const Variable& variable : node.variables->entries)
            if (path.ends_with(variable.name.text) && path == fmt::format("{}.{}", node.path(), variable.name.text))
                return {&node, &variable};
    return {};
}

PerFlow parseFlow(std::string_view text) {
    size_t star = text.find('*');
    PerFlow flow{std::string(trimmed(text.substr(0, star)))};
    if (star == std::string_view::npos)
        return flow;
    std::string_view rest = trimmed(text.substr(star + 1));
    std::string_view number = rest.substr(0, rest.find(' '));
    flow.factor = plainNumber(number).value_or(0);
    flow.unit = trimmed(rest.substr(number.size()));
    if (flow.factor == 0 || !std::isfinite(flow.factor) || flow.unit.find('*') != std::string::npos)
        throw UsageError("the flow to divide the cost by is `PATH`, `PATH*FACTOR` or `PATH*FACTOR UNIT`, with a "
                         "factor other than 0, not " +
                         quote(text));
    return flow;
}

} // namespace

std::string currencyOf(const Model& model) {
    std::optional<Unit::Factor> currency = onlyCurrency(model);
    return currency ? std::string(currency->symbol) : "";
}

std::string perPathOf(const Presentation& presentation) {
    std::string text = presentation.per.value_or("");
    return std::string(trimmed(std::string_view(text).substr(0, text.find('*'))));
}

bool declares(const Model& model, const std::string& path) {
    for (const Instance& instance : model.instances)
        for (const Parameter& parameter : instance.parameters->entries)
            if (path.ends_with(parameter.name.text) &&
                path == fmt::format("{}.{}", instance.path(), parameter.name.text))
                return true;
    return variableAt(model, path).node != nullptr;
}

bool mayConcern(const Model& model, const std::string& path) {
    std::string top = path.substr(0, path.find('.'));
    Nearest nearest(top);
    for (const Instance& instance : model.instances) {
        if (instance.path() == top)
            return true;
        nearest.consider(instance.path());
    }
    return top == path || !nearest.best().empty();
}

PerFlow findPerFlow(const Model& model, const Presentation& presentation) {
    PerFlow flow = parseFlow(presentation.per.value_or(""));
    VariableRef variable = variableAt(model, flow.path);
    const Unit* unit = variable.node ? unitOf(*variable.node, *variable.variable) : nullptr;
    Nearest nearest(flow.path);
    for (const Instance& instance : model.instances) {
        std::string owner = instance.path() + '.';
        for (const Variable& other : instance.variables->entries)
            nearest.consider(owner + std::string(other.name.text));
        for (const Parameter& parameter : instance.parameters->entries) {
            std::string path = owner + std::string(parameter.name.text);
            nearest.consider(path);
            if (path == flow.path && !variable.node) {
                flow.fixedTotal = totalOver(parameter, model.horizon.value_or(0), path);
                unit = unitOf(instance, parameter);
            }
        }
    }
    if (!variable.node && !flow.fixedTotal)
        throw UsageError("cannot divide the cost by " + quote(flow.path) +
                         ": the model has no such variable or parameter" + nearest.hint());
    if (flow.unit.empty() && flow.factor == 1 && unit)
        flow.unit = variable.node && !variable.variable->isVector()
                        ? unit->text
                        : unitOfSum(unit, presentation.stepHours.value_or(1));
    findUsualUnit(flow, model);
    return flow;
}

PerUnit::PerUnit(PerFlow flow, double total, double objective) : PerFlow(std::move(flow)), amount(total * factor) {
    if (std::abs(total) > 1e-9 && std::isfinite(amount))
        cost = objective / amount;
}

std::string PerUnit::describe() const {
    if (!cost)
        return "none, since nothing is delivered";
    std::string own = unit.empty()       ? currency + (currency.empty() ? "" : " per unit")
                      : currency.empty() ? "per " + unit
                                         : currency + '/' + unit;
    return shortNumber(*cost) + (own.empty() ? "" : ' ' + own) +
           (usualUnit.empty() || usualUnit == own
                ? ""
                : fmt::format(", or {} {}", shortNumber(*cost * usualScale), usualUnit));
}

std::optional<PerUnit> perUnitOf(const Compiled& compiled, const Solution& solution, const Presentation& presentation) {
    if (!presentation.per || !solution.objective)
        return std::nullopt;
    try {
        PerFlow flow = findPerFlow(*compiled.model, presentation);
        double total = flow.fixedTotal.value_or(0);
        if (VariableRef variable = variableAt(*compiled.model, flow.path); variable.node) {
            auto values = std::span(solution.values).subspan(compiled.firstColumn(variable), variable.variable->size);
            total = std::accumulate(values.begin(), values.end(), 0.0);
        }
        return PerUnit(std::move(flow), total, *solution.objective);
    } catch (const UsageError&) {
        return std::nullopt;
    }
}

} // namespace gboml
