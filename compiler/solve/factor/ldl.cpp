#include "compiler/solve/factor/ldl.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <numeric>

namespace gboml::solving {

namespace {

/// Below either size, packing the operands of a matrix product costs more than it gains.
constexpr int leastBlockedPivots = 8;
constexpr int leastBlockedHeight = 32;
/// Pivots that plain loops eliminate between two products.
constexpr int pivotBlock = 32;
/// Columns of a product that make one thread's task.
constexpr int taskWidth = 128;

size_t area(size_t rows, size_t columns) {
    return rows * columns;
}

} // namespace

Ldl::Ldl(const SparseRows& matrix, const Ordering& ordering, ThreadPool& pool, const Kernels& kernels)
    : pool(pool), kernels(kernels), size(matrix.size()), topStart(ordering.partStart.end()[-2]) {
    const std::vector<int>& starts = ordering.frontStart;
    assert(starts.back() == size);
    shapes.resize(starts.size() - 1);
    fronts.reserve(starts.size());
    for (int first : starts)
        fronts.push_back({.first = first});
    for (int position : ordering.partStart)
        partFront.push_back(static_cast<int>(std::ranges::lower_bound(starts, position) - starts.begin()));

    std::vector<int> parent = findRows(matrix);
    locateEntries(matrix);
    setEntries(matrix);
    placeUpdates(parent);
    mass.resize(vectorSize());
    for (int part = 0; part < parts(); ++part) {
        for (size_t k = fronts[partFront[part]].rowsStart; k < fronts[partFront[part + 1]].rowsStart; ++k) {
            assert(rows[k] >= topStart || rows[k] < ordering.partStart[part + 1]);
            rows[k] += rows[k] >= topStart ? (part + 1) * topSize() : 0;
        }
    }
}

/// Finds each front's rows, which are its own entries' and its children's. Returns each front's parent, or -1.
std::vector<int> Ldl::findRows(const SparseRows& matrix) {
    int count = static_cast<int>(shapes.size());
    std::vector<int> frontOf(size);
    for (int k = 0; k < count; ++k)
        std::fill(frontOf.begin() + fronts[k].first, frontOf.begin() + fronts[k + 1].first, k);
    std::vector<int> parent(count, -1);
    std::vector<int> lastChild(count, -1);
    std::vector<int> sibling(count, -1);
    std::vector<int> seenBy(size, -1);
    rows.reserve(matrix.index.size());
    childList.reserve(count);
    for (int k = 0; k < count; ++k) {
        const Front& front = fronts[k];
        Front& next = fronts[k + 1];
        auto add = [&](int row) {
            if (row >= next.first && std::exchange(seenBy[row], k) != k)
                rows.push_back(row);
        };
        for (int child = lastChild[k]; child >= 0; child = sibling[child]) {
            childList.push_back(child);
            for (size_t i = fronts[child].rowsStart; i < fronts[child + 1].rowsStart; ++i)
                add(rows[i]);
        }
        for (int entry = matrix.start[front.first]; entry < matrix.start[next.first]; ++entry)
            add(matrix.index[entry]);
        std::sort(rows.begin() + front.rowsStart, rows.end());
        auto [pivots, below] = shapes[k] = {next.first - front.first, static_cast<int>(rows.size() - front.rowsStart)};
        if (below > 0) {
            parent[k] = frontOf[rows[front.rowsStart]];
            sibling[k] = std::exchange(lastChild[parent[k]], k);
        }
        next.childrenStart = static_cast<int>(childList.size());
        next.rowsStart = rows.size();
        next.factorStart = front.factorStart + area(pivots + below, pivots);
        tallest = std::max(tallest, pivots + below);
        operationCount += pivots * (1.0 * below * (below + pivots) + pivots / 3.0 * pivots);
    }
    factor = Buffer<double>(fronts.back().factorStart);
    return parent;
}

void Ldl::locateEntries(const SparseRows& matrix) {
    placeInParent.resize(rows.size());
    lowerEntries.index.reserve(matrix.index.size() / 2);
    lowerEntries.start.reserve(size + 1);
    std::vector<int> place(size);
    for (int k = 0; k < static_cast<int>(shapes.size()); ++k) {
        std::iota(place.begin() + fronts[k].first, place.begin() + fronts[k + 1].first, 0);
        for (int i = 0; i < shapes[k].below; ++i)
            place[rows[fronts[k].rowsStart + i]] = shapes[k].pivots + i;
        for (int child : childrenOf(k))
            for (size_t i = fronts[child].rowsStart; i < fronts[child + 1].rowsStart; ++i)
                placeInParent[i] = place[rows[i]];
        for (int column = fronts[k].first; column < fronts[k + 1].first; ++column) {
            for (int row : matrix.indices(column))
                if (row > column)
                    lowerEntries.index.push_back(place[row]);
            lowerEntries.endRow();
        }
    }
}

void Ldl::setEntries(const SparseRows& matrix) {
    assert(matrix.size() == size && matrix.index.size() == 2 * lowerEntries.index.size());
    lowerEntries.value.resize(lowerEntries.index.size());
    double* next = lowerEntries.value.data();
    for (int column = 0; column < size; ++column)
        for (int k = matrix.start[column + 1] - lowerEntries.length(column); k < matrix.start[column + 1]; ++k)
            *next++ = matrix.value[k];
}

/// Gives each part two stacks, for fronts at even and at odd depths: an update is then built in its final place while
/// those of its children are still being read.
void Ldl::placeUpdates(const std::vector<int>& parent) {
    constexpr size_t gap = 16; // Keeps threads off each other's cache lines.
    std::vector<char> side(shapes.size());
    for (size_t k = shapes.size(); k-- > 0;)
        side[k] = parent[k] >= 0 && !side[parent[k]];
    size_t total = 0;
    for (int part = 0; part <= parts(); ++part) {
        std::array<size_t, 2> used{};
        std::array<size_t, 2> peak{};
        for (int k = partFront[part]; k < partFront[part + 1]; ++k) {
            int own = side[k] ? 1 : 0;
            fronts[k].updateStart = used[own];
            used[own] += area(shapes[k].below, shapes[k].below);
            peak[own] = std::max(peak[own], used[own]);
            for (int child : childrenOf(k))
                if (child >= partFront[part])
                    used[1 - own] = std::min(used[1 - own], fronts[child].updateStart);
        }
        for (int k = partFront[part]; k < partFront[part + 1]; ++k)
            fronts[k].updateStart += total + (side[k] ? peak[0] : 0);
        total += peak[0] + peak[1] + gap;
    }
    updates = Buffer<double>(total);
}

int Ldl::factorise(std::span<const double> diagonal) {
    assert(diagonal.size() >= static_cast<size_t>(size));
    std::atomic<int> replaced = 0;
    std::ranges::fill(mass, 0.0);
    pool.run(parts(), [&](int part) { replaced += factorisePart(part, diagonal); });
    gatherTop(mass);
    return replaced + factorisePart(parts(), diagonal);
}

int Ldl::factorisePart(int part, std::span<const double> diagonal) {
    std::vector<double> weighted;
    std::vector<double> frontMass(tallest);
    int replaced = 0;
    for (int k = partFront[part]; k < partFront[part + 1]; ++k) {
        auto [pivots, below] = shapes[k];
        int height = pivots + below;
        int first = fronts[k].first;
        double* panel = factor.data() + fronts[k].factorStart;
        double* update = updates.data() + fronts[k].updateStart;
        if (weighted.size() < area(height, pivots))
            weighted.resize(area(height, pivots));
        std::fill_n(panel, area(height, pivots), 0.0);
        for (int column = 0; column < pivots; ++column) {
            double* entries = panel + area(height, column);
            entries[column] = diagonal[first + column];
            frontMass[column] = mass[first + column];
            for (int i = lowerEntries.start[first + column]; i < lowerEntries.start[first + column + 1]; ++i)
                entries[lowerEntries.index[i]] = lowerEntries.value[i];
        }
        const int* rowsBelow = rows.data() + fronts[k].rowsStart;
        for (int i = 0; i < below; ++i)
            frontMass[pivots + i] = mass[rowsBelow[i]];

        addChildren(k, true);
        OpenFront front{pivots, height, panel, weighted.data(), diagonal.data() + first, frontMass.data()};
        if (pivots >= leastBlockedPivots && height >= leastBlockedHeight) {
            replaced += eliminateInBlocks(front, update, part == parts());
        } else {
            replaced += kernels.eliminate(front, 0, pivots);
            kernels.startUpdate(front, update);
        }
        addChildren(k, false);
        for (int i = 0; i < below; ++i)
            mass[rowsBelow[i]] = frontMass[pivots + i];
    }
    return replaced;
}

/// Adds the columns of the children's updates that fall into the front's panel, or those that fall into its update.
void Ldl::addChildren(int front, bool toPanel) {
    auto [pivots, below] = shapes[front];
    double* target = toPanel ? factor.data() + fronts[front].factorStart : updates.data() + fronts[front].updateStart;
    int stride = toPanel ? pivots + below : below;
    int shift = toPanel ? 0 : pivots;
    for (int child : childrenOf(front)) {
        const int* places = placeInParent.data() + fronts[child].rowsStart;
        int count = shapes[child].below;
        int split = 1;
        while (split < count && places[split] < pivots)
            ++split;
        for (int column = toPanel ? 0 : split; column < (toPanel ? split : count); ++column) {
            const double* source = updates.data() + fronts[child].updateStart + area(count, column);
            double* entries = target + area(stride, places[column] - shift);
            for (int row = column; row < count; ++row)
                entries[places[row] - shift] += source[row];
        }
    }
}

int Ldl::eliminateInBlocks(const OpenFront& front, double* update, bool shared) {
    // Applies the pivots `from` to `to` to the front's columns `begin` to `end`, whose corner is that of `target`.
    auto apply = [&](int from, int to, int begin, int end, DenseBlock target, bool fresh) {
        auto task = [&](int index) {
            int offset = index * taskWidth;
            int width = std::min(taskWidth, end - begin - offset);
            int length = front.height - begin - offset;
            double* corner = target.entries + area(target.stride + 1, offset);
            for (int column = 0; fresh && column < width; ++column)
                std::fill_n(corner + area(target.stride + 1, column), length - column, 0.0);
            size_t source = area(front.height, from) + begin + offset;
            kernels.subtractProduct({corner, target.stride}, {front.panel + source, front.height},
                                    {front.weighted + source, front.height}, length, width, to - from);
        };
        int tasks = (end - begin + taskWidth - 1) / taskWidth;
        if (shared && tasks > 1)
            return pool.run(tasks, task);
        for (int index = 0; index < tasks; ++index)
            task(index);
    };
    auto panelFrom = [&](int column) { return DenseBlock{front.panel + area(front.height + 1, column), front.height}; };

    int replaced = 0;
    for (int outer = 0; outer < front.pivots; outer += taskWidth) {
        int outerEnd = std::min(outer + taskWidth, front.pivots);
        for (int from = outer; from < outerEnd; from += pivotBlock) {
            int to = std::min(from + pivotBlock, outerEnd);
            replaced += kernels.eliminate(front, from, to);
            if (to < outerEnd)
                apply(from, to, to, outerEnd, panelFrom(to), false);
        }
        if (outerEnd < front.pivots)
            apply(outer, outerEnd, outerEnd, front.pivots, panelFrom(outerEnd), false);
    }
    apply(0, front.pivots, front.pivots, front.height, {update, front.height - front.pivots}, true);
    return replaced;
}

FrontRun Ldl::frontsOf(int part) const {
    const Front& begin = fronts[partFront[part]];
    const Front& end = fronts[partFront[part + 1]];
    return {shapes.data() + partFront[part],
            shapes.data() + partFront[part + 1],
            begin.first,
            end.first,
            factor.data() + begin.factorStart,
            factor.data() + end.factorStart,
            rows.data() + begin.rowsStart,
            rows.data() + end.rowsStart};
}

void Ldl::gatherTop(std::span<double> vector) const {
    std::span top = vector.subspan(topStart, topSize());
    for (int part = 0; part < parts(); ++part)
        std::ranges::transform(top, copyOfTop(vector, part), top.begin(), std::plus());
}

void Ldl::solve(std::span<double> vector) const {
    assert(vector.size() >= vectorSize());
    auto sweep = [&](auto direction, int part) {
        std::vector<double> gathered(tallest);
        direction(frontsOf(part), vector.data(), gathered.data());
    };
    std::span top = vector.subspan(topStart, topSize());

    pool.run(parts(), [&](int part) {
        std::ranges::fill(copyOfTop(vector, part), 0.0);
        sweep(kernels.solveForward, part);
    });
    gatherTop(vector);
    sweep(kernels.solveForward, parts());
    sweep(kernels.solveBackward, parts());
    pool.run(parts(), [&](int part) {
        std::ranges::copy(top, copyOfTop(vector, part).begin());
        sweep(kernels.solveBackward, part);
    });
}

} // namespace gboml::solving
