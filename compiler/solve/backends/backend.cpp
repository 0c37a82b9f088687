#include "compiler/solve/backends/backend.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fmt/core.h>

namespace gboml::solving {

double numericOption(const std::string& name, const std::string& value) {
    double number = 0;
    auto [end, failure] = std::from_chars(value.data(), value.data() + value.size(), number);
    if (failure != std::errc() || end != value.data() + value.size() || std::isnan(number))
        throw BadOption(fmt::format("solver option `{}` takes a number, not `{}`", name, value));
    return number;
}

long long wholeOption(const std::string& name, const std::string& value) {
    double number = numericOption(name, value);
    if (number != std::floor(number) || std::abs(number) > 9e18)
        throw BadOption(fmt::format("solver option `{}` takes a whole number, not `{}`", name, value));
    return static_cast<long long>(number);
}

std::vector<double> withInfinity(std::vector<double> values, double huge) {
    for (double& value : values)
        value = std::clamp(value, -huge, huge);
    return values;
}

std::pair<std::vector<char>, std::vector<double>> sensesAndSides(const LinearProgram& program,
                                                                 std::string_view letters) {
    std::vector<char> senses(program.rows());
    std::vector<double> sides(program.rows());
    for (int row = 0; row < program.rows(); ++row) {
        bool atMost = program.rowLower[row] == -infinity;
        senses[row] = letters[atMost ? 1 : program.rowUpper[row] == infinity ? 2 : 0];
        sides[row] = atMost ? program.rowUpper[row] : program.rowLower[row];
    }
    return {std::move(senses), std::move(sides)};
}

std::optional<double> knownObjective(double objective) {
    return std::abs(objective) < 1e20 ? std::optional(objective) : std::nullopt;
}

std::optional<double> relativeGap(double objective, double bound) {
    if (!knownObjective(objective) || !knownObjective(bound))
        return std::nullopt;
    return std::abs(objective - bound) / std::max(std::abs(objective), 1e-10);
}

} // namespace gboml::solving
