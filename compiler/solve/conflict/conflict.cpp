// Each step costs less than the one before, since it works on fewer rows:
//  1. Presolve, or else one linear program that minimises the violations, points at rows near the fault.
//  2. Windows around those rows grow until one is infeasible, so that a short conflict is met before a long one.
//  3. A vertex of the window's Farkas certificates uses a minimal set of rows (Gleeson and Ryan, 1990).
//  4. Only for integer columns, or where rounding spoils the certificate, are rows deleted by trial.
#include "compiler/solve/conflict/conflict.h"

#include "compiler/solve/clean/null_space.h"
#include "compiler/solve/presolve/presolve.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace gboml::solving {

namespace {

constexpr size_t mostSeeds = 8;
constexpr size_t mostSuspects = 200;
/// A conflict this short is put to the test row by row, whatever its certificate says.
constexpr size_t mostRowsToTry = 30;

Matrix toMatrix(const LinearProgram& program) {
    MatrixBuilder builder;
    for (double cost : program.cost)
        builder.addColumn(cost);
    auto addRow = [&](int row, Sense sense, double side) {
        for (int k = program.matrix.start[row]; k < program.matrix.start[row + 1]; ++k)
            builder.addEntry(program.matrix.index[k], program.matrix.value[k]);
        builder.endRow(sense, side);
    };
    for (int row = 0; row < program.rows(); ++row) {
        bool equation = program.rowLower[row] == program.rowUpper[row];
        if (program.rowLower[row] > -infinity)
            addRow(row, equation ? Sense::Equal : Sense::AtLeast, program.rowLower[row]);
        if (program.rowUpper[row] < infinity && !equation)
            addRow(row, Sense::AtMost, program.rowUpper[row]);
    }
    for (int column = 0; column < program.columns(); ++column) {
        builder.addBound(column, Sense::AtLeast, program.lower[column]);
        builder.addBound(column, Sense::AtMost, program.upper[column]);
    }
    return builder.finish();
}

size_t lengthOf(const Matrix& matrix, size_t row) {
    return matrix.rowStart[row + 1] - matrix.rowStart[row];
}

/// Whether the rows' left sides are linearly dependent, and those of every smaller set are not.
bool isCircuit(const Matrix& matrix, std::span<const int> rows) {
    auto rowsInDependences = [&](std::span<const int> some) {
        SparseRows sides;
        for (int row : some) {
            for (uint32_t k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; ++k)
                sides.add(matrix.column[k], matrix.value[k]);
            sides.endRow();
        }
        return std::ranges::count_if(randomDependence(sides, static_cast<int>(matrix.columns())),
                                     [](double weight) { return weight != 0; });
    };
    return rowsInDependences(rows) == std::ssize(rows) && rowsInDependences(rows.subspan(1)) == 0;
}

} // namespace

ConflictSearch::ConflictSearch(const Matrix& matrix, std::span<const int> suspects, Oracle& oracle)
    : matrix(matrix), oracle(oracle), graph(matrix), candidates(matrix.rows()) {
    std::iota(candidates.begin(), candidates.end(), 0);
    candidates = graph.prune(candidates);
    for (int row : suspects)
        if (seeds.size() < mostSuspects && std::ranges::binary_search(candidates, row))
            seeds.push_back(row);
}

bool ConflictSearch::locateFault() {
    oracle.announce("looking for violated rows");
    if (Rows broken = findBrokenBounds(); !broken.empty())
        candidates = seeds = broken;
    else if (!findViolatedRows(candidates))
        return false;
    linear = true;
    return true;
}

