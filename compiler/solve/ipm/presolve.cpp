#include "compiler/solve/ipm/presolve.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace gboml::solving {

namespace {

constexpr double roundOff = 1e-12;
/// A substitution multiplies the errors of the solution by its factor.
constexpr double largestFactor = 1e3;
constexpr int mostRounds = 30;

bool nearlyEqual(double a, double b) {
    return std::abs(a - b) <= roundOff * std::min(std::abs(a), std::abs(b)) && std::isfinite(a - b);
}

bool exceeds(double value, double limit) {
    return value - limit > feasibilityTolerance * std::max(1.0, std::abs(limit));
}

} // namespace

Presolve::Presolve(LinearProgram original)
    : program(std::move(original)), rowEnd(program.matrix.start.begin() + 1, program.matrix.start.end()),
      liveRows(program.rows()), rowDropped(program.rows()), columnDropped(program.columns()) {
    std::iota(liveRows.begin(), liveRows.end(), 0);
    for (int round = 0; round < mostRounds && !program.contradictory; ++round) {
        size_t removed = 0;
        for (auto sweep : {&Presolve::substituteColumns, &Presolve::simplifyRows, &Presolve::mergeParallelRows,
                           &Presolve::simplifyColumns}) {
            removed += (this->*sweep)();
            std::erase_if(liveRows, [&](int row) { return rowDropped[row]; });
        }
        if (removed * 1000 <= liveRows.size())
            break;
    }
    compact();
}

void Presolve::dropRow(int row) {
    rowDropped[row] = true;
}

void Presolve::require(bool holds, int row) {
    if (!holds && !std::exchange(program.contradictory, true))
        culprit = row;
}

std::vector<int> Presolve::columnLengths() const {
    std::vector<int> lengths(program.columns());
    for (int row : liveRows)
        for (int k = begin(row); k < end(row); ++k)
            ++lengths[program.matrix.index[k]];
    return lengths;
}

/// Adds the condition that `factor` times the bounded quantity lies between the other bounds.
Presolve::Tightened Presolve::tighten(int row, double& lower, double& upper, double factor, double otherLower,
                                      double otherUpper) {
    double newLower = (factor > 0 ? otherLower : otherUpper) / factor;
    double newUpper = (factor > 0 ? otherUpper : otherLower) / factor;
    Tightened tightened{newLower > lower, newUpper < upper};
    lower = std::max(lower, newLower);
    upper = std::min(upper, newUpper);
    require(!exceeds(lower, upper) || !exceeds(lower * std::abs(factor), upper * std::abs(factor)), row);
    if (lower > upper || nearlyEqual(lower, upper))
        lower = upper = tightened.lower ? upper : lower;
    return tightened;
}

size_t Presolve::simplifyRows() {
    const SparseRows& matrix = program.matrix;
    size_t removed = 0;
    for (int row : liveRows) {
        double& lower = program.rowLower[row];
        double& upper = program.rowUpper[row];
        double least = 0;
        double most = 0;
        for (int k = begin(row); k < end(row); ++k) {
            double atLower = matrix.value[k] * program.lower[matrix.index[k]];
            double atUpper = matrix.value[k] * program.upper[matrix.index[k]];
            least += std::min(atLower, atUpper);
            most += std::max(atLower, atUpper);
        }
        require(!exceeds(least, upper) && !exceeds(lower, most), row);
        if (begin(row) == end(row) || (least >= lower && most <= upper)) {
            dropRow(row);
        } else if (end(row) - begin(row) == 1) {
            int column = matrix.index[begin(row)];
            double value = matrix.value[begin(row)];
            Tightened tightened = tighten(row, program.lower[column], program.upper[column], value, lower, upper);
            undo.emplace_back([=](Point& point) {
                if (tightened.owns(point.reducedCosts[column]))
                    point.duals[row] = std::exchange(point.reducedCosts[column], 0) / value;
            });
            dropRow(row);
        } else if (least >= upper || most <= lower) {
            forceRow(row, least >= upper);
        }
        removed += rowDropped[row];
    }
    return removed;
}

