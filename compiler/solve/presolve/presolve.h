#pragma once

#include "compiler/solve/presolve/postsolve.h"

#include <algorithm>
#include <cmath>

namespace gboml::solving {

/// Shrinks a linear program, and maps primal and dual solutions back.
///
/// Models in GBOML tie most variables to another by a conversion factor, and often pin one between two inequalities.
/// The first wastes an interior-point method's time; the second leaves it no interior to work in.
///
/// Integer columns stay unless they are fixed, and every reduction still holds once their bounds are narrowed.
class Presolve {
public:
    explicit Presolve(LinearProgram original);

    /// Its `contradictory` tells that the original is infeasible.
    const LinearProgram& reduced() const { return program; }

    /// The row of the original at which a contradiction showed, if one did.
    std::optional<int> contradictionRow() const { return culprit; }
    int originalRow(int row) const { return liveRows[row]; }

    /// Follows a change of the original's objective alone. If that fails, this object is of no further use.
    bool changeCosts(std::vector<double> cost, double offset);

    /// Turns the values and duals of the reduced program into those of the original.
    void restore(BackendResult& outcome) const;

private:
    using Entry = Postsolve::Entry;
    using Tightened = Postsolve::Tightened;

    struct Range {
        double least, most;
    };

    // Each is one sweep over the matrix, and returns how many rows or columns it removed or shortened.
    size_t simplifyRows();
    size_t mergeParallelRows();
    size_t cancelOverlaps();
    size_t dropRowsImpliedByCapacities();
    size_t fixDominatedColumns();
    size_t absorbSingletonColumns();
    size_t substituteColumns();
    size_t eliminateFreeColumns();

    bool cancelOverlap(int row, int other);
    void forceRow(int row, bool toMinimum);
    size_t dropRowsOf(const std::vector<char>& unlimited);
    int bestSingleton(int row) const;
    bool tightenForCost(int row, int place);
    Range impliedRange(int row, int place) const;
    void eliminate(int row, int place, std::span<const Entry> others);
    void chooseSubstitutions(std::vector<int>& chosen);
    void replaceSubstituted(const std::vector<int>& chosen);
    void setRow(int row, std::vector<std::pair<int, double>>& terms);
    void shiftRow(int row, double constant);
    Tightened tighten(int row, double& lower, double& upper, double factor, double otherLower, double otherUpper);
    Tightened tightenColumn(int row, int column, double factor, double otherLower, double otherUpper);
    Range activity(int row, int skipped = -1) const;
    Postsolve::Saved save(int row, int skipped = -1);
    void record(Postsolve::Step step);
    void dropRow(int row);
    void require(bool holds, int row);
    void compact();

    int begin(int row) const { return program.matrix.start[row]; }
    int end(int row) const { return rowEnd[row]; }
    int length(int row) const { return end(row) - begin(row); }
    bool isEquation(int row) const { return program.rowLower[row] == program.rowUpper[row]; }

    // A row shrinks in place, and moves to the end of the matrix to grow. A dropped row's entries stay where they were.
    LinearProgram program;
    std::optional<int> culprit;
    std::vector<int> rowEnd;
    std::vector<int> columnLength;
    std::vector<int> liveRows;
    std::vector<int> liveColumns;
    std::vector<char> rowDropped;
    std::vector<char> columnDropped;
    std::vector<char> isInteger;
    Postsolve postsolve;
};

/// By more than the tolerance.
inline bool exceeds(double value, double limit) {
    return value - limit > feasibilityTolerance * std::max(1.0, std::abs(limit));
}

/// Equal but for rounding.
inline bool nearlyEqual(double a, double b) {
    return std::abs(a - b) <= 1e-12 * std::min(std::abs(a), std::abs(b)) && std::isfinite(a - b);
}

} // namespace gboml::solving
