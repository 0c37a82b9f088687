#pragma once

#include "compiler/solve/backends/backend.h"
#include "compiler/solve/factor/ordering.h"

namespace gboml::solving {

/// A linear program as the interior-point method sees it: scaled, with columns and rows alike as the nodes of the
/// symmetric matrix [0 A'; A 0], numbered in elimination order so that every loop walks memory from end to end.
///
/// A node's level is a column's value or a row's activity. Each finite bound on a level is listed on its own, except
/// those of an equation.
struct KktForm {
    enum class Role : uint8_t { Column, Inequality, Equation };

    /// The program has no fixed column and no free row. Fills in `ordering` if it is empty. Throws TooDense.
    KktForm(const LinearProgram& program, Ordering& ordering, ThreadPool& pool);

    int nodes() const { return matrix.size(); }
    int bounds() const { return static_cast<int>(boundNode.size()); }

    /// Takes one number per node: a column's value or a row's dual.
    BackendResult unscale(std::span<const double> unknowns) const;

    const Ordering& ordering;
    SparseRows matrix;
    std::vector<Role> role;
    std::vector<double> given; ///< A column's cost or an equation's right-hand side; zero for an inequality.

    std::vector<int> boundNode;    ///< Ascending, a node's lower bound first.
    std::vector<double> boundSign; ///< 1 for a lower bound, -1 for an upper one.
    std::vector<double> boundValue;

    int columns;
    std::vector<double> scale; ///< Per node: what its row and column of the matrix were multiplied by.
    double primalUnit = 1;     ///< What bounds were then divided by,
    double dualUnit = 1;       ///< and costs.
    double offset;
};

} // namespace gboml::solving