/// The row holds only with every column at one of its bounds.
void Presolve::forceRow(int row, bool toMinimum) {
    std::vector<Entry> entries;
    for (int k = begin(row); k < end(row); ++k) {
        int column = program.matrix.index[k];
        entries.push_back({row, column, program.matrix.value[k]});
        if ((program.matrix.value[k] > 0) == toMinimum)
            program.upper[column] = program.lower[column];
        else
            program.lower[column] = program.upper[column];
    }
    undo.emplace_back([row, toMinimum, entries = std::move(entries)](Point& point) {
        double& dual = point.duals[row];
        for (const Entry& entry : entries) {
            double needed = point.reducedCosts[entry.column] / entry.value;
            dual = toMinimum ? std::min(dual, needed) : std::max(dual, needed);
        }
        for (const Entry& entry : entries)
            point.reducedCosts[entry.column] -= dual * entry.value;
    });
    dropRow(row);
}

size_t Presolve::mergeParallelRows() {
    SparseRows& matrix = program.matrix;
    auto hashOf = [&](int row) {
        uint64_t hash = 0;
        for (int k = begin(row); k < end(row); ++k) {
            auto ratio = std::bit_cast<uint32_t>(static_cast<float>(matrix.value[k] / matrix.value[begin(row)]));
            hash = (std::rotl(hash, 23) ^ (uint64_t{ratio} << 32 | matrix.index[k])) * 0x9e3779b97f4a7c15;
        }
        return hash;
    };
    auto areParallel = [&](int row, int other, double factor) {
        if (end(row) - begin(row) != end(other) - begin(other))
            return false;
        for (int k = begin(row), l = begin(other); k < end(row); ++k, ++l)
            if (matrix.index[k] != matrix.index[l] || !nearlyEqual(matrix.value[k], factor * matrix.value[l]))
                return false;
        return true;
    };

    struct Merge {
        int row;
        int kept;
        double factor;
        Tightened tightened;
    };
    std::vector<Merge> merges;
    int bits = std::bit_width(liveRows.size() + 1) + 1;
    std::vector<std::pair<uint32_t, int>> slots(size_t{1} << bits, {0, -1});
    for (int row : liveRows) {
        uint64_t hash = hashOf(row);
        size_t slot = hash >> (64 - bits);
        auto check = static_cast<uint32_t>(hash >> 8);
        while (slots[slot].second >= 0 && slots[slot].first != check)
            slot = (slot + 1) % slots.size();
        int kept = slots[slot].second;
        double factor = kept < 0 ? 0 : matrix.value[begin(row)] / matrix.value[begin(kept)];
        if (kept < 0 || !areParallel(row, kept, factor)) {
            slots[slot] = {check, row};
            continue;
        }
        merges.push_back({row, kept, factor,
                          tighten(row, program.rowLower[kept], program.rowUpper[kept], factor, program.rowLower[row],
                                  program.rowUpper[row])});
        dropRow(row);
    }
    size_t removed = merges.size();
    undo.emplace_back([merges = std::move(merges)](Point& point) {
        for (auto merge = merges.rbegin(); merge != merges.rend(); ++merge)
            if (merge->tightened.owns(point.duals[merge->kept]))
                point.duals[merge->row] = std::exchange(point.duals[merge->kept], 0) / merge->factor;
    });
    return removed;
}

