// The reduced cost of an unbuilt capacity says little: every hour's limit and bound hold at once, and their duals can
// hide any part of it. So the node is solved alone, buying capacity for one unit of money and trading at the prices
// around it. What it then loses is how much too dear it is.
#include "compiler/explain/unbuilt.h"

#include "compiler/explain/derive/ties.h"

#include <algorithm>

namespace gboml {

namespace {

struct Candidate {
    const Instance* node;
    size_t first, end; ///< Its columns.
    std::vector<const ColumnBlock*> capacities;
    std::vector<RowId> ownRows; ///< The tight ones.
    std::vector<double> netCost;
    bool exact = true;
};

std::vector<Candidate> nodesWithoutCapacity(const Compiled& compiled, const Solution& solution) {
    const Matrix& matrix = compiled.matrix;
    std::vector<Candidate> nodes;
    for (const ColumnBlock& block : compiled.columnBlocks) {
        if (nodes.empty() || nodes.back().node != block.node)
            nodes.push_back({block.node, block.first});
        nodes.back().end = block.first + block.count();
        if (!block.variable->isVector() && matrix.cost[block.first] > 0)
            nodes.back().capacities.push_back(&block);
    }
    std::erase_if(nodes, [&](const Candidate& node) {
        auto isBuilt = [&](const ColumnBlock* block) { return std::abs(solution.values[block->first]) > 1e-7; };
        return node.capacities.empty() || std::ranges::any_of(node.capacities, isBuilt) ||
               std::any_of(matrix.kind.data() + node.first, matrix.kind.data() + node.end,
                           [](ColumnKind kind) { return kind != ColumnKind::Continuous; });
    });
    return nodes;
}

/// A row that lies within one node constrains it. Any other is a market, at the price of its dual.
void splitRows(const Matrix& matrix, const Solution& solution, std::vector<Candidate>& nodes) {
    std::vector<Candidate*> owners(matrix.columns());
    for (Candidate& node : nodes) {
        std::fill(owners.data() + node.first, owners.data() + node.end, &node);
        node.netCost.assign(matrix.cost.data() + node.first, matrix.cost.data() + node.end);
    }
    for (size_t row = 0; row < matrix.rows(); ++row) {
        std::span columns(matrix.column.data() + matrix.rowStart[row], matrix.rowStart[row + 1] - matrix.rowStart[row]);
        Candidate* home = columns.empty() ? nullptr : owners[columns[0]];
        if (home && std::ranges::all_of(columns, [&](int column) { return owners[column] == home; })) {
            if (matrix.sense[row] == Sense::Equal || isTight(matrix, RowId{row}, solution.values))
                home->ownRows.push_back(RowId{row});
            continue;
        }
        for (size_t k = 0; k < columns.size(); ++k)
            if (Candidate* node = owners[columns[k]]) {
                node->netCost[columns[k] - node->first] -= solution.duals[row] * matrix.value[matrix.rowStart[row] + k];
                node->exact = node->exact && !solution.ambiguousDuals.empty() && !solution.ambiguousDuals[row];
            }
    }
}

std::optional<double> lossPerUnitInvested(const Matrix& matrix, const Candidate& node, solving::Oracle& oracle) {
    solving::MatrixBuilder builder;
    double unit = 0;
    for (const ColumnBlock* capacity : node.capacities)
        unit = std::max(unit, matrix.cost[capacity->first]);
    for (double cost : node.netCost)
        builder.addColumn(cost);
    for (RowId row : node.ownRows) {
        for (size_t at = matrix.rowStart[row]; at < matrix.rowStart[row + 1]; ++at)
            builder.addEntry(matrix.column[at] - static_cast<int>(node.first), matrix.value[at]);
        builder.endRow(matrix.sense[row], 0);
    }
    for (const ColumnBlock* capacity : node.capacities)
        builder.addEntry(static_cast<int>(capacity->first - node.first), matrix.cost[capacity->first] / unit);
    builder.endRow(Sense::Equal, 1);
    std::optional<double> loss = oracle.solveUncleaned(builder.finish()).objective;
    return loss ? std::optional(std::max(*loss / unit, 0.0)) : std::nullopt;
}

/// Of the node's own numbers, the one with the largest share in the capacity's cost, if that share is enough.
std::optional<UnbuiltNode::BreakEven> breakEvenOf(const Compiled& compiled, const Derivatives& derivatives,
                                                  const Candidate& node, double cheaperBy) {
    std::vector<double> unit(compiled.matrix.columns());
    unit[node.capacities[0]->first] = 1;
    std::vector<Slope> slopes = derivatives.of({.values = unit, .isDirection = true});
    double needed = cheaperBy * compiled.matrix.cost[node.capacities[0]->first], largest = needed;
    std::optional<UnbuiltNode::BreakEven> best;
    for (const Parameter& parameter : node.node->parameters->entries) {
        ParameterId id = derivatives.parameters().idOf(*node.node, parameter);
        Roles roles = derivatives.rolesOf(id);
        double share = slopes[id].value * parameter.value.scalar;
        if (parameter.value.kind == Value::Scalar && !roles.shape && !roles.coefficient && !roles.limit &&
            !derivatives.isDerived(id) && share > largest) {
            largest = share;
            best = {id, parameter.value.scalar - needed / slopes[id].value};
        }
    }
    return best;
}

} // namespace

std::vector<UnbuiltNode> findUnbuiltNodes(const Compiled& compiled, const Derivatives& derivatives,
                                          const Solution& solution, solving::Oracle& oracle) {
    const Matrix& matrix = compiled.matrix;
    std::vector<Candidate> nodes = nodesWithoutCapacity(compiled, solution);
    if (!nodes.empty())
        splitRows(matrix, solution, nodes);
    std::vector<UnbuiltNode> found;
    for (const Candidate& node : nodes) {
        std::optional<double> loss = lossPerUnitInvested(matrix, node, oracle);
        if (!loss)
            continue;
        const ColumnBlock* dearest =
            std::ranges::max(node.capacities, {}, [&](const ColumnBlock* block) { return matrix.cost[block->first]; });
        found.push_back({node.node, node.node->path().append(".").append(dearest->variable->name.text), *loss,
                         node.exact,
                         node.capacities.size() == 1 ? breakEvenOf(compiled, derivatives, node, *loss) : std::nullopt});
    }
    return found;
}

} // namespace gboml
