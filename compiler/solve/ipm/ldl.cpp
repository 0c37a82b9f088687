#include "compiler/solve/ipm/ldl.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

// One binary serves every x86 processor, and still uses wide vectors where there are any.
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__)
#define GBOML_VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default"), flatten))
#else
#define GBOML_VECTORISED
#endif

namespace gboml::solving {

namespace {

using Front = Ldl::Front;

/// Where a column starts in a lower trapezoid of this height, less its own number: adding a row gives the entry.
size_t columnOffset(size_t height, size_t column) {
    return column * (2 * height - column - 1) / 2;
}

size_t trapezoidSize(size_t height, size_t columns) {
    return columnOffset(height, columns) + columns;
}

/// Subtracts from `target`, or from zero if `Fresh`, what the first `count` columns of the panel contribute to the
/// rows from `row` down of column `row`. Taking four columns at a time saves most loads and stores.
template <bool Fresh>
void subtractColumns(double* __restrict target, const double* __restrict panel, const double* pivots, int height,
                     int count, int row) {
    int length = height - row;
    int column = 0;
    auto source = [&](int offset) { return panel + columnOffset(height, column + offset) + row; };
    if constexpr (Fresh) {
        const double* a = source(0);
        double weight = -a[0] * pivots[0];
        for (int i = 0; i < length; ++i)
            target[i] = weight * a[i];
        column = 1;
    }
    for (; column + 4 <= count; column += 4) {
        const double *a = source(0), *b = source(1), *c = source(2), *d = source(3);
        std::array weights{a[0] * pivots[column], b[0] * pivots[column + 1], c[0] * pivots[column + 2],
                           d[0] * pivots[column + 3]};
        for (int i = 0; i < length; ++i)
            target[i] -= weights[0] * a[i] + weights[1] * b[i] + weights[2] * c[i] + weights[3] * d[i];
    }
    for (; column < count; ++column) {
        const double* a = source(0);
        double weight = a[0] * pivots[column];
        for (int i = 0; i < length; ++i)
            target[i] -= weight * a[i];
    }
}

/// Eliminates the front's pivots, and starts its update. Returns how many pivots it had to replace.
GBOML_VECTORISED int eliminate(const Front& front, const int* rows, const double* diagonal, double* panel,
                               double* update, double* pivots, double* mass) {
    int height = front.height();
    int replaced = 0;
    for (int column = 0; column < front.pivots; ++column) {
        double* entries = panel + columnOffset(height, column);
        subtractColumns<false>(entries + column, panel, pivots, height, column, column);
        // In exact arithmetic elimination only moves a pivot away from zero. One that drowns in rounding is raised.
        double original = diagonal[front.first + column];
        double noise = std::abs(original) / 2 + 1e-15 * mass[front.first + column];
        double pivot = entries[column];
        if (!((original > 0 ? pivot : -pivot) >= noise)) {
            pivot = std::copysign(std::max(std::abs(pivot), noise) * 100, original);
            ++replaced;
        }
        pivots[column] = pivot;
        double inverse = entries[column] = 1 / pivot;
        for (int row = column + 1; row < height; ++row)
            entries[row] *= inverse;
        for (int row = column + 1; row < front.pivots; ++row)
            mass[front.first + row] += entries[row] * entries[row] * std::abs(pivot);
        for (int i = 0; i < front.below; ++i)
            mass[rows[i]] += entries[front.pivots + i] * entries[front.pivots + i] * std::abs(pivot);
    }
    for (int column = 0; column < front.below; ++column)
        subtractColumns<true>(update + columnOffset(front.below, column) + column, panel, pivots, height, front.pivots,
                              front.pivots + column);
    return replaced;
}

/// Adds columns `from` to `to` of a child's update to a trapezoid whose rows and columns start at `shift`.
void extendAdd(const double* update, const int* places, int size, int from, int to, double* target, int height,
               int shift) {
    for (int column = from; column < to; ++column) {
        const double* source = update + columnOffset(size, column);
        double* entries = target + columnOffset(height, places[column] - shift);
        for (int row = column; row < size; ++row)
            entries[places[row] - shift] += source[row];
    }
}

GBOML_VECTORISED void solveForward(std::span<const Front> fronts, const double* factor, const int* allRows,
                                   double* vector, double* __restrict gathered) {
    for (const Front& front : fronts) {
        const double* entries = factor + front.factorStart;
        const int* rows = allRows + front.rowsStart;
        double* own = vector + front.first;
        if (front.pivots == 1) {
            double value = own[0];
            own[0] = value * *entries++;
            for (int i = 0; i < front.below; ++i)
                vector[rows[i]] -= entries[i] * value;
            continue;
        }
        for (int column = 0; column < front.pivots; ++column) {
            double value = own[column];
            own[column] = value * *entries++;
            for (int row = column + 1; row < front.pivots; ++row)
                own[row] -= *entries++ * value;
            if (column == 0)
                for (int i = 0; i < front.below; ++i)
                    gathered[i] = entries[i] * value;
            else
                for (int i = 0; i < front.below; ++i)
                    gathered[i] += entries[i] * value;
            entries += front.below;
        }
        for (int i = 0; i < front.below; ++i)
            vector[rows[i]] -= gathered[i];
    }
}

GBOML_VECTORISED void solveBackward(std::span<const Front> fronts, const double* factor, const int* allRows,
                                    double* vector, double* __restrict gathered) {
    for (auto front = fronts.rbegin(); front != fronts.rend(); ++front) {
        const double* panel = factor + front->factorStart;
        const int* rows = allRows + front->rowsStart;
        double* own = vector + front->first;
        if (front->pivots == 1) {
            double sum = 0;
            for (int i = 0; i < front->below; ++i)
                sum += panel[i + 1] * vector[rows[i]];
            own[0] -= sum;
            continue;
        }
        int height = front->height();
        for (int i = 0; i < front->below; ++i)
            gathered[i] = vector[rows[i]];
        for (int column = front->pivots - 1; column >= 0; --column) {
            const double* entries = panel + columnOffset(height, column);
            const double* lower = entries + front->pivots;
            double sum = 0;
#pragma omp simd reduction(+ : sum)
            for (int i = 0; i < front->below; ++i)
                sum += lower[i] * gathered[i];
            for (int row = front->pivots - 1; row > column; --row)
                sum += entries[row] * own[row];
            own[column] -= sum;
        }
    }
}

} // namespace

Ldl::Ldl(const SparseRows& matrix, const Ordering& ordering, ThreadPool& pool)
    : matrix(matrix), pool(pool), topStart(ordering.partStart.end()[-2]) {
    const std::vector<int>& starts = ordering.frontStart;
    fronts.reserve(starts.size());
    for (size_t k = 0; k + 1 < starts.size(); ++k)
        fronts.push_back({.first = starts[k], .pivots = starts[k + 1] - starts[k]});
    for (int position : ordering.partStart)
        partFront.push_back(static_cast<int>(std::ranges::lower_bound(starts, position) - starts.begin()));

    std::vector<int> parent = findRows();
    locateEntries();
    placeUpdates(parent);
    mass.resize(vectorSize());
    for (int part = 0; part < parts(); ++part)
        for (const Front& front : frontsOf(part))
            for (int& row : std::span(rows.data() + front.rowsStart, front.below))
                row += row >= topStart ? (part + 1) * topSize() : 0;
}

/// Finds each front's rows, which are its own entries' and its children's. Returns each front's parent, or -1.
std::vector<int> Ldl::findRows() {
    int count = static_cast<int>(fronts.size());
    std::vector<int> frontOf(matrix.size());
    for (int k = 0; k < count; ++k)
        std::fill_n(frontOf.begin() + fronts[k].first, fronts[k].pivots, k);
    std::vector<int> parent(count, -1);
    std::vector<int> lastChild(count, -1);
    std::vector<int> sibling(count, -1);
    std::vector<int> seenBy(matrix.size(), -1);
    size_t factorSize = 0;
    for (int k = 0; k < count; ++k) {
        while (partFront[partChildren.size()] == k)
            partChildren.push_back(static_cast<int>(childList.size()));
        Front& front = fronts[k];
        int end = front.first + front.pivots;
        front.rowsStart = rows.size();
        auto add = [&](int row) {
            if (row >= end && std::exchange(seenBy[row], k) != k)
                rows.push_back(row);
        };
        for (int child = lastChild[k]; child >= 0; child = sibling[child]) {
            childList.push_back(child);
            ++front.children;
            for (int i = 0; i < fronts[child].below; ++i)
                add(rows[fronts[child].rowsStart + i]);
        }
        for (int entry = matrix.start[front.first]; entry < matrix.start[end]; ++entry)
            add(matrix.index[entry]);
        std::sort(rows.begin() + front.rowsStart, rows.end());
        front.below = static_cast<int>(rows.size() - front.rowsStart);
        if (front.below > 0) {
            parent[k] = frontOf[rows[front.rowsStart]];
            sibling[k] = std::exchange(lastChild[parent[k]], k);
        }
        front.factorStart = factorSize;
        factorSize += trapezoidSize(front.height(), front.pivots);
        tallest = std::max(tallest, front.height());
        operationCount += (std::pow(front.height(), 3) - std::pow(front.below, 3)) / 3;
    }
    partChildren.resize(partFront.size(), static_cast<int>(childList.size()));
    factor = Buffer<double>(factorSize);
    return parent;
}

void Ldl::locateEntries() {
    placeInParent.resize(rows.size());
    std::vector<int> place(matrix.size());
    const int* child = childList.data();
    for (const Front& front : fronts) {
        std::iota(place.begin() + front.first, place.begin() + front.first + front.pivots, 0);
        for (int i = 0; i < front.below; ++i)
            place[rows[front.rowsStart + i]] = front.pivots + i;
        for (const int* last = child + front.children; child < last; ++child)
            for (size_t k = fronts[*child].rowsStart; k < fronts[*child].rowsStart + fronts[*child].below; ++k)
                placeInParent[k] = place[rows[k]];
        for (int column = front.first; column < front.first + front.pivots; ++column) {
            for (int k = matrix.start[column]; k < matrix.start[column + 1]; ++k)
                if (matrix.index[k] > column)
                    lowerEntries.add(place[matrix.index[k]], matrix.value[k]);
            lowerEntries.endRow();
        }
    }
}

/// Gives each part two stacks, for fronts at even and at odd depths: an update is then built in its final place while
/// those of its children are still being read.
void Ldl::placeUpdates(const std::vector<int>& parent) {
    std::vector<char> side(fronts.size());
    for (size_t k = fronts.size(); k-- > 0;)
        side[k] = parent[k] >= 0 && !side[parent[k]];
    size_t total = 0;
    const int* child = childList.data();
    for (int part = 0; part <= parts(); ++part) {
        std::array<size_t, 2> used{};
        std::array<size_t, 2> peak{};
        for (int k = partFront[part]; k < partFront[part + 1]; ++k) {
            int own = side[k] ? 1 : 0;
            fronts[k].updateStart = used[own];
            used[own] += trapezoidSize(fronts[k].below, fronts[k].below);
            peak[own] = std::max(peak[own], used[own]);
            for (const int* last = child + fronts[k].children; child < last; ++child)
                if (*child >= partFront[part])
                    used[1 - own] = std::min(used[1 - own], fronts[*child].updateStart);
        }
        for (int k = partFront[part]; k < partFront[part + 1]; ++k)
            fronts[k].updateStart += total + (side[k] ? peak[0] : 0);
        total += peak[0] + peak[1] + 16; // The gap keeps threads off each other's cache lines.
    }
    updates = Buffer<double>(total);
}

int Ldl::factorise(std::span<const double> diagonal) {
    std::atomic<int> replaced = 0;
    std::ranges::fill(mass, 0.0);
    pool.run(parts(), [&](int part) { replaced += factorisePart(part, diagonal); });
    gatherTop(mass);
    return replaced + factorisePart(parts(), diagonal);
}

int Ldl::factorisePart(int part, std::span<const double> diagonal) {
    std::vector<double> pivots(tallest);
    int replaced = 0;
    const int* nextChild = childList.data() + partChildren[part];
    for (const Front& front : frontsOf(part)) {
        int height = front.height();
        double* panel = factor.data() + front.factorStart;
        double* update = updates.data() + front.updateStart;
        std::fill_n(panel, trapezoidSize(height, front.pivots), 0.0);
        for (int column = 0; column < front.pivots; ++column) {
            double* entries = panel + columnOffset(height, column);
            int node = front.first + column;
            entries[column] = diagonal[node];
            for (int k = lowerEntries.start[node]; k < lowerEntries.start[node + 1]; ++k)
                entries[lowerEntries.index[k]] = lowerEntries.value[k];
        }

        std::span children(nextChild, front.children);
        nextChild += front.children;
        auto addChildren = [&](bool toPanel) {
            for (int index : children) {
                const Front& child = fronts[index];
                const int* places = placeInParent.data() + child.rowsStart;
                const double* source = updates.data() + child.updateStart;
                int split = 1;
                while (split < child.below && places[split] < front.pivots)
                    ++split;
                if (toPanel)
                    extendAdd(source, places, child.below, 0, split, panel, height, 0);
                else
                    extendAdd(source, places, child.below, split, child.below, update, front.below, front.pivots);
            }
        };
        addChildren(true);
        replaced +=
            eliminate(front, rows.data() + front.rowsStart, diagonal.data(), panel, update, pivots.data(), mass.data());
        addChildren(false);
    }
    return replaced;
}

void Ldl::gatherTop(std::span<double> vector) const {
    std::span top = vector.subspan(topStart, topSize());
    for (int part = 0; part < parts(); ++part)
        std::ranges::transform(top, copyOfTop(vector, part), top.begin(), std::plus());
}

void Ldl::solve(std::span<double> vector) const {
    auto sweep = [&](auto direction, int part) {
        std::vector<double> gathered(tallest);
        direction(frontsOf(part), factor.data(), rows.data(), vector.data(), gathered.data());
    };
    std::span top = vector.subspan(topStart, topSize());

    pool.run(parts(), [&](int part) {
        std::ranges::fill(copyOfTop(vector, part), 0.0);
        sweep(solveForward, part);
    });
    gatherTop(vector);
    sweep(solveForward, parts());
    sweep(solveBackward, parts());
    pool.run(parts(), [&](int part) {
        std::ranges::copy(top, copyOfTop(vector, part).begin());
        sweep(solveBackward, part);
    });
}

} // namespace gboml::solving
