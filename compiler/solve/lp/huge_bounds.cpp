#include "compiler/solve/lp/huge_bounds.h"

#include <algorithm>
#include <cmath>

namespace gboml::solving {

namespace {

constexpr double leastHuge = 1e9;
/// A model in watts has large limits that are meant. They are told by demands that are nearly as large.
constexpr double beyondDemands = 1e3;
/// Each round is a solve, so bounds do not come back a few at a time for long.
constexpr int mostRounds = 2;

} // namespace

HugeBounds::HugeBounds(const LinearProgram& program) : program(program) {
    int nodes = program.columns() + program.rows();
    double demand = 0;
    for (int node = 0; node < nodes; ++node)
        demand = std::max({demand, program.lowerOf(node), -program.upperOf(node)});
    double huge = std::max(leastHuge, beyondDemands * demand);
    for (int node = 0; node < nodes; ++node)
        for (auto [size, upper] : {std::pair(-program.lowerOf(node), false), std::pair(program.upperOf(node), true)})
            if (size >= huge && size < infinity)
                leftOut.push_back({node, upper});
}

std::vector<char> HugeBounds::freeRows() const {
    std::vector<int> limits(program.rows());
    for (int row = 0; row < program.rows(); ++row)
        limits[row] = std::isfinite(program.rowLower[row]) + std::isfinite(program.rowUpper[row]);
    std::vector<char> isFree(program.rows());
    for (Omitted bound : leftOut)
        if (int row = bound.node - program.columns(); row >= 0)
            isFree[row] = --limits[row] == 0;
    return isFree;
}

LinearProgram HugeBounds::relaxed() const {
    LinearProgram result = program;
    for (auto [node, upper] : leftOut) {
        int row = node - program.columns();
        if (upper)
            (row < 0 ? result.upper[node] : result.rowUpper[row]) = infinity;
        else
            (row < 0 ? result.lower[node] : result.rowLower[row]) = -infinity;
    }
    result.removeRows(freeRows());
    return result;
}

bool HugeBounds::accept(BackendResult& answer) {
    std::vector<char> isFree = freeRows();
    size_t count = leftOut.size();
    if (answer.status == Status::Optimal) {
        std::erase_if(leftOut, [&](Omitted bound) {
            int row = bound.node - program.columns();
            double level = row < 0 ? answer.values[bound.node] : program.matrix.dot(row, answer.values);
            return bound.upper ? level > program.upperOf(bound.node) : level < program.lowerOf(bound.node);
        });
    }
    bool escaped = answer.status == Status::Unbounded || answer.status == Status::InfeasibleOrUnbounded;
    if (escaped || (leftOut.size() < count && ++rounds == mostRounds))
        leftOut.clear();
    if (leftOut.size() < count)
        return false;

    auto spread = [&]<class Item>(std::vector<Item>& items) {
        if (items.empty())
            return;
        std::vector<Item> all(program.rows());
        for (int row = 0, next = 0; row < program.rows(); ++row)
            all[row] = isFree[row] ? Item() : items[next++];
        items = std::move(all);
    };
    spread(answer.duals);
    spread(answer.ambiguousDuals);
    return true;
}

} // namespace gboml::solving