/// The first row that fails on its own, or pair of rows on one column that cross.
Rows ConflictSearch::findBrokenBounds() const {
    constexpr double tolerance = 1e-9;
    std::vector<int> lowerRow(matrix.columns(), -1);
    std::vector<int> upperRow(matrix.columns(), -1);
    auto boundOf = [&](int row) { return matrix.rhs[row] / matrix.value[matrix.rowStart[row]]; };
    for (int row : candidates) {
        Sense sense = matrix.sense[row];
        if (lengthOf(matrix, row) == 0 && ((sense != Sense::AtMost && matrix.rhs[row] > tolerance) ||
                                           (sense != Sense::AtLeast && matrix.rhs[row] < -tolerance)))
            return {row};
        if (lengthOf(matrix, row) != 1)
            continue;
        bool positive = matrix.value[matrix.rowStart[row]] > 0;
        int& lower = lowerRow[matrix.column[matrix.rowStart[row]]];
        int& upper = upperRow[matrix.column[matrix.rowStart[row]]];
        if (sense != (positive ? Sense::AtMost : Sense::AtLeast) && (lower < 0 || boundOf(row) > boundOf(lower)))
            lower = row;
        if (sense != (positive ? Sense::AtLeast : Sense::AtMost) && (upper < 0 || boundOf(row) < boundOf(upper)))
            upper = row;
        if (lower >= 0 && upper >= 0 &&
            boundOf(lower) - boundOf(upper) > tolerance * std::max(1.0, std::abs(boundOf(upper))))
            return {std::min(lower, upper), std::max(lower, upper)};
    }
    return {};
}

bool ConflictSearch::findViolatedRows(const Rows& rows) {
    LinearProgram program = toLinearProgram(subsystem(matrix, rows, true));
    if (program.contradictory) // Against the bounds of a binary column.
        return true;
    Rows programRows;
    std::ranges::copy_if(rows, std::back_inserter(programRows), [&](int row) { return isProgramRow(matrix, row); });
    Presolve presolve(std::move(program));
    if (std::optional<int> row = presolve.contradictionRow()) {
        seeds.push_back(programRows[*row]);
        return true;
    }

    const LinearProgram& reduced = presolve.reduced();
    Solution least = oracle.solveUncleaned(toMatrix(leastViolation(reduced)));
    if (least.objective.value_or(0) <= feasibilityTolerance)
        return false;
    std::vector<std::pair<double, int>> violations;
    for (int row = 0; row < reduced.rows(); ++row) {
        double activity = reduced.matrix.dot(row, least.values);
        double violation = std::max(reduced.rowLower[row] - activity, activity - reduced.rowUpper[row]);
        if (violation > feasibilityTolerance / 1000)
            violations.emplace_back(violation, programRows[presolve.originalRow(row)]);
    }
    std::ranges::sort(violations, std::greater());
    for (size_t k = 0; k < std::min(violations.size(), mostSeeds); ++k)
        seeds.push_back(violations[k].second);
    return true;
}

void ConflictSearch::shrink() {
    conflict = candidates;
    patience = 0.5 + 10 * oracle.elapsed();
    narrowToWindow();
    bool certified = linear && narrowByCertificate();
    linear = !hasIntegers(conflict);
    if (!certified || !linear || conflict.size() <= mostRowsToTry)
        deleteRows();
}

void ConflictSearch::narrowToWindow() {
    size_t tried = 0;
    for (int radius = 0; radius < 1 << 20; radius = std::max(1, 2 * radius)) {
        Rows window = graph.around(seeds, radius, conflict);
        // Beyond this, trying windows costs more than it can save.
        if (window.size() > std::max<size_t>(conflict.size() / 4, 2000) || window.size() == conflict.size())
            return;
        if (window.size() == std::exchange(tried, window.size()))
            continue;
        oracle.announce("trying windows in time");
        if (adopt(window))
            return;
    }
}

/// Returns whether the conflict is now the support of a vertex.
bool ConflictSearch::narrowByCertificate() {
    oracle.announce("following the certificate");
    // Equations that stay exact are presolved away. They have to give too where they are the whole conflict.
    for (bool exactEquations : {true, false}) {
        Certificate certificate = findCertificate(exactEquations, false);
        // An interior-point method blends several vertices, but leaves the simplex few rows to choose from.
        if (!certificate.isVertex && !certificate.rows.empty()) {
            // A circuit is minimal already, which spares the crossover.
            if (adopt(certificate.rows) && !hasIntegers(conflict) && isCircuit(matrix, conflict))
                return true;
            certificate = findCertificate(exactEquations, true);
        }
        if (adopt(certificate.rows))
            return true;
    }
    return false;
}

