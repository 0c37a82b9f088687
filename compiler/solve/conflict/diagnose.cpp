#include "compiler/solve/conflict/diagnose.h"
#include "compiler/solve/backends/backend.h"
#include "compiler/solve/conflict/conflict.h"

#include <algorithm>
#include <cmath>

namespace gboml {

using namespace solving;

namespace {

/// The direction that gains a fixed amount with the least total movement, which involves few columns.
std::vector<double> findRay(const Matrix& matrix, Oracle& oracle) {
    oracle.announce("looking for a ray");
    LinearProgram cone = recessionCone(toLinearProgram(matrix));
    MatrixBuilder builder;
    std::vector<std::pair<int, int>> parts; // The columns for moving up and down, where a bound allows it.
    for (int column = 0; column < cone.columns(); ++column) {
        auto part = [&](bool allowed) {
            int added = allowed ? builder.addColumn(1) : -1;
            if (allowed)
                builder.addBound(added, Sense::AtLeast, 0);
            return added;
        };
        int up = part(cone.upper[column] > 0);
        parts.emplace_back(up, part(cone.lower[column] < 0));
    }
    auto addTerm = [&](int column, double value) {
        if (parts[column].first >= 0)
            builder.addEntry(parts[column].first, value);
        if (parts[column].second >= 0)
            builder.addEntry(parts[column].second, -value);
    };
    for (int row = 0; row < cone.rows(); ++row) {
        for (int k = cone.matrix.start[row]; k < cone.matrix.start[row + 1]; ++k)
            addTerm(cone.matrix.index[k], cone.matrix.value[k]);
        builder.endRow(cone.rowLower[row] < 0   ? Sense::AtMost
                       : cone.rowUpper[row] > 0 ? Sense::AtLeast
                                                : Sense::Equal,
                       0);
    }
    double largestCost = 0;
    for (double cost : cone.cost)
        largestCost = std::max(largestCost, std::abs(cost));
    for (int column = 0; column < cone.columns(); ++column)
        if (cone.cost[column] != 0)
            addTerm(column, cone.cost[column]);
    builder.endRow(Sense::AtMost, -largestCost);

    Solution solution = oracle.solve(builder.finish());
    if (!solution.objective)
        throw std::runtime_error("the solver calls the model unbounded, yet finds no ray");
    std::vector<double> ray;
    double longest = 0;
    for (auto [up, down] : parts) {
        ray.push_back((up < 0 ? 0 : solution.values[up]) - (down < 0 ? 0 : solution.values[down]));
        longest = std::max(longest, std::abs(ray.back()));
    }
    for (double& move : ray)
        move = std::abs(move) > 1e-7 * longest ? move / longest : 0;
    return ray;
}

} // namespace

Diagnosis diagnose(const Matrix& matrix, std::span<const int> suspects, const SolveOptions& options,
                   const SolveObserver& observer, const std::stop_token& stop,
                   const std::function<void()>& onInfeasible) {
    Oracle oracle(options, observer, stop);
    ConflictSearch search(matrix, suspects, oracle);
    Diagnosis diagnosis;
    try {
        if (search.locateFault()) {
            diagnosis.status = Status::Infeasible;
        } else {
            oracle.announce("solving");
            diagnosis.status = oracle.solve(matrix).status;
        }
        if (diagnosis.status == Status::Infeasible) {
            if (onInfeasible)
                onInfeasible();
            search.shrink();
            diagnosis.minimal = !search.undecided && !search.conflict.empty();
        } else if (diagnosis.status == Status::Unbounded) {
            diagnosis.ray = findRay(matrix, oracle);
        }
    } catch (const SearchEnded&) {
        if (diagnosis.status == Status::Error)
            diagnosis.status = stop.stop_requested() ? Status::Cancelled : Status::Stopped;
        diagnosis.notes.emplace_back(stop.stop_requested() ? "the search was cancelled"
                                                           : "the time limit ended the search");
    } catch (const BadOption& error) {
        diagnosis = {.error = error.what(), .badOption = true};
    } catch (const std::exception& error) {
        diagnosis.error = error.what();
    }
    if (diagnosis.status == Status::Infeasible)
        diagnosis.conflict = std::move(search.conflict);
    if (!diagnosis.conflict.empty() && !diagnosis.minimal)
        diagnosis.notes.emplace_back("the conflict may not be minimal");
    diagnosis.seconds = oracle.elapsed();
    return diagnosis;
}

} // namespace gboml
