// Without its capacities, a model over time is a long band. A breadth-first search runs along the band, so that each
// of its levels is a narrow cut; minimum degree orders what lies between the cuts. Nothing here knows about time, and
// a model of another shape just gets fewer cuts.
#include "compiler/solve/factor/band.h"

#include <algorithm>
#include <cmath>
#include <suitesparse/camd.h>

namespace gboml::solving {

namespace {

constexpr int unvisited = -1;
constexpr int separator = -2;

/// The levels of a breadth-first search. An empty level ends each component.
struct Levels {
    std::vector<int> nodes;
    std::vector<int> start{0};
    std::vector<char> leadsOn; ///< Per node: whether it has a neighbour in the next level.

    std::span<const int> operator[](size_t level) const {
        return {nodes.data() + start[level], nodes.data() + start[level + 1]};
    }
};

Levels searchLevels(const SparseRows& graph) {
    Levels levels{.leadsOn = std::vector<char>(graph.size())};
    std::vector<int> depth(graph.size(), unvisited);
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
                for (int next : graph.indices(node)) {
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

/// The levels at which to cut into about `wanted` equal parts.
std::vector<size_t> chooseCuts(const Levels& levels, int wanted) {
    int share = static_cast<int>(levels.nodes.size()) / wanted;
    std::vector<size_t> cuts;
    for (int cut = 1; cut < wanted; ++cut) {
        // A cut ends as a dense block, whose cubic cost must stay below that of a part.
        double narrowest = std::cbrt(2000.0 * share);
        size_t best = 0;
        size_t level = std::ranges::lower_bound(levels.start, cut * share - share / 16) - levels.start.begin();
        for (; level + 1 < levels.start.size() && levels.start[level] < cut * share + share / 16; ++level) {
            auto width = std::ranges::count_if(levels[level], [&](int node) { return levels.leadsOn[node]; });
            if (width < narrowest) {
                narrowest = width;
                best = level;
            }
        }
        if (best > 0)
            cuts.push_back(best);
    }
    return cuts;
}

/// Returns the nodes of each part, and last those of the cuts in their order along the band. Leaves in `place` each
/// node's index in its part, or `separator`.
std::vector<std::vector<int>> cutIntoParts(const SparseRows& graph, std::vector<int>& place) {
    Levels levels = searchLevels(graph);
    std::vector<size_t> cuts;
    for (int wanted = graph.size() < 1000 ? 1 : graph.size() < 20000 ? 4 : 16; wanted > 1; wanted /= 2) {
        cuts = chooseCuts(levels, wanted);
        if (cuts.size() + 1 == static_cast<size_t>(wanted))
            break;
    }

    std::vector<std::vector<int>> parts(1);
    std::vector<int> separators;
    for (size_t level = 0; level + 1 < levels.start.size(); ++level) {
        bool isCut = parts.size() <= cuts.size() && cuts[parts.size() - 1] == level;
        for (int node : levels[level]) {
            place[node] = isCut && levels.leadsOn[node] ? separator : static_cast<int>(parts.back().size());
            (place[node] == separator ? separators : parts.back()).push_back(node);
        }
        if (isCut)
            parts.emplace_back();
    }
    parts.push_back(std::move(separators));
    return parts;
}

/// Orders one part by constrained minimum degree, with the separators held back.
void orderPart(const SparseRows& graph, const std::vector<int>& place, const std::vector<int>& separators,
               std::vector<int>& part) {
    int size = static_cast<int>(part.size());
    int total = size + static_cast<int>(separators.size());
    if (size < 3)
        return;
    std::vector<int> start{0};
    std::vector<int> index;
    for (int node : part) {
        for (int next : graph.indices(node)) {
            auto held = [&] {
                return static_cast<int>(std::ranges::lower_bound(separators, next) - separators.begin());
            };
            index.push_back(place[next] == separator ? size + held() : place[next]);
        }
        std::sort(index.begin() + start.back(), index.end());
        start.push_back(static_cast<int>(index.size()));
    }
    start.resize(total + 1, start.back());
    index.push_back(0); // CAMD refuses a null pointer, even for no entries.

    std::vector<int> constraint(size, 0);
    constraint.resize(total, 1);
    std::vector<int> order(total);
    if (camd_order(total, start.data(), index.data(), order.data(), nullptr, nullptr, constraint.data()) < CAMD_OK)
        throw std::bad_alloc();
    std::erase_if(order, [&](int local) { return local >= size; });
    for (int& local : order)
        local = part[local];
    part = std::move(order);
}

} // namespace

std::vector<int> orderAsBand(const SparseRows& graph, ThreadPool& pool) {
    std::vector<int> place(graph.size());
    std::vector<std::vector<int>> parts = cutIntoParts(graph, place);
    std::vector<int> separators = parts.back();
    std::ranges::sort(separators);
    pool.run(static_cast<int>(parts.size()) - 1, [&](int part) { orderPart(graph, place, separators, parts[part]); });
    std::vector<int> order;
    for (const std::vector<int>& part : parts)
        order.insert(order.end(), part.begin(), part.end());
    return order;
}

} // namespace gboml::solving