size_t Presolve::simplifyColumns() {
    const SparseRows& matrix = program.matrix;
    size_t removed = 0;
    std::vector<int> lengths = columnLengths();
    for (int row : liveRows) {
        if (program.rowLower[row] != program.rowUpper[row])
            continue;
        double largest = 0;
        for (int k = begin(row); k < end(row); ++k)
            largest = std::max(largest, std::abs(matrix.value[k]));
        for (int k = begin(row); k < end(row) && end(row) - begin(row) > 2; ++k) {
            if (lengths[matrix.index[k]] == 1 && std::abs(matrix.value[k]) * largestFactor >= largest) {
                absorbColumn(row, k);
                ++removed;
                break;
            }
        }
    }

    // A column that no row keeps from moving in the direction of its cost goes to that bound.
    std::vector<char> blockedDown(program.columns());
    std::vector<char> blockedUp(program.columns());
    for (int row : liveRows) {
        bool hasLower = program.rowLower[row] > -infinity;
        bool hasUpper = program.rowUpper[row] < infinity;
        for (int k = begin(row); k < end(row); ++k) {
            blockedDown[matrix.index[k]] |= matrix.value[k] > 0 ? hasLower : hasUpper;
            blockedUp[matrix.index[k]] |= matrix.value[k] > 0 ? hasUpper : hasLower;
        }
    }
    std::vector<char> unlimited(program.columns());
    for (int column = 0; column < program.columns(); ++column) {
        double& lower = program.lower[column];
        double& upper = program.upper[column];
        double cost = program.cost[column];
        if (columnDropped[column])
            continue;
        if (cost == 0 && !blockedDown[column] && !blockedUp[column])
            lower = upper = std::clamp(0.0, lower, upper);
        else if (cost >= 0 && !blockedDown[column] && lower > -infinity)
            upper = lower;
        else if (cost <= 0 && !blockedUp[column] && upper < infinity)
            lower = upper;
        else if (cost == 0 && (!blockedDown[column] || !blockedUp[column]))
            unlimited[column] = true;
        removed += lower == upper;
    }
    return removed + dropRowsOf(unlimited);
}

/// These columns can grow for free until all their rows hold, as a capacity without a cost does. Left in, they would
/// grow without end.
size_t Presolve::dropRowsOf(const std::vector<char>& unlimited) {
    const SparseRows& matrix = program.matrix;
    SparseRows dropped; // Each begins with the column that makes it hold.
    std::vector<std::pair<double, double>> limits;
    for (int row : liveRows) {
        int owner = begin(row);
        while (owner < end(row) && !unlimited[matrix.index[owner]])
            ++owner;
        if (owner == end(row))
            continue;
        dropped.add(matrix.index[owner], matrix.value[owner]);
        for (int k = begin(row); k < end(row); ++k)
            if (k != owner)
                dropped.add(matrix.index[k], matrix.value[k]);
        dropped.endRow();
        limits.emplace_back(program.rowLower[row], program.rowUpper[row]);
        dropRow(row);
    }
    size_t removed = limits.size();
    undo.emplace_back([dropped = std::move(dropped), limits = std::move(limits)](Point& point) {
        for (int row = 0; row < dropped.size(); ++row) {
            double activity = dropped.dot(row, point.values);
            double missing = std::clamp(activity, limits[row].first, limits[row].second) - activity;
            point.values[dropped.index[dropped.start[row]]] += missing / dropped.value[dropped.start[row]];
        }
    });
    return removed;
}

/// A column that occurs only in this equation is its slack.
void Presolve::absorbColumn(int row, int place) {
    SparseRows& matrix = program.matrix;
    int column = matrix.index[place];
    double pivot = matrix.value[place];
    double side = program.rowLower[row];
    double price = program.cost[column] / pivot;
    std::shift_left(matrix.index.begin() + place, matrix.index.begin() + end(row), 1);
    std::shift_left(matrix.value.begin() + place, matrix.value.begin() + end(row), 1);
    --rowEnd[row];

    std::vector<Entry> rest;
    for (int k = begin(row); k < end(row); ++k) {
        rest.push_back({row, matrix.index[k], matrix.value[k]});
        program.cost[matrix.index[k]] -= price * matrix.value[k];
    }
    program.offset += price * side;
    double atLower = side - pivot * program.lower[column];
    double atUpper = side - pivot * program.upper[column];
    program.rowLower[row] = std::min(atLower, atUpper);
    program.rowUpper[row] = std::max(atLower, atUpper);
    columnDropped[column] = true;
    undo.emplace_back([=, rest = std::move(rest)](Point& point) {
        double remainder = side;
        for (const Entry& entry : rest)
            remainder -= entry.value * point.values[entry.column];
        point.values[column] = remainder / pivot;
        point.reducedCosts[column] = -pivot * point.duals[row];
        point.duals[row] += price;
    });
}

