#include "compiler/explain/repair/elastic.h"

#include <algorithm>

namespace gboml {

namespace {

/// What an interior answer leaves where a zero belongs, relative to the largest of its kind.
constexpr double interiorDust = 1e-6;

/// The model's columns without their costs. Relaxed binary ones get their bounds from `boundBinaries`.
solving::MatrixBuilder freeColumnsOf(const Matrix& matrix, bool withIntegers) {
    solving::MatrixBuilder builder;
    for (ColumnKind kind : matrix.kind)
        builder.addColumn(0, withIntegers ? kind : ColumnKind::Continuous);
    return builder;
}

void boundBinaries(const Matrix& matrix, solving::MatrixBuilder& builder) {
    for (size_t column = 0; column < matrix.columns(); ++column)
        if (matrix.kind[column] == ColumnKind::Binary) {
            builder.addBound(static_cast<int>(column), Sense::AtLeast, 0);
            builder.addBound(static_cast<int>(column), Sense::AtMost, 1);
        }
}

} // namespace

std::vector<double> violationWeights(const Compiled& compiled) {
    const Matrix& matrix = compiled.matrix;
    std::vector<double> weights(matrix.rows());
    for (const RowBlock& block : compiled.rowBlocks) {
        double largest = 0;
        for (size_t row = block.first; row < block.first + block.count; ++row)
            largest = std::max(largest, std::isfinite(matrix.rhs[row]) ? std::abs(matrix.rhs[row]) : 0);
        for (size_t row = block.first; row < block.first + block.count; ++row)
            weights[row] = matrix.rhs[row] != 0 && std::isfinite(matrix.rhs[row]) ? 1 / largest : 0;
    }
    return weights;
}

Violation leastViolation(const Matrix& matrix, std::span<const double> weights, bool withIntegers,
                         solving::Oracle& oracle) {
    struct Slack {
        size_t row;
        int column;
        double sign;
    };
    std::vector<Slack> slacks;
    solving::MatrixBuilder builder = freeColumnsOf(matrix, withIntegers);
    for (size_t row = 0; row < matrix.rows(); ++row) {
        builder.addEntries(matrix, row);
        for (double sign : {1, -1})
            if (weights[row] != 0 && matrix.sense[row] != (sign > 0 ? Sense::AtLeast : Sense::AtMost)) {
                slacks.push_back({row, builder.addColumn(weights[row]), sign});
                builder.addEntry(slacks.back().column, -sign);
            }
        builder.endRow(matrix.sense[row], matrix.rhs[row]);
    }
    for (const Slack& slack : slacks)
        builder.addBound(slack.column, Sense::AtLeast, 0);
    boundBinaries(matrix, builder);
    Solution solution = oracle.solveUncleaned(builder.finish());
    if (!solution.objective)
        throw std::runtime_error("the solver finds no least violation");

    Violation violation{*solution.objective, std::vector<double>(matrix.rows())};
    double largest = 0;
    for (const Slack& slack : slacks)
        largest = std::max(largest, solution.values[slack.column] * weights[slack.row]);
    for (const Slack& slack : slacks)
        if (solution.values[slack.column] * weights[slack.row] > interiorDust * largest)
            violation.shifts[slack.row] += slack.sign * solution.values[slack.column];
    violation.values = std::move(solution.values);
    if (!withIntegers)
        violation.duals = std::move(solution.duals);
    return violation;
}

std::optional<std::vector<double>> leastMoves(const Matrix& matrix, std::span<const Lever> levers,
                                              solving::Oracle& oracle) {
    solving::MatrixBuilder builder = freeColumnsOf(matrix, true);
    auto first = static_cast<int>(matrix.columns()); // Each lever has a column for up, then one for down.
    std::vector<std::tuple<size_t, int, double>> entries;
    for (const Lever& lever : levers) {
        int up = builder.addColumn(1);
        builder.addColumn(1);
        for (auto [row, shift] : lever.shifts)
            entries.emplace_back(row, up, shift);
    }
    std::ranges::sort(entries);
    auto next = entries.begin();
    for (size_t row = 0; row < matrix.rows(); ++row) {
        builder.addEntries(matrix, row);
        for (; next != entries.end() && std::get<0>(*next) == row; ++next) {
            builder.addEntry(std::get<1>(*next), -std::get<2>(*next));
            builder.addEntry(std::get<1>(*next) + 1, std::get<2>(*next));
        }
        builder.endRow(matrix.sense[row], matrix.rhs[row]);
    }
    for (int column = first; const Lever& lever : levers)
        for (double room : {lever.most, -lever.least}) {
            builder.addBound(column, Sense::AtLeast, 0);
            builder.addBound(column++, Sense::AtMost, room);
        }
    Solution solution = oracle.solveUncleaned(builder.finish());
    if (!solution.objective)
        return std::nullopt;
    std::vector<double> moves;
    for (size_t k = 0; k < levers.size(); ++k) {
        double move = solution.values[first + 2 * k] - solution.values[first + 2 * k + 1];
        moves.push_back(std::abs(move) > interiorDust * *solution.objective ? move : 0);
    }
    return moves;
}

} // namespace gboml
