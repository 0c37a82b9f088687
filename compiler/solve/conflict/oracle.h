#pragma once

#include "compiler/solve/lp/linear_program.h"

#include <chrono>

namespace gboml::solving {

/// Row numbers of a matrix, ascending.
using Rows = std::vector<int>;

/// The time limit or a stop request ended a search.
struct SearchEnded {};

/// Solves the many auxiliary programs of one explanation, in one solver process and under one time limit.
class Oracle {
public:
    Oracle(SolveOptions options, const SolveObserver& observer, std::stop_token stop);

    /// Throws SearchEnded instead of returning without an answer, BadOption, and std::runtime_error.
    Solution solve(const Matrix& matrix, bool needsVertex = false);

    /// For an optimum whose figures matter, but not which of several it is. Throws like `solve`.
    Solution solveUncleaned(const Matrix& matrix);

    /// Whether the rows can all hold, or nothing if that takes longer than `patience` seconds. Throws like `solve`.
    std::optional<bool> isFeasible(const Matrix& matrix, double patience);

    /// Names what the next solves are for. Throws SearchEnded.
    void announce(std::string what);

    double elapsed() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(); }

private:
    SolveOptions interiorOptions(const std::string& crossover) const;
    Solution attempt(const Matrix& matrix, SolveOptions now, double patience);

    SolveOptions options;
    const SolveObserver& observer;
    std::stop_token stop;
    std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
    std::string phase;
    Solver solver;
};

/// Collects rows, and then gives them as a matrix.
class MatrixBuilder {
public:
    int addColumn(double cost = 0, ColumnKind kind = ColumnKind::Continuous);
    void addEntry(int column, double value) { entries.add(column, value); }
    /// Those of a row of another matrix.
    void addEntries(const Matrix& matrix, size_t row);
    void endRow(Sense sense, double rhs);
    /// A row of its own, unless the bound is infinite.
    void addBound(int column, Sense sense, double bound);

    int rows() const { return entries.size(); }
    Matrix finish() const;

private:
    SparseRows entries;
    std::vector<Sense> senses;
    std::vector<double> sides;
    std::vector<double> costs;
    std::vector<ColumnKind> kinds;
};

/// Some rows alone, on the columns they use and without an objective. `relaxed` drops integrality, and turns the
/// bounds of binary columns into rows that follow the others.
Matrix subsystem(const Matrix& matrix, const Rows& rows, bool relaxed);

} // namespace gboml::solving
