// The reductions that remove a row.
#include "compiler/solve/presolve/presolve.h"

#include <array>
#include <bit>

namespace gboml::solving {

namespace {

/// A column's limit `slope * capacity + constant`.
struct MovingBound {
    int capacity = -1;
    double slope = 0;
    double constant = 0;
};

} // namespace

size_t Presolve::simplifyRows() {
    const SparseRows& matrix = program.matrix;
    size_t removed = 0;
    for (int row : liveRows) {
        double lower = program.rowLower[row];
        double upper = program.rowUpper[row];
        auto [least, most] = activity(row);
        require(!exceeds(least, upper) && !exceeds(lower, most), row);
        if (length(row) == 0 || (least >= lower && most <= upper)) {
            dropRow(row);
        } else if (length(row) == 1) {
            Entry entry{row, matrix.index[begin(row)], matrix.value[begin(row)]};
            record(Postsolve::SingletonRow{entry, tightenColumn(row, entry.column, entry.value, lower, upper)});
            dropRow(row);
        } else if (least >= upper || nearlyEqual(least, upper)) {
            forceRow(row, true);
        } else if (most <= lower || nearlyEqual(most, lower)) {
            forceRow(row, false);
        }
        removed += rowDropped[row];
    }
    return removed;
}

void Presolve::forceRow(int row, bool toMinimum) {
    for (int k = begin(row); k < end(row); ++k) {
        int column = program.matrix.index[k];
        if ((program.matrix.value[k] > 0) == toMinimum)
            program.upper[column] = program.lower[column];
        else
            program.lower[column] = program.upper[column];
    }
    record(Postsolve::ForcingRow{save(row), toMinimum});
    dropRow(row);
}

size_t Presolve::mergeParallelRows() {
    SparseRows& matrix = program.matrix;
    auto hashOf = [&](int row) {
        uint64_t hash = 0;
        double unit = 1 / matrix.value[begin(row)];
        for (int k = begin(row); k < end(row); ++k) {
            auto ratio = std::bit_cast<uint32_t>(static_cast<float>(matrix.value[k] * unit));
            hash = (std::rotl(hash, 23) ^ (uint64_t{ratio} << 32 | matrix.index[k])) * 0x9e3779b97f4a7c15;
        }
        return static_cast<uint32_t>(hash >> 32);
    };
    auto areParallel = [&](int row, int other, double factor) {
        if (length(row) != length(other))
            return false;
        for (int k = begin(row), l = begin(other); k < end(row); ++k, ++l)
            if (matrix.index[k] != matrix.index[l] || !nearlyEqual(matrix.value[k], factor * matrix.value[l]))
                return false;
        return true;
    };

    // Rows are chained by their shortest column, which parallel rows share. Unlike a hash table, that stays in cache.
    constexpr int longestSearch = 32;
    struct Link {
        uint32_t hash;
        int row;
        int previous;
    };
    std::vector<Link> links;
    links.reserve(liveRows.size());
    std::vector<int> lastLink(program.columns(), -1);
    std::vector<int> merged;
    for (int row : liveRows) {
        int shortest = matrix.index[begin(row)];
        for (int k = begin(row) + 1; k < end(row); ++k)
            shortest = columnLength[matrix.index[k]] < columnLength[shortest] ? matrix.index[k] : shortest;
        if (columnLength[shortest] == 1)
            continue;
        uint32_t hash = hashOf(row);
        int link = lastLink[shortest];
        for (int tries = 0; link >= 0 && links[link].hash != hash; ++tries)
            link = tries < longestSearch ? links[link].previous : -1;
        int kept = link < 0 ? row : links[link].row;
        double factor = matrix.value[begin(row)] / matrix.value[begin(kept)];
        if (kept == row || !areParallel(row, kept, factor)) {
            links.push_back({hash, row, std::exchange(lastLink[shortest], static_cast<int>(links.size()))});
            continue;
        }
        record(Postsolve::ParallelRow{row, kept, factor,
                                      tighten(row, program.rowLower[kept], program.rowUpper[kept], factor,
                                              program.rowLower[row], program.rowUpper[row])});
        merged.push_back(row);
    }
    for (int row : merged)
        dropRow(row);
    return merged.size();
}

/// Subtracts `row` from `other` if that shortens it by two entries or more.
bool Presolve::cancelOverlap(int row, int other) {
    constexpr double largestFactor = 1e3;
    const SparseRows& matrix = program.matrix;
    double factor = 0;
    int cancelled = 0;
    for (int k = begin(row), l = begin(other); k < end(row) && l < end(other);) {
        if (matrix.index[k] != matrix.index[l]) {
            ++(matrix.index[k] < matrix.index[l] ? k : l);
            continue;
        }
        factor = factor == 0 ? matrix.value[l] / matrix.value[k] : factor;
        cancelled += nearlyEqual(matrix.value[l++], factor * matrix.value[k++]);
    }
    if (cancelled == 0 || 2 * cancelled < length(row) + 2 ||
        std::max(std::abs(factor), 1 / std::abs(factor)) > largestFactor)
        return false;
    std::vector<std::pair<int, double>> terms;
    for (auto [source, weight] : {std::pair(other, 1.0), std::pair(row, -factor)})
        for (int k = begin(source); k < end(source); ++k)
            terms.emplace_back(matrix.index[k], weight * matrix.value[k]);
    setRow(other, terms);
    shiftRow(other, factor * program.rowLower[row]);
    record(Postsolve::SubtractedRow{row, other, factor});
    return true;
}

/// A balance that is written twice, once with a few terms more, says that those terms add up to nothing. Left hidden,
/// that takes away the interior, and lets the two prices grow without end while they cancel.
size_t Presolve::cancelOverlaps() {
    constexpr int longestColumn = 12;
    const SparseRows& matrix = program.matrix;
    struct Link {
        int row;
        int previous;
    };
    std::vector<Link> links;
    std::vector<int> lastLink(program.columns(), -1);
    std::vector<int> shared(program.rows());
    std::vector<int> earlier;
    size_t shortened = 0;
    for (int row : liveRows) {
        if (!isEquation(row) || length(row) < 3)
            continue;
        for (int k = begin(row); k < end(row); ++k) {
            if (columnLength[matrix.index[k]] > longestColumn)
                continue;
            int& last = lastLink[matrix.index[k]];
            for (int link = last; link >= 0; link = links[link].previous)
                if (shared[links[link].row]++ == 0)
                    earlier.push_back(links[link].row);
            links.push_back({row, std::exchange(last, static_cast<int>(links.size()))});
        }
        std::ranges::sort(earlier);
        for (int other : earlier)
            shortened += std::exchange(shared[other], 0) > 2 && cancelOverlap(other, row);
        earlier.clear();
    }
    return shortened;
}

/// Libraries give every plant ramp limits, and most leave them at a whole capacity per hour. Those follow from the
/// rows that keep each hour's output between shares of the capacity.
size_t Presolve::dropRowsImpliedByCapacities() {
    const SparseRows& matrix = program.matrix;
    auto capacityOf = [&](int row) {
        int longest = begin(row);
        for (int k = begin(row) + 1; k < end(row); ++k)
            longest = columnLength[matrix.index[k]] > columnLength[matrix.index[longest]] ? k : longest;
        return longest;
    };
    std::vector<std::array<int, 2>> limitRows(program.columns(), {-1, -1}); // From below, and from above.
    for (int row : liveRows) {
        if (length(row) != 2)
            continue;
        int own = 2 * begin(row) + 1 - capacityOf(row);
        if (program.rowLower[row] > -infinity)
            limitRows[matrix.index[own]][matrix.value[own] < 0] = row;
        if (program.rowUpper[row] < infinity)
            limitRows[matrix.index[own]][matrix.value[own] > 0] = row;
    }
    auto limitOf = [&](int column, bool upper, int capacity) {
        if (int row = limitRows[column][upper]; row >= 0) {
            int own = begin(row) + (matrix.index[begin(row)] != column);
            int other = 2 * begin(row) + 1 - own;
            double side = (matrix.value[own] > 0) == upper ? program.rowUpper[row] : program.rowLower[row];
            if (matrix.index[other] == capacity)
                return MovingBound{capacity, -matrix.value[other] / matrix.value[own], side / matrix.value[own]};
        }
        return MovingBound{.constant = upper ? program.upper[column] : program.lower[column]};
    };
    // Whether `sign` times the row stays at or below `limit`.
    auto holds = [&](int row, double sign, double limit) {
        int place = capacityOf(row);
        int capacity = matrix.index[place];
        double slope = 0;
        double most = 0;
        for (int k = begin(row); k < end(row); ++k) {
            if (k == place)
                continue;
            MovingBound bound = limitOf(matrix.index[k], sign * matrix.value[k] > 0, capacity);
            slope += sign * matrix.value[k] * bound.slope;
            most += sign * matrix.value[k] * bound.constant;
        }
        if (double own = sign * matrix.value[place]; !nearlyEqual(slope, -own))
            most += (slope + own) * (slope + own > 0 ? program.upper[capacity] : program.lower[capacity]);
        return most <= limit || nearlyEqual(most, limit);
    };

    std::vector<int> implied;
    for (int row : liveRows)
        if (length(row) > 2 && !isEquation(row) && holds(row, 1, program.rowUpper[row]) &&
            holds(row, -1, -program.rowLower[row]))
            implied.push_back(row);
    for (int row : implied)
        dropRow(row);
    return implied.size();
}

} // namespace gboml::solving
