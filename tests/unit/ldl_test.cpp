#include "compiler/solve/factor/ldl.h"
#include "compiler/solve/factor/precise_ldl.h"

#include <algorithm>
#include <cmath>
#include <gtest/gtest.h>
#include <random>
#include <rapidcheck/gtest.h>
#include <set>

namespace gboml::solving {

namespace {

/// A quasi-definite matrix in elimination order.
struct TestSystem {
    Ordering ordering;
    SparseRows matrix;
    std::vector<double> diagonal;
};

/// Each row has entries within `reach` of its own place in the band, and may have one in the first column too.
SparseRows bandedRows(int rows, int columns, int reach, unsigned seed) {
    std::minstd_rand random(seed);
    SparseRows matrix;
    for (int row = 0; row < rows; ++row) {
        std::set<int> used;
        for (unsigned count = random() % 6; count > 0; --count)
            used.insert((row * columns / rows + static_cast<int>(random() % reach)) % columns);
        if (random() % 2 == 0)
            used.insert(0);
        for (int column : used)
            matrix.add(column, static_cast<double>(random() % 400) / 100 - 1.995);
        matrix.endRow();
    }
    return matrix;
}

TestSystem arrange(const SparseRows& rows, int columns, ThreadPool& pool) {
    SparseRows natural = augmentedMatrix(rows, columns);
    TestSystem system{orderForElimination(natural, columns, std::vector<char>(natural.size(), true), pool)};
    std::vector<int> position(natural.size());
    for (int place = 0; place < natural.size(); ++place)
        position[system.ordering.order[place]] = place;
    for (int node : system.ordering.order) {
        for (int k = natural.start[node]; k < natural.start[node + 1]; ++k)
            system.matrix.add(position[natural.index[k]], natural.value[k]);
        system.matrix.endRow();
        system.diagonal.push_back((node < columns ? -1 : 1) * std::pow(10.0, node % 5 - 2));
    }
    system.matrix = system.matrix.transposed(natural.size()); // Sorts the entries.
    return system;
}

TestSystem arbitrarySystem(ThreadPool& pool) {
    int rows = *rc::gen::inRange(1, 120), columns = *rc::gen::inRange(1, 120);
    return arrange(bandedRows(rows, columns, *rc::gen::inRange(1, 100), *rc::gen::arbitrary<unsigned>()), columns,
                   pool);
}

/// Solves for the right side that the values sin(0), sin(1), ... give.
template <class Factor>
std::vector<double> solveForSines(const TestSystem& system, Factor& factor, size_t vectorSize) {
    std::vector<double> sines(system.diagonal.size()), vector(vectorSize);
    for (size_t node = 0; node < sines.size(); ++node)
        sines[node] = std::sin(node);
    for (int node = 0; node < system.matrix.size(); ++node)
        vector[node] = system.matrix.dot(node, sines) + system.diagonal[node] * sines[node];
    factor.factorise(system.diagonal);
    factor.solve(vector);
    vector.resize(sines.size());
    return vector;
}

bool areSines(const std::vector<double>& values) {
    for (size_t node = 0; node < values.size(); ++node)
        if (!(std::abs(values[node] - std::sin(node)) < 1e-8))
            return false;
    return true;
}

} // namespace

RC_GTEST_PROP(Ldl, SolvesWithEitherKernels, ()) {
    ThreadPool pool(1);
    TestSystem system = arbitrarySystem(pool);
    for (const Kernels* kernels : {&portableKernels, &fastestKernels()}) {
        Ldl factor(system.matrix, system.ordering, pool, *kernels);
        RC_ASSERT(factor.factorise(system.diagonal) == 0);
        RC_ASSERT(areSines(solveForSines(system, factor, factor.vectorSize())));
    }
}

RC_GTEST_PROP(Ldl, TakesOtherNumbersInTheSamePattern, ()) {
    ThreadPool pool(1);
    TestSystem system = arbitrarySystem(pool);
    Ldl factor(system.matrix, system.ordering, pool);
    factor.factorise(system.diagonal);
    for (double& value : system.matrix.value)
        value *= value;
    factor.setEntries(system.matrix);
    RC_ASSERT(areSines(solveForSines(system, factor, factor.vectorSize())));
}

RC_GTEST_PROP(PreciseLdl, Solves, ()) {
    ThreadPool pool(1);
    TestSystem system = arbitrarySystem(pool);
    PreciseLdl factor(system.matrix);
    RC_ASSERT(areSines(solveForSines(system, factor, system.diagonal.size())));
}

TEST(Ldl, ThreadsChangeNoDigit) {
    // A long band is cut into parts; a matrix without any band ends in a front that threads share.
    for (auto [size, reach] : {std::pair(20000, 8), std::pair(2000, 2000)}) {
        std::vector<std::vector<double>> solutions;
        for (int threads : {1, 3}) {
            ThreadPool pool(threads);
            TestSystem system = arrange(bandedRows(size, size, reach, 1), size, pool);
            Ldl factor(system.matrix, system.ordering, pool);
            EXPECT_GT(factor.parts(), 1);
            solutions.push_back(solveForSines(system, factor, factor.vectorSize()));
        }
        EXPECT_TRUE(areSines(solutions[0]));
        EXPECT_TRUE(solutions[0] == solutions[1]);
    }
}

TEST(Ldl, ABandWithADenseColumnHasLinearFill) {
    ThreadPool pool(1);
    auto entries = [&](int size) {
        TestSystem system = arrange(bandedRows(size, size, 8, 1), size, pool);
        return Ldl(system.matrix, system.ordering, pool).entries();
    };
    EXPECT_LT(entries(16000), 5 * entries(4000));
}

TEST(Ldl, ReplacesThePivotOfARepeatedRow) {
    SparseRows matrix{.start = {0, 2, 3, 4}, .index = {1, 2, 0, 0}, .value = {1, 1, 1, 1}};
    ThreadPool pool(1);
    Ldl factor(matrix, {.order = {0, 1, 2}, .partStart = {0, 3}, .frontStart = {0, 3}}, pool);
    EXPECT_EQ(factor.factorise(std::vector{-1.0, 1e-30, 1e-30}), 1);
    std::vector<double> vector{0, 2, 2};
    vector.resize(factor.vectorSize());
    factor.solve(vector);
    EXPECT_NEAR(vector[0], 2, 1e-9);
    EXPECT_NEAR(vector[1] + vector[2], 2, 1e-9);
}

} // namespace gboml::solving