size_t Presolve::substituteColumns() {
    std::vector<int> chosen(program.columns(), -1);
    std::vector<Substitution> substitutions = chooseSubstitutions(chosen);
    std::vector<Entry> entries = rewriteRows(substitutions, chosen);
    size_t removed = substitutions.size();
    undo.emplace_back([substitutions = std::move(substitutions), entries = std::move(entries)](Point& point) {
        for (const Substitution& step : substitutions)
            point.reducedCosts[step.column] = step.cost;
        for (const Entry& entry : entries)
            point.reducedCosts[entry.column] -= entry.value * point.duals[entry.row];
        for (auto step = substitutions.rbegin(); step != substitutions.rend(); ++step) {
            point.values[step->column] = step->constant;
            if (step->row < 0)
                continue;
            point.values[step->column] += step->factor * point.values[step->target];
            double own = 0;
            if (step->tightened.owns(point.reducedCosts[step->target]))
                own = std::exchange(point.reducedCosts[step->target], 0) / step->factor;
            point.duals[step->row] = (std::exchange(point.reducedCosts[step->column], own) - own) / step->pivot;
        }
    });
    return removed;
}

/// Picks fixed columns and equations of two columns, such that no target is itself replaced in this sweep.
std::vector<Presolve::Substitution> Presolve::chooseSubstitutions(std::vector<int>& chosen) {
    const SparseRows& matrix = program.matrix;
    std::vector<Substitution> substitutions;
    auto add = [&](Substitution step) {
        step.cost = program.cost[step.column];
        program.offset += step.cost * step.constant;
        if (step.target >= 0)
            program.cost[step.target] += step.cost * step.factor;
        chosen[step.column] = static_cast<int>(substitutions.size());
        columnDropped[step.column] = true;
        substitutions.push_back(step);
    };
    for (int column = 0; column < program.columns(); ++column)
        if (!columnDropped[column] && program.lower[column] == program.upper[column])
            add({.column = column, .constant = program.lower[column]});

    std::vector<int> lengths = columnLengths();
    std::vector<char> isTarget(program.columns());
    for (int row : liveRows) {
        int gone = begin(row);
        int kept = gone + 1;
        if (end(row) - begin(row) != 2 || program.rowLower[row] != program.rowUpper[row] ||
            columnDropped[matrix.index[gone]] || columnDropped[matrix.index[kept]])
            continue;
        auto canGo = [&](int place, int other) {
            return !isTarget[matrix.index[place]] &&
                   std::abs(matrix.value[other]) <= largestFactor * std::abs(matrix.value[place]);
        };
        if (!canGo(gone, kept) || (lengths[matrix.index[kept]] < lengths[matrix.index[gone]] && canGo(kept, gone)))
            std::swap(gone, kept);
        if (!canGo(gone, kept))
            continue;
        Substitution step{.column = matrix.index[gone], .target = matrix.index[kept], .row = row};
        step.pivot = matrix.value[gone];
        step.factor = -matrix.value[kept] / step.pivot;
        step.constant = program.rowLower[row] / step.pivot;
        step.tightened =
            tighten(row, program.lower[step.target], program.upper[step.target], step.factor,
                    program.lower[step.column] - step.constant, program.upper[step.column] - step.constant);
        isTarget[step.target] = true;
        dropRow(row);
        add(step);
    }
    return substitutions;
}

