// Sweeps over the whole matrix until a round gains little. That streams through memory, and on models over time, where
// one reduction applies to every hour at once, needs only a handful of rounds.
#include "compiler/solve/presolve/presolve.h"

#include <cassert>
#include <numeric>

namespace gboml::solving {

namespace {

constexpr int mostRounds = 30;
/// A round that removes less than this share of the rows is the last.
constexpr double leastGain = 0.002;

} // namespace

Presolve::Presolve(LinearProgram original)
    : program(std::move(original)), rowEnd(program.matrix.start.begin() + 1, program.matrix.start.end()),
      columnLength(program.columns()), liveRows(program.rows()), rowDropped(program.rows()),
      columnDropped(program.columns()), isInteger(program.columns()) {
    std::iota(liveRows.begin(), liveRows.end(), 0);
    for (int column : program.matrix.index)
        ++columnLength[column];
    for (int column : program.integers)
        isInteger[column] = true;
    postsolve.steps.reserve(static_cast<size_t>(program.columns()) + program.rows());
    postsolve.entries.reserve(program.nonzeros());

    auto run = [&](std::initializer_list<size_t (Presolve::*)()> sweeps) {
        size_t removed = 0;
        for (auto sweep : sweeps) {
            size_t gain = program.contradictory ? 0 : (this->*sweep)();
            if (gain > 0)
                std::erase_if(liveRows, [&](int row) { return rowDropped[row]; });
            removed += gain;
        }
        return static_cast<double>(removed) > leastGain * static_cast<double>(liveRows.size());
    };
    // The second kind waits until the first has nothing left to do.
    for (int round = 0; round < mostRounds; ++round)
        if (!run({&Presolve::substituteColumns, &Presolve::simplifyRows, &Presolve::mergeParallelRows,
                  &Presolve::absorbSingletonColumns, &Presolve::fixDominatedColumns}) &&
            !run({&Presolve::dropRowsImpliedByCapacities, &Presolve::eliminateFreeColumns, &Presolve::cancelOverlaps}))
            break;
    compact();
}

void Presolve::record(Postsolve::Step step) {
    [[maybe_unused]] bool holds = postsolve.moveCosts(postsolve.steps.emplace_back(step), program.cost, program.offset);
    assert(holds);
}

Postsolve::Saved Presolve::save(int row, int skipped) {
    int first = static_cast<int>(postsolve.entries.size());
    for (int k = begin(row); k < end(row); ++k)
        if (k != skipped)
            postsolve.entries.push_back({row, program.matrix.index[k], program.matrix.value[k]});
    return {first, static_cast<int>(postsolve.entries.size())};
}

void Presolve::dropRow(int row) {
    assert(!rowDropped[row]);
    rowDropped[row] = true;
    for (int k = begin(row); k < end(row); ++k)
        --columnLength[program.matrix.index[k]];
}

void Presolve::require(bool holds, int row) {
    if (!holds && !std::exchange(program.contradictory, true))
        culprit = row;
}

/// Adds up the terms of each column, and leaves the row sorted.
void Presolve::setRow(int row, std::vector<std::pair<int, double>>& terms) {
    SparseRows& matrix = program.matrix;
    for (int k = begin(row); k < end(row); ++k)
        --columnLength[matrix.index[k]];
    if (std::ssize(terms) > length(row)) {
        matrix.start[row] = static_cast<int>(matrix.index.size());
        matrix.index.resize(matrix.index.size() + terms.size());
        matrix.value.resize(matrix.index.size());
    }
    std::ranges::sort(terms);
    int last = begin(row) - 1;
    for (auto [column, value] : terms) {
        if (last < begin(row) || matrix.index[last] != column) {
            matrix.index[++last] = column;
            matrix.value[last] = value;
        } else if (nearlyEqual(matrix.value[last], -value)) {
            --last;
        } else {
            matrix.value[last] += value;
        }
    }
    rowEnd[row] = last + 1;
    for (int k = begin(row); k < end(row); ++k)
        ++columnLength[matrix.index[k]];
}

/// Moves a constant term out of the row.
void Presolve::shiftRow(int row, double constant) {
    for (double* bound : {&program.rowLower[row], &program.rowUpper[row]})
        *bound = nearlyEqual(*bound, constant) ? 0 : *bound - constant;
}

/// Adds the condition that `factor` times the bounded quantity lies between the other bounds.
Presolve::Tightened Presolve::tighten(int row, double& lower, double& upper, double factor, double otherLower,
                                      double otherUpper) {
    double newLower = (factor > 0 ? otherLower : otherUpper) / factor;
    double newUpper = (factor > 0 ? otherUpper : otherLower) / factor;
    Tightened tightened{newLower > lower, newUpper < upper};
    lower = std::max(lower, newLower);
    upper = std::min(upper, newUpper);
    if (lower > upper)
        require(!exceeds(lower, upper) || !exceeds(lower * std::abs(factor), upper * std::abs(factor)), row);
    if (lower > upper || nearlyEqual(lower, upper))
        lower = upper = tightened.lower ? upper : lower;
    return tightened;
}

/// An integer column keeps its reduced cost, since prices are those with the integers fixed.
Presolve::Tightened Presolve::tightenColumn(int row, int column, double factor, double otherLower, double otherUpper) {
    double& lower = program.lower[column];
    double& upper = program.upper[column];
    Tightened tightened = tighten(row, lower, upper, factor, otherLower, otherUpper);
    if (!isInteger[column])
        return tightened;
    double slack = feasibilityTolerance / 10 / std::max(1.0, std::abs(factor));
    lower = std::ceil(lower - slack - 1e-14 * std::abs(lower));
    upper = std::floor(upper + slack + 1e-14 * std::abs(upper));
    require(lower <= upper, row);
    upper = std::max(lower, upper);
    return {};
}

Presolve::Range Presolve::activity(int row, int skipped) const {
    Range range{0, 0};
    for (int k = begin(row); k < end(row); ++k) {
        if (k == skipped)
            continue;
        double atLower = program.matrix.value[k] * program.lower[program.matrix.index[k]];
        double atUpper = program.matrix.value[k] * program.upper[program.matrix.index[k]];
        range.least += std::min(atLower, atUpper);
        range.most += std::max(atLower, atUpper);
    }
    return range;
}

void Presolve::compact() {
    // The last sweeps may have fixed columns and so emptied rows, and the method takes neither.
    auto isFixed = [&](int column) { return !columnDropped[column] && program.lower[column] == program.upper[column]; };
    for (int column = 0; column < program.columns() && !program.contradictory; ++column) {
        if (isFixed(column)) {
            substituteColumns();
            std::erase_if(liveRows, [&](int row) { return rowDropped[row]; });
            column = -1;
        }
    }
    std::erase_if(liveRows, [&](int row) {
        double lower = program.rowLower[row];
        double upper = program.rowUpper[row];
        require(length(row) > 0 || (!exceeds(lower, 0) && !exceeds(0, upper)), row);
        return length(row) == 0 || (lower == -infinity && upper == infinity);
    });

    LinearProgram small{.offset = program.offset, .contradictory = program.contradictory};
    std::vector<int> renumbered(program.columns());
    for (int column = 0; column < program.columns(); ++column) {
        if (columnDropped[column])
            continue;
        renumbered[column] = small.columns();
        if (isInteger[column])
            small.integers.push_back(small.columns());
        liveColumns.push_back(column);
        small.lower.push_back(program.lower[column]);
        small.upper.push_back(program.upper[column]);
        small.cost.push_back(program.cost[column]);
    }
    size_t entries = 0;
    for (int row : liveRows)
        entries += length(row);
    small.matrix.index.reserve(entries);
    small.matrix.value.reserve(entries);
    for (int row : liveRows) {
        for (int k = begin(row); k < end(row); ++k)
            small.matrix.add(renumbered[program.matrix.index[k]], program.matrix.value[k]);
        small.matrix.endRow();
        small.rowLower.push_back(program.rowLower[row]);
        small.rowUpper.push_back(program.rowUpper[row]);
    }
    program = std::move(small);
}

bool Presolve::changeCosts(std::vector<double> cost, double offset) {
    assert(cost.size() == columnDropped.size());
    for (Postsolve::Step& step : postsolve.steps)
        if (!postsolve.moveCosts(step, cost, offset))
            return false;
    program.offset = offset;
    for (int column = 0; column < program.columns(); ++column)
        program.cost[column] = cost[liveColumns[column]];
    return true;
}

void Presolve::restore(BackendResult& outcome) const {
    assert(outcome.values.size() == liveColumns.size() && outcome.duals.size() == liveRows.size());
    std::vector<double> values(columnDropped.size());
    std::vector<double> reducedCosts(columnDropped.size());
    std::vector<double> duals(rowDropped.size());
    std::vector<double> own = program.reducedCosts(outcome.duals);
    for (int column = 0; column < program.columns(); ++column) {
        values[liveColumns[column]] = outcome.values[column];
        reducedCosts[liveColumns[column]] = own[column];
    }
    for (int row = 0; row < program.rows(); ++row)
        duals[liveRows[row]] = outcome.duals[row];
    postsolve.undo(values, reducedCosts, duals);
    outcome.values = std::move(values);
    outcome.duals = std::move(duals);
}

} // namespace gboml::solving
