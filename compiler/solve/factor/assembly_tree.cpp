#include "compiler/solve/factor/assembly_tree.h"

#include <algorithm>
#include <cassert>
#include <numeric>

namespace gboml::solving {

namespace {

std::vector<int> inverse(const std::vector<int>& permutation) {
    std::vector<int> result(permutation.size());
    for (size_t k = 0; k < permutation.size(); ++k)
        result[permutation[k]] = static_cast<int>(k);
    return result;
}

/// Liu's algorithm, with path compression.
std::vector<int> findParents(const SparseRows& graph, const std::vector<int>& order) {
    std::vector<int> position = inverse(order);
    std::vector<int> parent(graph.size(), -1);
    std::vector<int> ancestor(graph.size(), -1);
    for (int k = 0; k < graph.size(); ++k) {
        for (int neighbour : graph.indices(order[k])) {
            for (int node = position[neighbour]; node >= 0 && node < k;) {
                int next = std::exchange(ancestor[node], k);
                if (next < 0)
                    parent[node] = k;
                node = next;
            }
        }
    }
    return parent;
}

/// Each node's place in a postorder. The largest subtree leads, which keeps the stack of pending updates short.
std::vector<int> postorder(const std::vector<int>& parent) {
    int size = static_cast<int>(parent.size());
    auto parentOf = [&](int node) { return parent[node] < 0 ? size : parent[node]; };
    std::vector<int> weight(size + 1, 1);
    std::vector<int> heaviest(size + 1, -1);
    for (int node = 0; node < size; ++node) {
        weight[parentOf(node)] += weight[node];
        int& rival = heaviest[parentOf(node)];
        if (rival < 0 || weight[node] > weight[rival])
            rival = node;
    }
    // Each subtree gets a range of places, which its lighter children fill from the end.
    std::vector<int> first(size + 1, 0);
    std::vector<int> end(size + 1, size);
    std::vector<int> place(size);
    for (int node = size - 1; node >= 0; --node) {
        int above = parentOf(node);
        first[node] = heaviest[above] == node ? first[above] : end[above] -= weight[node];
        place[node] = end[node] = first[node] + weight[node] - 1;
    }
    return place;
}

/// Gilbert, Ng and Peyton's count: a row of the factor is a subtree, which is known from its leaves.
std::vector<int> countBelow(const SparseRows& graph, const std::vector<int>& order, const std::vector<int>& parent) {
    int size = graph.size();
    std::vector<int> position = inverse(order);
    std::vector<int> ancestor(size);
    std::iota(ancestor.begin(), ancestor.end(), 0);
    std::vector<int> firstDescendant = ancestor;
    std::vector<int> lastLeaf(size, -1);
    std::vector<int> count(size);
    for (int node = 0; node < size; ++node) {
        count[node] += firstDescendant[node] == node;
        for (int neighbour : graph.indices(order[node])) {
            int row = position[neighbour];
            if (row < node)
                continue;
            int shared = std::exchange(lastLeaf[row], node);
            if (shared >= firstDescendant[node])
                continue;
            ++count[node];
            if (shared < 0)
                continue;
            while (ancestor[shared] != shared)
                shared = ancestor[shared] = ancestor[ancestor[shared]];
            --count[shared];
        }
        if (int above = parent[node]; above >= 0) {
            --count[above];
            ancestor[node] = above;
            firstDescendant[above] = std::min(firstDescendant[above], firstDescendant[node]);
        }
    }
    for (int node = 0; node < size; ++node) {
        if (parent[node] >= 0)
            count[parent[node]] += count[node];
        --count[node];
    }
    return count;
}

/// A front of its own costs a pass over its update, and its rows' indices in every solve. It pays to store about
/// this many zeros instead.
double affordableZeros(double below) {
    return 2 + below * (0.5 + below / 48);
}

/// For each node, the last node of its front.
std::vector<int> joinFronts(const EliminationTree& tree) {
    int size = static_cast<int>(tree.order.size());
    std::vector<int> lastChild(size, -1);
    std::vector<int> sibling(size, -1);
    std::vector<int> pivots(size, 1);
    std::vector<double> zeros(size);
    std::vector<int> front(size);
    std::vector<int> children;
    for (int node = 0; node < size; ++node) {
        front[node] = node;
        children.clear();
        for (int child = lastChild[node]; child >= 0; child = sibling[child])
            children.push_back(child);
        std::ranges::sort(children, std::greater(), [&](int child) { return std::pair(tree.below[child], child); });
        for (int child : children) {
            double added = static_cast<double>(pivots[child]) * (pivots[node] + tree.below[node] - tree.below[child]);
            double total = zeros[node] + zeros[child] + added;
            if (added > 0 && total > affordableZeros(tree.below[child]))
                continue;
            pivots[node] += pivots[child];
            zeros[node] = total;
            front[child] = node;
        }
        if (tree.parent[node] >= 0)
            sibling[node] = std::exchange(lastChild[tree.parent[node]], node);
    }
    for (int node = size - 1; node >= 0; --node)
        front[node] = front[front[node]];
    return front;
}

/// The time that a column takes in one factorisation and a few solves, in units of one entry.
double columnCost(double below) {
    return 8 + below + below * below / 64;
}

} // namespace

EliminationTree::EliminationTree(const SparseRows& graph, const std::vector<int>& wanted)
    : order(wanted.size()), parent(wanted.size()) {
    assert(wanted.size() == static_cast<size_t>(graph.size()));
    std::vector<int> wantedParent = findParents(graph, wanted);
    std::vector<int> place = postorder(wantedParent);
    for (int k = 0; k < graph.size(); ++k) {
        order[place[k]] = wanted[k];
        parent[place[k]] = wantedParent[k] < 0 ? -1 : place[wantedParent[k]];
    }
    below = countBelow(graph, order, parent);
    for (double count : below) {
        entries += count + 1;
        operations += count * count;
    }
}

Ordering groupIntoFronts(const EliminationTree& tree) {
    // The parts depend on the matrix alone, so that the number of threads does not change any rounding.
    constexpr double leastPartCost = 2e4, mostParts = 14;
    int size = static_cast<int>(tree.order.size());
    std::vector<int> front = joinFronts(tree);
    std::vector<double> cost(size);
    std::vector<int> pivots(size);
    double total = 0;
    for (int node = 0; node < size; ++node) {
        cost[node] += columnCost(tree.below[node]);
        (tree.parent[node] < 0 ? total : cost[tree.parent[node]]) += cost[node];
        ++pivots[front[node]];
    }
    double share = std::max(leastPartCost, total / mostParts);
    auto isTop = [&](int node) { return node < 0 || cost[front[node]] > share; };

    Ordering result{.order = std::vector<int>(size), .partStart = {0}, .frontStart = {0}};
    std::vector<int> next(size);
    auto append = [&](int node) {
        next[node] = result.frontStart.back();
        result.frontStart.push_back(next[node] + pivots[node]);
    };
    double filled = 0;
    for (int node = 0; node < size; ++node) {
        if (front[node] != node || isTop(node))
            continue;
        append(node);
        filled += isTop(tree.parent[node]) ? cost[node] : 0;
        if (filled > share / 2) {
            result.partStart.push_back(result.frontStart.back());
            filled = 0;
        }
    }
    if (filled > 0)
        result.partStart.push_back(result.frontStart.back());
    for (int node = 0; node < size; ++node)
        if (front[node] == node && isTop(node))
            append(node);
    result.partStart.push_back(size);
    for (int node = 0; node < size; ++node)
        result.order[next[front[node]]++] = tree.order[node];
    assert(result.frontStart.back() == size);
    return result;
}

} // namespace gboml::solving