/// Leaves every row sorted by column, and returns the entries that were replaced.
std::vector<Presolve::Entry> Presolve::rewriteRows(const std::vector<Substitution>& substitutions,
                                                   const std::vector<int>& chosen) {
    SparseRows& matrix = program.matrix;
    std::vector<Entry> replaced;
    std::vector<std::pair<int, double>> terms;
    for (int row : liveRows) {
        std::span columns(matrix.index.data() + begin(row), end(row) - begin(row));
        if (rowDropped[row] || (std::ranges::is_sorted(columns) &&
                                std::ranges::none_of(columns, [&](int column) { return chosen[column] >= 0; })))
            continue;
        terms.clear();
        for (int k = begin(row); k < end(row); ++k) {
            if (chosen[matrix.index[k]] < 0) {
                terms.emplace_back(matrix.index[k], matrix.value[k]);
                continue;
            }
            const Substitution& step = substitutions[chosen[matrix.index[k]]];
            replaced.push_back({row, step.column, matrix.value[k]});
            double shift = matrix.value[k] * step.constant;
            for (double* bound : {&program.rowLower[row], &program.rowUpper[row]})
                *bound = nearlyEqual(*bound, shift) ? 0 : *bound - shift;
            if (step.target >= 0)
                terms.emplace_back(step.target, matrix.value[k] * step.factor);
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
    }
    return replaced;
}

void Presolve::compact() {
    // The last sweeps may have fixed columns and so emptied rows, and the method takes neither.
    for (bool fixedLeft = !program.contradictory; fixedLeft;) {
        substituteColumns();
        std::erase_if(liveRows, [&](int row) { return rowDropped[row]; });
        fixedLeft = false;
        for (int column = 0; column < program.columns(); ++column)
            fixedLeft |= !columnDropped[column] && program.lower[column] == program.upper[column];
    }
    std::erase_if(liveRows, [&](int row) {
        double lower = program.rowLower[row];
        double upper = program.rowUpper[row];
        require(begin(row) < end(row) || (!exceeds(lower, 0) && !exceeds(0, upper)), row);
        return begin(row) == end(row) || (lower == -infinity && upper == infinity);
    });

    LinearProgram small{.offset = program.offset, .contradictory = program.contradictory};
    std::vector<int> renumbered(program.columns());
    for (int column = 0; column < program.columns(); ++column) {
        if (columnDropped[column])
            continue;
        renumbered[column] = small.columns();
        liveColumns.push_back(column);
        small.lower.push_back(program.lower[column]);
        small.upper.push_back(program.upper[column]);
        small.cost.push_back(program.cost[column]);
    }
    for (int row : liveRows) {
        for (int k = begin(row); k < end(row); ++k)
            small.matrix.add(renumbered[program.matrix.index[k]], program.matrix.value[k]);
        small.matrix.endRow();
        small.rowLower.push_back(program.rowLower[row]);
        small.rowUpper.push_back(program.rowUpper[row]);
    }
    program = std::move(small);
}

void Presolve::restore(BackendResult& outcome) const {
    Point point{std::vector<double>(columnDropped.size()), std::vector<double>(columnDropped.size()),
                std::vector<double>(rowDropped.size())};
    std::vector<double> reducedCosts = program.reducedCosts(outcome.duals);
    for (int column = 0; column < program.columns(); ++column) {
        point.values[liveColumns[column]] = outcome.values[column];
        point.reducedCosts[liveColumns[column]] = reducedCosts[column];
    }
    for (int row = 0; row < program.rows(); ++row)
        point.duals[liveRows[row]] = outcome.duals[row];
    for (auto step = undo.rbegin(); step != undo.rend(); ++step)
        (*step)(point);
    outcome.values = std::move(point.values);
    outcome.duals = std::move(point.duals);
}

} // namespace gboml::solving