/// Minimises the largest violation, which is a last column that the rows may lean on. The duals are the certificate.
ConflictSearch::Certificate ConflictSearch::findCertificate(bool exactEquations, bool needsVertex) {
    Matrix rows = subsystem(matrix, conflict, true);
    MatrixBuilder builder;
    for (size_t column = 0; column < rows.columns(); ++column)
        builder.addColumn();
    // At this cost the duals are about one, well clear of the solvers' tolerances.
    int violation = builder.addColumn(static_cast<double>(rows.rows()));
    std::vector<size_t> origin;
    for (size_t row = 0; row < rows.rows(); ++row) {
        double largest = lengthOf(rows, row) == 0 ? 1 : 0;
        for (uint32_t k = rows.rowStart[row]; k < rows.rowStart[row + 1]; ++k)
            largest = std::max(largest, std::abs(rows.value[k]));
        Sense sense = rows.sense[row];
        // Uneven, so that certificates seldom tie.
        double lean = 1 + std::fmod(static_cast<double>(row) * std::numbers::phi, 1) / 2;
        bool split = sense == Sense::Equal && !exactEquations;
        for (Sense side : split ? std::vector{Sense::AtMost, Sense::AtLeast} : std::vector{sense}) {
            for (uint32_t k = rows.rowStart[row]; k < rows.rowStart[row + 1]; ++k)
                builder.addEntry(rows.column[k], rows.value[k] / largest);
            if (side != Sense::Equal)
                builder.addEntry(violation, side == Sense::AtMost ? -lean : lean);
            builder.endRow(side, rows.rhs[row] / largest);
            origin.push_back(row);
        }
    }
    builder.addBound(violation, Sense::AtLeast, 0);
    Solution solution = needsVertex ? oracle.solve(builder.finish(), true) : oracle.solveUncleaned(builder.finish());
    bool isVertex = needsVertex || solution.solver != "ipm";

    std::vector<double> weight(rows.rows());
    for (size_t row = 0; row < origin.size() && !solution.duals.empty(); ++row)
        weight[origin[row]] += solution.duals[row];
    Rows support;
    for (size_t row = 0; row < conflict.size(); ++row)
        if (std::abs(weight[row]) > (isVertex ? 1e-10 : 1e-6))
            support.push_back(conflict[row]);
    return {std::move(support), isVertex};
}

/// Tries to do without ever smaller runs of rows. Rows come in source order, so the first runs are whole nodes and
/// statements, and later ones stretches of time.
void ConflictSearch::deleteRows() {
    oracle.announce("leaving out rows");
    for (size_t run = conflict.size();;) {
        run = std::max<size_t>(std::min(run, conflict.size()) / 2, 1);
        undecided = false;
        for (size_t place = 0; place < conflict.size();) {
            int first = conflict[place];
            Rows rest = conflict;
            rest.erase(rest.begin() + place, rest.begin() + std::min(place + run, rest.size()));
            place = adopt(rest) ? std::ranges::lower_bound(conflict, first) - conflict.begin() : place + run;
        }
        if (run == 1)
            return;
    }
}

/// Takes these rows as the conflict if they are one.
bool ConflictSearch::adopt(const Rows& rows) {
    Rows pruned = graph.prune(rows);
    if (pruned.size() == conflict.size())
        return true;
    std::optional<bool> feasible =
        pruned.empty() ? true : oracle.isFeasible(subsystem(matrix, pruned, linear), linear ? infinity : patience);
    undecided = undecided || !feasible;
    if (feasible.value_or(true))
        return false;
    conflict = std::move(pruned);
    return true;
}

bool ConflictSearch::hasIntegers(const Rows& rows) const {
    for (int row : rows)
        for (uint32_t k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; ++k)
            if (matrix.kind[matrix.column[k]] != ColumnKind::Continuous)
                return true;
    return false;
}

} // namespace gboml::solving
