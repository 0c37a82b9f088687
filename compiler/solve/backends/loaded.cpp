#include "compiler/solve/backends/loaded.h"

#include <algorithm>
#include <cctype>
#include <fmt/format.h>
#include <utility>

namespace gboml::solving {

std::string checkedOption(std::string_view solver, OptionType type, const std::string& name, const std::string& value) {
    switch (type) {
    case OptionType::Whole: return fmt::to_string(wholeOption(name, value));
    case OptionType::Real: return fmt::to_string(numericOption(name, value));
    case OptionType::Text: return value;
    default: throw BadOption(fmt::format("{} has no option `{}`", solver, name));
    }
}

void refuseValue(std::string_view solver, const std::string& name, const std::string& value) {
    throw BadOption(fmt::format("{}'s option `{}` does not take the value `{}`", solver, name, value));
}

bool sameName(std::string_view a, std::string_view b) {
    return std::ranges::equal(a, b,
                              [](unsigned char x, unsigned char y) { return std::tolower(x) == std::tolower(y); });
}

void giveUp(Monitor& monitor, std::span<const double> values, const std::string& reason) {
    if (!values.empty())
        monitor.incumbent(values);
    throw std::runtime_error(reason);
}

void reportSearch(Monitor& monitor, double objective, double bound) {
    if (knownObjective(bound))
        monitor.bound(bound);
    monitor.progress("branch and bound", knownObjective(objective), relativeGap(objective, bound));
}

BackendResult LoadedBackend::solve(const LinearProgram& program, Start start, Monitor& watcher) {
    monitor = &watcher;
    columns = program.columns();
    rows = program.rows();
    isInteger = !program.integers.empty();
    std::optional<Basis> earlier = std::exchange(lastBasis, std::nullopt);
    load(program);
    bool warm = start != Start::Cold && earlier && startFrom(*earlier, start == Start::CostsChanged);
    BackendResult result = optimise();
    result.warmStarted = warm;
    if (result.status == Status::Optimal && !isInteger && !settings.lastSolve)
        if (Basis basis{std::vector<int>(columns), std::vector<int>(rows)}; readBasis(basis))
            lastBasis = std::move(basis);
    return result;
}

void LoadedBackend::reportInteriorPoint(double primal, double dual) const {
    if (!isInteger)
        monitor->progress("interior point", knownObjective(primal), relativeGap(primal, dual));
}

void LoadedBackend::reportSimplex(double objective) const {
    if (!isInteger)
        monitor->progress("simplex", knownObjective(objective), {});
}

} // namespace gboml::solving
