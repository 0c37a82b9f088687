// The reductions that remove a column.
#include "compiler/solve/presolve/presolve.h"

#include <tuple>

namespace gboml::solving {

namespace {

/// A substitution multiplies the errors of the solution by its factor.
constexpr double largestFactor = 1e3;
/// Limits on eliminating a free column: its rows, the length of each, and the entries that the matrix may gain.
constexpr int longestFreeColumn = 4;
constexpr int longestMergedRow = 40;
constexpr int mostFill = 1;

} // namespace

/// A column that no row keeps from moving in the direction of its cost goes to that bound.
size_t Presolve::fixDominatedColumns() {
    enum : uint8_t { Down = 1, Up = 2 };
    const SparseRows& matrix = program.matrix;
    std::vector<uint8_t> blocked(program.columns());
    for (int row : liveRows) {
        bool hasLower = program.rowLower[row] > -infinity;
        bool hasUpper = program.rowUpper[row] < infinity;
        int ifPositive = hasLower * Down | hasUpper * Up;
        int ifNegative = hasLower * Up | hasUpper * Down;
        for (int k = begin(row); k < end(row); ++k)
            blocked[matrix.index[k]] |= matrix.value[k] > 0 ? ifPositive : ifNegative;
    }
    size_t removed = 0;
    std::vector<char> unlimited;
    for (int column = 0; column < program.columns(); ++column) {
        double& lower = program.lower[column];
        double& upper = program.upper[column];
        double cost = program.cost[column];
        if (columnDropped[column] || blocked[column] == (Down | Up) || isInteger[column] || lower == upper)
            continue;
        Postsolve::CostSign sign{.column = column, .mayBeZero = true};
        if (cost == 0 && blocked[column] == 0) {
            lower = upper = std::clamp(0.0, lower, upper);
        } else if (cost >= 0 && !(blocked[column] & Down) && lower > -infinity) {
            upper = lower;
            sign.mayBePositive = true;
        } else if (cost <= 0 && !(blocked[column] & Up) && upper < infinity) {
            lower = upper;
            sign.mayBeNegative = true;
        } else if (cost == 0) {
            unlimited.resize(program.columns());
            unlimited[column] = true;
        } else {
            continue;
        }
        record(sign);
        removed += lower == upper;
    }
    return removed + (unlimited.empty() ? 0 : dropRowsOf(unlimited));
}

/// These columns can grow for free until all their rows hold, as a capacity without a cost does. Left in, they would
/// grow without end.
size_t Presolve::dropRowsOf(const std::vector<char>& unlimited) {
    size_t removed = 0;
    for (int row : liveRows) {
        int owner = begin(row);
        while (owner < end(row) && !unlimited[program.matrix.index[owner]])
            ++owner;
        if (owner == end(row))
            continue;
        Postsolve::Saved saved = save(row);
        std::swap(postsolve.entries[saved.begin], postsolve.entries[saved.begin + owner - begin(row)]);
        record(Postsolve::SlackRow{saved, program.rowLower[row], program.rowUpper[row]});
        dropRow(row);
        ++removed;
    }
    return removed;
}

/// The values that the row leaves to the column at `place`.
Presolve::Range Presolve::impliedRange(int row, int place) const {
    auto [least, most] = activity(row, place);
    double pivot = program.matrix.value[place];
    double first = (program.rowLower[row] - most) / pivot;
    double second = (program.rowUpper[row] - least) / pivot;
    return pivot > 0 ? Range{first, second} : Range{second, first};
}

/// In `total >= sum of costs`, nothing else stops a minimised total. Such a row becomes an equation.
bool Presolve::tightenForCost(int row, int place) {
    int column = program.matrix.index[place];
    double cost = program.cost[column];
    bool atLower = (cost > 0) == (program.matrix.value[place] > 0);
    double side = atLower ? program.rowLower[row] : program.rowUpper[row];
    if (cost == 0 || std::isinf(side))
        return false;
    auto [least, most] = impliedRange(row, place);
    if (cost > 0 ? least < program.lower[column] : most > program.upper[column])
        return false;
    record(Postsolve::CostSign{.column = column, .mayBeNegative = cost<0, .mayBePositive = cost> 0});
    program.rowLower[row] = program.rowUpper[row] = side;
    return true;
}

/// The place of a column that occurs only in this row, or -1. One with fewer bounds goes first.
int Presolve::bestSingleton(int row) const {
    auto rank = [&](int place) {
        int column = program.matrix.index[place];
        return std::tuple(std::isinf(program.lower[column]) + std::isinf(program.upper[column]),
                          !isEquation(row) && program.cost[column] != 0, std::abs(program.matrix.value[place]));
    };
    int best = -1;
    for (int k = begin(row); k < end(row); ++k)
        if (int column = program.matrix.index[k]; columnLength[column] == 1 && !isInteger[column])
            best = best < 0 || rank(k) > rank(best) ? k : best;
    return best;
}

/// A column that occurs only in one equation is its slack.
size_t Presolve::absorbSingletonColumns() {
    const SparseRows& matrix = program.matrix;
    size_t removed = 0;
    for (int row : liveRows) {
        int place = length(row) > 2 ? bestSingleton(row) : -1;
        if (place < 0 || (!isEquation(row) && !tightenForCost(row, place)))
            continue;
        double largest = 0;
        for (int k = begin(row); k < end(row); ++k)
            largest = std::max(largest, std::abs(matrix.value[k]));
        auto [least, most] = impliedRange(row, place);
        bool isFree = least >= program.lower[matrix.index[place]] && most <= program.upper[matrix.index[place]];
        if (!isFree && std::abs(matrix.value[place]) * largestFactor < largest)
            continue;
        eliminate(row, place, {});
        if (isFree)
            dropRow(row);
        ++removed;
    }
    return removed;
}

/// Defines the column at `place` by this equation, in its `others` rows too. Leaves the equation as the column's
/// bounds.
void Presolve::eliminate(int row, int place, std::span<const Entry> others) {
    SparseRows& matrix = program.matrix;
    Postsolve::Elimination step{.pivot = {row, matrix.index[place], matrix.value[place]},
                                .rest = save(row, place),
                                .side = program.rowLower[row]};
    auto [pivotRow, column, pivot] = step.pivot;
    step.others = {step.rest.end, step.rest.end + static_cast<int>(others.size())};
    postsolve.entries.insert(postsolve.entries.end(), others.begin(), others.end());
    record(step);

    std::vector<std::pair<int, double>> terms;
    for (const Entry& other : others) {
        terms.clear();
        for (int k = begin(other.row); k < end(other.row); ++k)
            if (matrix.index[k] != column)
                terms.emplace_back(matrix.index[k], matrix.value[k]);
        for (const Entry& entry : postsolve[step.rest])
            terms.emplace_back(entry.column, -other.value / pivot * entry.value);
        setRow(other.row, terms);
        shiftRow(other.row, other.value / pivot * step.side);
    }

    std::shift_left(matrix.index.begin() + place, matrix.index.begin() + end(row), 1);
    std::shift_left(matrix.value.begin() + place, matrix.value.begin() + end(row), 1);
    --rowEnd[row];
    --columnLength[column];
    columnDropped[column] = true;
    double atLower = step.side - pivot * program.lower[column];
    double atUpper = step.side - pivot * program.upper[column];
    program.rowLower[row] = std::min(atLower, atUpper);
    program.rowUpper[row] = std::max(atLower, atUpper);
}

/// A free column has no pivot of its own in the interior-point method. Most only pass a sum from one node to another.
size_t Presolve::eliminateFreeColumns() {
    const SparseRows& matrix = program.matrix;
    std::vector<int> start(program.columns() + 1);
    for (int column = 0; column < program.columns(); ++column) {
        bool isFree = program.lower[column] == -infinity && program.upper[column] == infinity && !isInteger[column];
        start[column + 1] =
            start[column] + (isFree && columnLength[column] <= longestFreeColumn) * columnLength[column];
    }
    if (start.back() == 0)
        return 0;
    std::vector<Entry> entries(start.back());
    std::vector<int> next = start;
    for (int row : liveRows)
        for (int k = begin(row); k < end(row); ++k)
            if (int column = matrix.index[k]; next[column] < start[column + 1])
                entries[next[column]++] = {row, column, matrix.value[k]};

    size_t removed = 0;
    std::vector<char> changed(program.rows()); // The entries listed for such a row are out of date.
    for (int column = 0; column < program.columns(); ++column) {
        std::span own(entries.data() + start[column], entries.data() + start[column + 1]);
        if (own.empty() || std::ranges::any_of(own, [&](const Entry& entry) { return changed[entry.row]; }))
            continue;
        std::ranges::sort(own, {}, [&](const Entry& entry) {
            return std::tuple(!isEquation(entry.row), length(entry.row), entry.row);
        });
        int row = own[0].row;
        int others = static_cast<int>(own.size()) - 1;
        if (!isEquation(row) || others * (length(row) - 2) - length(row) > mostFill)
            continue;
        int place = begin(row);
        double largest = 0;
        for (int k = begin(row); k < end(row); ++k) {
            largest = std::max(largest, std::abs(matrix.value[k]));
            place = matrix.index[k] == column ? k : place;
        }
        // A limit by a capacity, on this column alone, is as good a pivot as a bound.
        auto objects = [&](const Entry& entry) {
            return length(entry.row) + length(row) > longestMergedRow ||
                   (!isEquation(entry.row) && length(entry.row) <= 2);
        };
        if (std::abs(own[0].value) * largestFactor < largest || std::ranges::any_of(own.subspan(1), objects))
            continue;
        for (const Entry& entry : own)
            changed[entry.row] = true;
        eliminate(row, place, own.subspan(1));
        dropRow(row);
        ++removed;
    }
    return removed;
}

size_t Presolve::substituteColumns() {
    size_t before = postsolve.steps.size();
    std::vector<int> chosen(program.columns(), -1);
    chooseSubstitutions(chosen);
    size_t removed = postsolve.steps.size() - before;
    if (removed > 0 || before == 0)
        replaceSubstituted(chosen);
    return removed;
}

/// Picks fixed columns and equations of two columns, such that no target is itself replaced in this sweep.
/// Leaves in `chosen` the step that replaces each column.
void Presolve::chooseSubstitutions(std::vector<int>& chosen) {
    const SparseRows& matrix = program.matrix;
    auto add = [&](const Postsolve::Substitution& step) {
        chosen[step.column] = static_cast<int>(postsolve.steps.size());
        columnDropped[step.column] = true;
        record(step);
    };
    for (int column = 0; column < program.columns(); ++column)
        if (!columnDropped[column] && program.lower[column] == program.upper[column])
            add({.column = column, .constant = program.lower[column]});

    std::vector<char> isTarget(program.columns());
    for (int row : liveRows) {
        int gone = begin(row);
        int kept = gone + 1;
        if (length(row) != 2 || !isEquation(row) || columnDropped[matrix.index[gone]] ||
            columnDropped[matrix.index[kept]])
            continue;
        auto canGo = [&](int place, int other) {
            return !isTarget[matrix.index[place]] && !isInteger[matrix.index[place]] &&
                   std::abs(matrix.value[other]) <= largestFactor * std::abs(matrix.value[place]);
        };
        if (!canGo(gone, kept) ||
            (columnLength[matrix.index[kept]] < columnLength[matrix.index[gone]] && canGo(kept, gone)))
            std::swap(gone, kept);
        if (!canGo(gone, kept))
            continue;
        Postsolve::Substitution step{.column = matrix.index[gone], .target = matrix.index[kept], .row = row};
        step.pivot = matrix.value[gone];
        step.factor = -matrix.value[kept] / step.pivot;
        step.constant = program.rowLower[row] / step.pivot;
        auto beyondConstant = [&](double bound) {
            return nearlyEqual(bound, step.constant) ? 0 : bound - step.constant;
        };
        step.tightened = tightenColumn(row, step.target, step.factor, beyondConstant(program.lower[step.column]),
                                       beyondConstant(program.upper[step.column]));
        isTarget[step.target] = true;
        dropRow(row);
        add(step);
    }
}

/// Leaves every row sorted by column.
void Presolve::replaceSubstituted(const std::vector<int>& chosen) {
    const SparseRows& matrix = program.matrix;
    int firstSaved = static_cast<int>(postsolve.entries.size());
    std::vector<std::pair<int, double>> terms;
    for (int row : liveRows) {
        bool stays = true;
        for (int k = begin(row), last = -1; k < end(row); last = matrix.index[k++])
            stays &= chosen[matrix.index[k]] < 0 && matrix.index[k] > last;
        if (stays || rowDropped[row])
            continue;
        terms.clear();
        for (int k = begin(row); k < end(row); ++k) {
            if (chosen[matrix.index[k]] < 0) {
                terms.emplace_back(matrix.index[k], matrix.value[k]);
                continue;
            }
            const auto& step = std::get<Postsolve::Substitution>(postsolve.steps[chosen[matrix.index[k]]]);
            postsolve.entries.push_back({row, step.column, matrix.value[k]});
            if (step.constant != 0)
                shiftRow(row, matrix.value[k] * step.constant);
            if (step.target >= 0)
                terms.emplace_back(step.target, matrix.value[k] * step.factor);
        }
        setRow(row, terms);
    }
    record(Postsolve::Replaced{{firstSaved, static_cast<int>(postsolve.entries.size())}});
}

} // namespace gboml::solving
