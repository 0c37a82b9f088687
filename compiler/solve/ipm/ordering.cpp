// A model over time is a long band, plus a few capacities that touch every period. Those go last. A breadth-first
// search then runs along the band, so that each of its levels is a narrow cut; minimum degree orders what lies
// between the cuts. Nothing here knows about time, and a model of another shape just gets fewer cuts.
#include "compiler/solve/ipm/ordering.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <suitesparse/camd.h>

namespace gboml::solving {

namespace {

constexpr int unvisited = -1;
constexpr int dense = -2;
constexpr int separator = -3;
constexpr double mostFactorEntries = 1e9;

std::span<const int> neighbours(const SparseRows& graph, int node) {
    return {graph.index.data() + graph.start[node], static_cast<size_t>(graph.length(node))};
}

/// The levels of a breadth-first search over all nodes that are not dense. An empty level ends each component.
struct Levels {
    std::vector<int> nodes;
    std::vector<int> start{0};
    std::vector<char> leadsOn; ///< Per node: whether it has a neighbour in the next level.

    std::span<const int> operator[](size_t level) const {
        return {nodes.data() + start[level], nodes.data() + start[level + 1]};
    }
};

Levels searchLevels(const SparseRows& graph, const std::vector<int>& place) {
    Levels levels{.leadsOn = std::vector<char>(graph.size())};
    std::vector<int> depth = place;
    for (int root = 0; root < graph.size(); ++root) {
        if (depth[root] != unvisited)
            continue;
        depth[root] = 0;
        levels.nodes.push_back(root);
        for (int begin = 0, end = 1; begin < end;) {
            begin = levels.start.back();
            end = levels.start.emplace_back(static_cast<int>(levels.nodes.size()));
            for (int k = begin; k < end; ++k) {
                int node = levels.nodes[k];
                for (int next : neighbours(graph, node)) {
                    if (depth[next] == unvisited) {
                        depth[next] = depth[node] + 1;
                        levels.nodes.push_back(next);
                    }
                    levels.leadsOn[node] |= depth[next] > depth[node];
                }
            }
        }
    }
    return levels;
}

/// The levels at which to cut into about `wanted` equal parts. Only levels of rows qualify, since holding back a
/// column would leave its equations without a pivot.
std::vector<size_t> chooseCuts(const Levels& levels, int columns, int wanted) {
    int share = static_cast<int>(levels.nodes.size()) / wanted;
    std::vector<size_t> cuts;
    for (int cut = 1; cut < wanted; ++cut) {
        // A cut ends as a dense block, whose cubic cost must stay below that of a part.
        double narrowest = std::cbrt(500.0 * share);
        size_t best = 0;
        size_t level = std::ranges::lower_bound(levels.start, cut * share - share / 16) - levels.start.begin();
        for (; level + 1 < levels.start.size() && levels.start[level] < cut * share + share / 16; ++level) {
            auto width = std::ranges::count_if(levels[level], [&](int node) { return levels.leadsOn[node]; });
            if (width < narrowest && (width == 0 || levels[level][0] >= columns)) {
                narrowest = width;
                best = level;
            }
        }
        if (best > 0)
            cuts.push_back(best);
    }
    return cuts;
}

/// Returns the nodes of each part, and leaves in `place` each node's index in its part, or its special role.
std::vector<std::vector<int>> dissect(const SparseRows& graph, int columns, std::vector<int>& place) {
    Levels levels = searchLevels(graph, place);
    std::vector<size_t> cuts;
    int wanted = levels.nodes.size() < 4000 ? 1 : levels.nodes.size() < 200000 ? 4 : 16;
    for (; wanted > 1; wanted /= 2) {
        cuts = chooseCuts(levels, columns, wanted);
        if (cuts.size() + 1 == static_cast<size_t>(wanted))
            break;
    }

    std::vector<std::vector<int>> parts(1);
    for (size_t level = 0; level + 1 < levels.start.size(); ++level) {
        bool isCut = parts.size() <= cuts.size() && cuts[parts.size() - 1] == level;
        for (int node : levels[level]) {
            place[node] = isCut && levels.leadsOn[node] ? separator : static_cast<int>(parts.back().size());
            if (place[node] != separator)
                parts.back().push_back(node);
        }
        if (isCut)
            parts.emplace_back();
    }
    return parts;
}

/// Pivots are never exchanged, so the order has to keep them away from zero. Inequalities on one column and some
/// capacities go first, then the columns that only meet equations, which gives those a pivot as the normal equations
/// would. The rest is left to minimum degree.
std::vector<int> eliminationStages(const SparseRows& graph, int columns, const std::vector<char>& hasDiagonal,
                                   const std::vector<int>& place) {
    std::vector<int> stage(graph.size(), 2);
    for (int row = columns; row < graph.size(); ++row) {
        auto sparse = std::ranges::count_if(neighbours(graph, row), [&](int next) { return place[next] != dense; });
        if (hasDiagonal[row] && sparse <= 1)
            stage[row] = 0;
    }
    for (int column = 0; column < columns; ++column) {
        bool bounded = hasDiagonal[column];
        int coupled = 0;
        for (int row : neighbours(graph, column)) {
            bounded |= stage[row] == 0;
            coupled += stage[row] != 0;
        }
        if (bounded && coupled <= 10)
            stage[column] = 1;
    }
    return stage;
}

/// Orders one part by constrained minimum degree, with the separators it touches held back.
void orderPart(const SparseRows& graph, const std::vector<int>& place, const std::vector<int>& stage,
               const std::vector<int>& separators, std::vector<int>& part) {
    int size = static_cast<int>(part.size());
    int total = size + static_cast<int>(separators.size());
    if (total < 4)
        return;
    std::vector<int> start{0};
    std::vector<int> index;
    std::vector<int> constraint(total, 3);
    for (int k = 0; k < size; ++k) {
        constraint[k] = stage[part[k]];
        for (int next : neighbours(graph, part[k])) {
            if (place[next] == separator)
                index.push_back(size + (std::ranges::lower_bound(separators, next) - separators.begin()));
            else if (place[next] != dense)
                index.push_back(place[next]);
        }
        std::sort(index.begin() + start.back(), index.end());
        start.push_back(static_cast<int>(index.size()));
    }
    start.resize(total + 1, start.back());
    index.push_back(0); // CAMD refuses a null pointer, even for no entries.

    std::vector<int> order(total);
    std::array<double, CAMD_INFO> info{};
    if (camd_order(total, start.data(), index.data(), order.data(), nullptr, info.data(), constraint.data()) < CAMD_OK)
        throw std::bad_alloc();
    if (info[CAMD_LNZ] > mostFactorEntries / 4)
        throw TooDense();
    std::erase_if(order, [&](int local) { return local >= size; });
    for (int& local : order)
        local = part[local];
    part = std::move(order);
}

struct EliminationTree {
    std::vector<int> parent; ///< By position; -1 for a root.
    std::vector<int> below;  ///< The entries of each factor column under its diagonal.
};

EliminationTree buildTree(const SparseRows& graph, const std::vector<int>& order) {
    int size = graph.size();
    std::vector<int> position(size);
    for (int k = 0; k < size; ++k)
        position[order[k]] = k;
    EliminationTree tree{std::vector<int>(size, -1), std::vector<int>(size)};
    std::vector<int> seenBy(size, -1);
    double entries = 0;
    for (int k = 0; k < size; ++k) {
        seenBy[k] = k;
        for (int next : neighbours(graph, order[k])) {
            for (int node = position[next]; node < k && seenBy[node] != k; node = tree.parent[node]) {
                if (tree.parent[node] < 0)
                    tree.parent[node] = k;
                seenBy[node] = k;
                ++tree.below[node];
                ++entries;
            }
        }
        if (entries > mostFactorEntries)
            throw TooDense();
    }
    return tree;
}

/// Groups the nodes of one part into fronts, and lists those children first. The largest subtree leads, which keeps
/// the stack of pending updates short. Returns where the fronts start.
std::vector<int> arrangeFronts(const EliminationTree& tree, int begin, int end, std::vector<int>& order) {
    int size = end - begin;
    auto parentOf = [&](int node) { // `size` stands for the roots' common parent.
        int parent = tree.parent[begin + node];
        return parent < 0 || parent >= end ? size : parent - begin;
    };
    // A node joins the front of its widest child when that stores few zeros.
    std::vector<int> joined(size + 1, -1);
    std::vector<int> pivots(size, 1);
    std::vector<int> zeros(size);
    std::vector<int> weight(size + 1, 1);
    for (int node = 0; node < size; ++node) {
        if (int child = joined[node]; child >= 0) {
            int below = tree.below[begin + node];
            int64_t padding = zeros[child] + int64_t{pivots[child]} * (below + 1 - tree.below[begin + child]);
            if (padding * 8 <= int64_t{pivots[child] + 1} * below) {
                pivots[node] += pivots[child];
                zeros[node] = static_cast<int>(padding);
            } else {
                joined[node] = -1;
            }
        }
        int parent = parentOf(node);
        weight[parent] += weight[node];
        if (parent < size && (joined[parent] < 0 || tree.below[begin + node] >= tree.below[begin + joined[parent]]))
            joined[parent] = node;
    }

    // A front is named by its last node.
    std::vector<int> front(size + 1, size);
    std::vector<int> heaviest(size + 1, -1);
    for (int node = size - 1; node >= 0; --node) {
        int parent = parentOf(node);
        front[node] = joined[parent] == node ? front[parent] : node;
        int& rival = heaviest[front[parent]];
        if (front[node] == node && (rival < 0 || weight[node] > weight[rival]))
            rival = node;
    }
    // Each subtree gets a range of positions, filled from its end: the front's own nodes, then its lighter children.
    std::vector<int> first(size + 1, 0);
    std::vector<int> free(size + 1, size);
    std::vector<int> arranged(size);
    std::vector<int> starts;
    for (int node = size - 1; node >= 0; --node) {
        if (front[node] != node)
            continue;
        int above = front[parentOf(node)];
        first[node] = heaviest[above] == node ? first[above] : free[above] -= weight[node];
        free[node] = first[node] + weight[node];
        for (int member = node; member >= 0; member = joined[member])
            arranged[--free[node]] = order[begin + member];
        starts.push_back(begin + free[node]);
    }
    std::ranges::copy(arranged, order.begin() + begin);
    std::ranges::sort(starts);
    return starts;
}

} // namespace

Ordering orderForElimination(const SparseRows& graph, int columns, const std::vector<char>& hasDiagonal,
                             ThreadPool& pool) {
    double denseDegree = std::max(50.0, 0.4 * std::sqrt(graph.size()));
    std::vector<int> place(graph.size());
    for (int node = 0; node < graph.size(); ++node)
        place[node] = graph.length(node) > denseDegree ? dense : unvisited;
    std::vector<std::vector<int>> parts = dissect(graph, columns, place);
    std::vector<int> stage = eliminationStages(graph, columns, hasDiagonal, place);

    std::vector<int> top;
    for (int node = 0; node < graph.size(); ++node)
        if (place[node] == separator)
            top.push_back(node);
    pool.run(static_cast<int>(parts.size()), [&](int part) { orderPart(graph, place, stage, top, parts[part]); });
    for (int node = 0; node < graph.size(); ++node)
        if (place[node] == dense)
            top.push_back(node);
    parts.push_back(std::move(top));

    Ordering result{.partStart = {0}};
    for (const std::vector<int>& part : parts) {
        result.order.insert(result.order.end(), part.begin(), part.end());
        result.partStart.push_back(static_cast<int>(result.order.size()));
    }
    EliminationTree tree = buildTree(graph, result.order);
    pool.run(static_cast<int>(parts.size()), [&](int part) {
        parts[part] = arrangeFronts(tree, result.partStart[part], result.partStart[part + 1], result.order);
    });
    for (const std::vector<int>& starts : parts)
        result.frontStart.insert(result.frontStart.end(), starts.begin(), starts.end());
    result.frontStart.push_back(graph.size());
    return result;
}

} // namespace gboml::solving
