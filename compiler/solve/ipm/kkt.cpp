#include "compiler/solve/ipm/kkt.h"

#include <cassert>
#include <chrono>
#include <cmath>

namespace gboml::solving {

namespace {

/// Scaling by these loses no digit.
double nearestPowerOfTwo(double value) {
    return std::ldexp(1.0, std::ilogb(value * std::sqrt(2.0)));
}

/// Brings the geometric mean of each row's and column's extremes to one.
std::vector<double> geometricScales(const SparseRows& matrix) {
    constexpr int passes = 4;
    // An entry far below the largest is ignored: a capacity factor of 1e-9 at dawn says nothing about units.
    constexpr double widestRange = 1e3;
    std::vector<double> scale(matrix.size(), 1);
    for (int pass = 0; pass < passes; ++pass) {
        for (int node = matrix.size() - 1; node >= 0; --node) {
            double least = infinity;
            double most = 0;
            for (int k = matrix.start[node]; k < matrix.start[node + 1]; ++k) {
                double size = std::abs(matrix.value[k]) * scale[matrix.index[k]];
                least = std::min(least, size);
                most = std::max(most, size);
            }
            if (most > 0)
                scale[node] = 1 / std::sqrt(most * std::max(least, most / widestRange));
        }
    }
    std::ranges::transform(scale, scale.begin(), nearestPowerOfTwo);
    return scale;
}

/// The median size of the numbers, which a few huge ones do not move.
double median(std::vector<double> sizes) {
    if (sizes.empty())
        return 1;
    auto middle = sizes.begin() + (std::ssize(sizes) - 1) / 2;
    std::ranges::nth_element(sizes, middle);
    return *middle;
}

bool hasBounds(double lower, double upper) {
    return lower < upper && (lower > -infinity || upper < infinity);
}

} // namespace

KktSystem::KktSystem(const LinearProgram& program, ThreadPool& pool) : pool(pool), columns(program.columns()) {
    SparseRows natural = augmentedMatrix(program.matrix, columns);
    std::vector<char> bounded(natural.size());
    for (int node = 0; node < natural.size(); ++node)
        bounded[node] = hasBounds(program.lowerOf(node), program.upperOf(node));
    Ordering ordering = orderForElimination(natural, columns, bounded, pool);
    order = ordering.order;
    position.resize(order.size());
    scale.resize(order.size());
    matrix.start.resize(order.size() + 1);
    std::vector<double> naturalScale = geometricScales(natural);
    for (int node = 0; node < nodes(); ++node) {
        position[order[node]] = node;
        scale[node] = naturalScale[order[node]];
        matrix.start[node + 1] = matrix.start[node] + natural.length(order[node]);
    }
    arrange(natural);
    ldl = std::make_unique<Ldl>(matrix, ordering, pool);
    chooseUnits(program);
    setCostsAndBounds(program);
}

/// Entering each row as a column sorts the entries, and the matrix is its own transpose.
void KktSystem::arrange(const SparseRows& natural) {
    matrix.index.resize(natural.index.size());
    matrix.value.resize(natural.index.size());
    std::vector<int> next = matrix.start;
    for (int node = 0; node < nodes(); ++node) {
        for (int k = natural.start[order[node]]; k < natural.start[order[node] + 1]; ++k) {
            int other = position[natural.index[k]];
            matrix.index[next[other]] = node;
            matrix.value[next[other]++] = natural.value[k] * scale[node] * scale[other];
        }
    }
}

void KktSystem::chooseUnits(const LinearProgram& program) {
    // Limits may be far from anything that happens, so the unit stays near the sizes that the program demands.
    constexpr double farthestFromDemands = 1e2;
    std::vector<double> sides;
    std::vector<double> demands;
    double totalCost = 0;
    for (int node = 0; node < nodes(); ++node) {
        int own = order[node];
        double stretch = own < columns ? 1 / scale[node] : scale[node];
        totalCost += own < columns ? std::abs(program.cost[own]) * scale[node] : 0;
        for (double side : {program.lowerOf(own), -program.upperOf(own)}) {
            if (side > 0)
                demands.push_back(side * stretch);
            if (side != 0 && side > -infinity && (side > 0 || program.lowerOf(own) < program.upperOf(own)))
                sides.push_back(std::abs(side) * stretch);
        }
    }
    primalUnit = median(std::move(sides));
    if (!demands.empty())
        primalUnit = std::min(primalUnit, farthestFromDemands * median(std::move(demands)));
    primalUnit = nearestPowerOfTwo(primalUnit);
    dualUnit = totalCost > 0 ? nearestPowerOfTwo(totalCost / columns) : 1;
}

void KktSystem::setEntries(const LinearProgram& program) {
    assert(2 * program.nonzeros() == matrix.index.size());
    arrange(augmentedMatrix(program.matrix, columns));
    ldl->setEntries(matrix);
}

void KktSystem::setCostsAndBounds(const LinearProgram& program) {
    assert(program.columns() == columns && program.rows() == nodes() - columns);
    offset = program.offset;
    role.resize(nodes());
    given.resize(nodes());
    boundValue.clear();
    fixedColumns.clear();
    chunks.clear();
    BoundList list;
    list.node.reserve(nodes());
    list.sign.reserve(nodes());
    boundValue.reserve(nodes());
    for (int node = 0; node < nodes(); ++node) {
        if (node % Chunk::size == 0)
            chunks.push_back({node, std::min(node + Chunk::size, nodes()), bounds(), bounds()});
        int own = order[node];
        double stretch = (own < columns ? 1 / scale[node] : scale[node]) / primalUnit;
        double lower = program.lowerOf(own) * stretch;
        double upper = program.upperOf(own) * stretch;
        if (own < columns) {
            role[node] = lower < upper ? Role::Column : Role::FixedColumn;
            given[node] = program.cost[own] * scale[node] / dualUnit;
        } else {
            assert(lower > -infinity || upper < infinity);
            role[node] = lower < upper ? Role::Inequality : Role::Equation;
            given[node] = lower < upper ? 0 : lower;
        }
        if (role[node] == Role::FixedColumn)
            fixedColumns.emplace_back(node, lower);
        for (auto [sign, value] : {std::pair(1.0, lower), std::pair(-1.0, upper)}) {
            if (lower < upper && std::isfinite(value)) {
                list.node.push_back(node);
                list.sign.push_back(sign);
                boundValue.push_back(value);
            }
        }
        chunks.back().boundsEnd = bounds();
    }
    if (!bound || *bound != list)
        bound = std::make_shared<const BoundList>(std::move(list));
}

BackendResult KktSystem::unscale(std::span<const double> unknowns) const {
    BackendResult outcome{.values = std::vector<double>(columns), .duals = std::vector<double>(nodes() - columns)};
    for (int node = 0; node < nodes(); ++node)
        (isColumn(node) ? outcome.values[order[node]] : outcome.duals[order[node] - columns]) =
            unknowns[node] * unitOf(node);
    return outcome;
}

void KktSystem::factorise(std::span<const double> diagonal) {
    auto start = std::chrono::steady_clock::now();
    if (precise)
        precise->factorise(diagonal);
    else
        ldl->factorise(diagonal);
    std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    fastestFactorisation = std::min(fastestFactorisation, taken.count());
}

void KktSystem::solve(std::span<double> vector) const {
    if (precise)
        precise->solve(vector);
    else
        ldl->solve(vector);
}

bool KktSystem::affordsPrecision() const {
    constexpr double mostOperations = 2e9; // Some seconds a step.
    return ldl->operations() <= mostOperations;
}

void KktSystem::setPrecise(bool wanted) {
    if (wanted != (precise != nullptr))
        precise = wanted ? std::make_unique<PreciseLdl>(matrix) : nullptr;
}

} // namespace gboml::solving
