// Pivots are never exchanged, so the order has to keep them away from zero as well as keep the factor sparse.
//  1. Short inequalities go first, then the bounded columns that only meet equations. That gives the equations a pivot,
//     as the normal equations would, and leaves a core of a quarter of the nodes.
//  2. The core is ordered as a band (band.h). Where that leaves real work, as networks and daily sums do, nested
//     dissection gets a try, and the cheaper order is kept.
//  3. Dense columns and rows, the capacities and yearly sums, go last.
#include "compiler/solve/factor/ordering.h"

#include "compiler/solve/factor/band.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <metis.h>

namespace gboml::solving {

namespace {

/// 8 GB.
constexpr double mostFactorEntries = 1e9;
/// Below this many operations a node, dissection would take longer than it can save.
constexpr double operationsWorthDissecting = 150;
/// Above this many, ramp limits are tried as short rows too.
constexpr double operationsWorthRisking = 2000;
/// An early column joins all its rows to each other.
constexpr int shortColumn = 4;

enum class NodeClass : uint8_t { ShortRow, ShortColumn, Core, Dense };

std::vector<NodeClass> classifyNodes(const SparseRows& graph, int columns, const std::vector<char>& hasDiagonal,
                                     int shortRow) {
    double dense = denseLength(graph.size());
    std::vector<NodeClass> classOf(graph.size());
    for (int node = 0; node < graph.size(); ++node)
        classOf[node] = graph.length(node) > dense ? NodeClass::Dense : NodeClass::Core;
    std::vector<char> joinsColumns(graph.size());
    for (int row = columns; row < graph.size(); ++row) {
        auto sparse =
            std::ranges::count_if(graph.indices(row), [&](int next) { return classOf[next] != NodeClass::Dense; });
        if (hasDiagonal[row] && sparse <= shortRow && classOf[row] == NodeClass::Core) {
            classOf[row] = NodeClass::ShortRow;
            joinsColumns[row] = sparse > 1;
        }
    }
    for (int column = 0; column < columns; ++column) {
        bool bounded = hasDiagonal[column];
        bool joined = false;
        int coreRows = 0;
        for (int row : graph.indices(column)) {
            bounded |= classOf[row] == NodeClass::ShortRow;
            joined |= joinsColumns[row];
            coreRows += classOf[row] == NodeClass::Core;
        }
        if (bounded && !joined && coreRows <= shortColumn && classOf[column] == NodeClass::Core)
            classOf[column] = NodeClass::ShortColumn;
    }
    return classOf;
}

/// The pattern among the `core` nodes once the short rows and columns are eliminated.
SparseRows coreGraph(const SparseRows& graph, const std::vector<NodeClass>& classOf, const std::vector<int>& core) {
    std::vector<int> number(graph.size(), -1);
    for (size_t k = 0; k < core.size(); ++k)
        number[core[k]] = static_cast<int>(k);
    SparseRows result;
    std::vector<int> seenBy(core.size(), -1);
    for (int node : core) {
        auto add = [&](int next) {
            if (number[next] >= 0 && next != node && std::exchange(seenBy[number[next]], node) != node)
                result.index.push_back(number[next]);
        };
        for (int next : graph.indices(node)) {
            add(next);
            if (classOf[next] < NodeClass::Core) // Its own early neighbours lead to no other core node.
                std::ranges::for_each(graph.indices(next), add);
        }
        result.endRow();
    }
    return result;
}

std::vector<int> dissect(SparseRows& graph) {
    static_assert(std::is_same_v<idx_t, int>, "METIS must be built with 32-bit indices");
    static std::mutex oneAtATime; // METIS seeds and draws from the C library's one generator.
    std::lock_guard lock(oneAtATime);
    std::array<idx_t, METIS_NOPTIONS> options{};
    METIS_SetDefaultOptions(options.data());
    int size = graph.size();
    std::vector<int> order(size);
    std::vector<int> position(size);
    if (METIS_NodeND(&size, graph.start.data(), graph.index.data(), nullptr, options.data(), order.data(),
                     position.data()) != METIS_OK)
        throw std::bad_alloc();
    return order;
}

EliminationTree orderByClass(const SparseRows& graph, const std::vector<NodeClass>& classOf, ThreadPool& pool) {
    auto appendClass = [&](NodeClass wanted, std::vector<int>& nodes) {
        for (int node = 0; node < graph.size(); ++node)
            if (classOf[node] == wanted)
                nodes.push_back(node);
    };
    std::vector<int> core;
    appendClass(NodeClass::Core, core);
    SparseRows coupling = coreGraph(graph, classOf, core);
    auto treeOf = [&](const std::vector<int>& coreOrder) {
        std::vector<int> order;
        order.reserve(graph.size());
        appendClass(NodeClass::ShortRow, order);
        appendClass(NodeClass::ShortColumn, order);
        for (int local : coreOrder)
            order.push_back(core[local]);
        appendClass(NodeClass::Dense, order);
        return EliminationTree(graph, order);
    };

    EliminationTree best = treeOf(orderAsBand(coupling, pool));
    if (best.operations > operationsWorthDissecting * graph.size() && !coupling.index.empty()) {
        EliminationTree dissected = treeOf(dissect(coupling));
        if (dissected.operations < best.operations)
            best = std::move(dissected);
    }
    return best;
}

} // namespace

SparseRows augmentedMatrix(const SparseRows& matrix, int columns) {
    SparseRows both = matrix.transposed(columns);
    int entries = matrix.start.back();
    for (int& row : both.index)
        row += columns;
    both.index.insert(both.index.end(), matrix.index.begin(), matrix.index.end());
    both.value.insert(both.value.end(), matrix.value.begin(), matrix.value.end());
    for (int row = 0; row < matrix.size(); ++row)
        both.start.push_back(entries + matrix.start[row + 1]);
    return both;
}

double denseLength(int nodes) {
    return std::max(50.0, 0.4 * std::sqrt(nodes));
}

Ordering orderForElimination(const SparseRows& graph, int columns, const std::vector<char>& hasDiagonal,
                             ThreadPool& pool) {
    std::vector<NodeClass> classOf = classifyNodes(graph, columns, hasDiagonal, 1);
    EliminationTree best = orderByClass(graph, classOf, pool);
    // A column can stand for both its ramp limits in a cut. It then comes after its equations, which costs accuracy.
    if (best.operations > operationsWorthRisking * graph.size()) {
        if (std::vector<NodeClass> bolder = classifyNodes(graph, columns, hasDiagonal, 2); bolder != classOf) {
            EliminationTree other = orderByClass(graph, bolder, pool);
            if (other.operations < best.operations / 1.5)
                best = std::move(other);
        }
    }
    if (best.entries > mostFactorEntries)
        throw TooDense();
    return groupIntoFronts(best);
}

} // namespace gboml::solving
