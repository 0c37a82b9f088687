#pragma once

#include "compiler/solve/backends/backend.h"

#include <variant>

namespace gboml::solving {

/// The reductions of a presolve in their order, as plain records. Read backwards they map a solution to the original
/// program; read forwards they map other costs to the reduced one. Rows and columns have their original numbers.
struct Postsolve {
    struct Entry {
        int row;
        int column;
        double value;
    };

    /// A run of `entries`.
    struct Saved {
        int begin = 0;
        int end = 0;
    };

    /// Which bounds a row or column took over from another that was removed; their duals belong to that one.
    struct Tightened {
        bool lower = false;
        bool upper = false;
        bool owns(double dual) const { return dual > 0 ? lower : upper; }
    };

    /// A row with one entry became bounds.
    struct SingletonRow {
        Entry entry;
        Tightened tightened;
    };

    /// A row held only with every column at one of its bounds.
    struct ForcingRow {
        Saved row;
        bool toMinimum;
    };

    /// `row` was `factor` times `kept`.
    struct ParallelRow {
        int row;
        int kept;
        double factor;
        Tightened tightened;
    };

    /// `factor` times the equation `row` was subtracted from `target`.
    struct SubtractedRow {
        int row;
        int target;
        double factor;
    };

    /// A row that its first column can always make hold, at no cost.
    struct SlackRow {
        Saved row;
        double lower, upper;
    };

    /// A reduction relied on the sign of a column's cost.
    struct CostSign {
        int column;
        bool mayBeNegative, mayBeZero, mayBePositive;
    };

    /// `column = factor * target + constant` by the equation `row`, or a fixed column with neither row nor target.
    struct Substitution {
        int column;
        int target = -1;
        int row = -1;
        Tightened tightened;
        double factor = 0;
        double constant = 0;
        double pivot = 0;
        double cost = 0;
    };

    /// The entries that the substitutions just before took out of other rows.
    struct Replaced {
        Saved entries;
    };

    /// The equation `rest + pivot = side` defines the pivot's column, which has left its `others` rows. The equation
    /// stays as the bounds on `rest`, if the column's own can bind.
    struct Elimination {
        Entry pivot;
        Saved rest, others;
        double side;
        double price = 0; ///< The column's cost over the pivot.
    };

    using Step = std::variant<SingletonRow, ForcingRow, ParallelRow, SubtractedRow, SlackRow, CostSign, Substitution,
                              Replaced, Elimination>;

    std::span<const Entry> operator[](Saved run) const {
        return {entries.data() + run.begin, entries.data() + run.end};
    }

    /// Moves the cost of a column that `step` removes to those that define it. False if the step no longer holds.
    bool moveCosts(Step& step, std::vector<double>& cost, double& offset) const;

    /// Takes the reduced program's values, reduced costs and duals in their original places, and zeros elsewhere.
    void undo(std::vector<double>& values, std::vector<double>& reducedCosts, std::vector<double>& duals) const;

    std::vector<Step> steps;
    std::vector<Entry> entries;
};

} // namespace gboml::solving
