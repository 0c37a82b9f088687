#pragma once

#include "compiler/solve/backends/backend.h"

namespace gboml::solving {

/// Shrinks a linear program, and maps primal and dual solutions back.
///
/// Models in GBOML tie most variables to another by a conversion factor, and often pin one between two inequalities.
/// The first wastes an interior-point method's time; the second leaves it no interior to work in.
class Presolve {
public:
    explicit Presolve(LinearProgram original);

    /// Its `contradictory` tells that the original is infeasible.
    const LinearProgram& reduced() const { return program; }

    /// The row of the original at which a contradiction showed, if one did.
    std::optional<int> contradictionRow() const { return culprit; }
    int originalRow(int row) const { return liveRows[row]; }

    /// Turns the values and duals of the reduced program into those of the original.
    void restore(BackendResult& outcome) const;

private:
    /// In the original numbering.
    struct Point {
        std::vector<double> values, reducedCosts, duals;
    };

    /// Which bounds a row or column took over from another that was removed; their duals belong to that one.
    struct Tightened {
        bool lower = false;
        bool upper = false;
        bool owns(double dual) const { return dual > 0 ? lower : upper; }
    };

    /// `column = factor * target + constant` by the equation `row`, or a fixed column with neither row nor target.
    struct Substitution {
        int column;
        int target = -1;
        int row = -1;
        double factor = 0;
        double constant = 0;
        double pivot = 0;
        double cost = 0;
        Tightened tightened;
    };

    struct Entry {
        int row;
        int column;
        double value;
    };

    // Each is one sweep over the matrix, and returns how many rows or columns it removed.
    size_t simplifyRows();
    size_t mergeParallelRows();
    size_t simplifyColumns();
    size_t substituteColumns();

    std::vector<Substitution> chooseSubstitutions(std::vector<int>& chosen);
    std::vector<Entry> rewriteRows(const std::vector<Substitution>& substitutions, const std::vector<int>& chosen);
    size_t dropRowsOf(const std::vector<char>& unlimited);
    void forceRow(int row, bool toMinimum);
    void absorbColumn(int row, int place);
    Tightened tighten(int row, double& lower, double& upper, double factor, double otherLower, double otherUpper);
    std::vector<int> columnLengths() const;
    void dropRow(int row);
    void require(bool holds, int row);
    void compact();

    int begin(int row) const { return program.matrix.start[row]; }
    int end(int row) const { return rowEnd[row]; }

    // Rows shrink in place, and a dropped row's entries stay where they were.
    LinearProgram program;
    std::optional<int> culprit;
    std::vector<int> rowEnd;
    std::vector<int> liveRows;
    std::vector<int> liveColumns;
    std::vector<char> rowDropped;
    std::vector<char> columnDropped;
    std::vector<std::function<void(Point&)>> undo;
};

} // namespace gboml::solving
