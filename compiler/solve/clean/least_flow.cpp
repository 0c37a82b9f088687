// The duals tell the optimal face: whatever has a price stays where it is. That fixes most of a model, and with its
// capacities fixed too, the rest falls apart into stretches that presolve mostly removes. A second, much smaller
// program then minimises the total flow. A store that charges and discharges at once, or a flow round a loop, can be
// lowered on both sides, so none is left unless the optimum needs it.
#include "compiler/solve/clean/least_flow.h"

#include "compiler/solve/ipm/barrier.h"
#include "compiler/solve/presolve/presolve.h"

namespace gboml::solving {

namespace {

/// A reduced cost is a price if it exceeds this share of its terms; a tinier one counts only against a bound.
constexpr double clearPrice = 1e-7, faintPrice = 1e-11;
/// The share by which the objective may rise, through prices that were taken for none.
constexpr double objectiveTolerance = 1e-7;

/// Marks what carries over from one period to the next, such as a store's level: an equation has it beside the next
/// column, with the opposite sign, and the same holds for its neighbour. Lowering levels is no aim, as burning energy
/// in a store's losses would serve it.
std::vector<char> findLevels(const LinearProgram& program) {
    constexpr int longestBalance = 16;
    const SparseRows& matrix = program.matrix;
    std::vector<char> leadsOn(program.columns());
    for (int row = 0; row < program.rows(); ++row) {
        if (program.rowLower[row] != program.rowUpper[row] || matrix.length(row) > longestBalance)
            continue;
        for (int k = matrix.start[row]; k < matrix.start[row + 1]; ++k)
            for (int l = matrix.start[row]; l < matrix.start[row + 1]; ++l)
                leadsOn[matrix.index[k]] |=
                    matrix.index[l] == matrix.index[k] + 1 && matrix.value[k] * matrix.value[l] < 0;
    }
    std::vector<char> isLevel(program.columns());
    for (int column = 1; column + 1 < program.columns(); ++column)
        if (leadsOn[column - 1] && leadsOn[column])
            isLevel[column - 1] = isLevel[column] = isLevel[column + 1] = true;
    return isLevel;
}

/// The columns that can move within the optimal face.
std::vector<int> looseColumns(const LinearProgram& program, const BackendResult& optimum) {
    const SparseRows& matrix = program.matrix;
    std::vector<double> reduced = program.cost;
    std::vector<double> terms(program.columns());
    std::vector<int> length(program.columns());
    for (int row = 0; row < program.rows(); ++row) {
        for (int k = matrix.start[row]; k < matrix.start[row + 1]; ++k) {
            reduced[matrix.index[k]] -= matrix.value[k] * optimum.duals[row];
            terms[matrix.index[k]] += std::abs(matrix.value[k] * optimum.duals[row]);
            ++length[matrix.index[k]];
        }
    }
    double spent = 0;
    double flow = 0;
    for (int column = 0; column < program.columns(); ++column) {
        spent += std::abs(program.cost[column] * optimum.values[column]);
        flow += std::abs(optimum.values[column]);
    }
    double meanPrice = flow > 0 ? spent / flow : 0; // In an hour without prices, all terms are rounding errors.
    double dense = denseLength(program.columns() + program.rows());
    std::vector<int> loose;
    for (int column = 0; column < program.columns(); ++column) {
        double value = optimum.values[column];
        bool pressed = value == (reduced[column] > 0 ? program.lower[column] : program.upper[column]);
        double size = terms[column] + std::abs(program.cost[column]) + meanPrice;
        bool priced = std::abs(reduced[column]) > (pressed ? faintPrice : clearPrice) * size;
        bool isCapacity = length[column] > dense && program.cost[column] != 0;
        if (program.lower[column] < program.upper[column] && !priced && !isCapacity)
            loose.push_back(column);
    }
    return loose;
}

/// The optimum satisfies this program by construction, with whatever rounding errors it has.
LinearProgram faceProgram(const LinearProgram& program, const BackendResult& optimum, const std::vector<int>& loose) {
    constexpr double rounding = 1e-13;
    std::vector<char> isLevel = findLevels(program);
    LinearProgram face;
    std::vector<int> number(program.columns(), -1);
    for (int column : loose) {
        number[column] = face.columns();
        // Undoing a needless flow turns no other round, so each keeps its sign, and its size stays linear.
        double value = optimum.values[column];
        bool negative = value < 0 || program.upper[column] <= 0;
        bool keepsSign = !isLevel[column];
        face.lower.push_back(keepsSign && !negative ? std::max(program.lower[column], 0.0) : program.lower[column]);
        face.upper.push_back(keepsSign && negative ? std::min(program.upper[column], 0.0) : program.upper[column]);
        face.cost.push_back(!keepsSign ? 0 : negative ? -1 : 1);
    }
    const SparseRows& matrix = program.matrix;
    for (int row = 0; row < program.rows(); ++row) {
        double fixed = 0;
        double activity = 0;
        double size = 0;
        for (int k = matrix.start[row]; k < matrix.start[row + 1]; ++k) {
            double term = matrix.value[k] * optimum.values[matrix.index[k]];
            size = std::max(size, std::abs(term));
            (number[matrix.index[k]] < 0 ? fixed : activity) += term;
            if (number[matrix.index[k]] >= 0)
                face.matrix.add(number[matrix.index[k]], matrix.value[k]);
        }
        if (face.nonzeros() == static_cast<size_t>(face.matrix.start.back()))
            continue;
        face.matrix.endRow();
        auto side = [&](double bound) { return std::abs(bound - fixed) <= rounding * size ? 0 : bound - fixed; };
        double lower = side(program.rowLower[row]);
        double upper = side(program.rowUpper[row]);
        if (optimum.duals[row] != 0 || lower == upper) {
            double nearer = activity - lower < upper - activity ? lower : upper;
            lower = upper = std::abs(activity - nearer) <= rounding * size ? nearer : activity;
        }
        face.rowLower.push_back(activity < lower - rounding * size ? activity : lower);
        face.rowUpper.push_back(activity > upper + rounding * size ? activity : upper);
    }
    return face;
}

} // namespace

std::optional<std::vector<double>> solveOnFace(LinearProgram program, int threads, Monitor& monitor) {
    if (monitor.stopRequested())
        return std::nullopt;
    Presolve presolve(std::move(program));
    if (presolve.reduced().contradictory || monitor.stopRequested())
        return std::nullopt;
    ThreadPool pool(threads);
    KktSystem system(presolve.reduced(), pool);
    AuxiliaryMonitor quiet(monitor, "cleaning");
    BarrierResult run = solveByBarrier(system, {.exact = true, .quiet = true}, quiet);
    if (run.ending == BarrierResult::Ending::Stalled)
        run = solveByBarrier(system, {.careful = true, .exact = true, .quiet = true}, quiet);
    if (run.ending != BarrierResult::Ending::Optimal)
        return std::nullopt;
    BackendResult solution{.values = std::move(run.values), .duals = std::move(run.duals)};
    presolve.restore(solution);
    return std::move(solution.values);
}

std::optional<std::vector<double>> leastFlow(const LinearProgram& program, const BackendResult& optimum, int threads,
                                             Monitor& monitor) {
    std::vector<int> loose = looseColumns(program, optimum);
    std::optional<std::vector<double>> moved = solveOnFace(faceProgram(program, optimum, loose), threads, monitor);
    if (!moved)
        return std::nullopt;
    std::vector<double> values = optimum.values;
    double rise = 0;
    double terms = 0;
    for (size_t k = 0; k < loose.size(); ++k) {
        int column = loose[k];
        values[column] = std::clamp((*moved)[k], program.lower[column], program.upper[column]);
        rise += program.cost[column] * (values[column] - optimum.values[column]);
        terms += std::abs(program.cost[column] * optimum.values[column]);
    }
    double allowedRise = objectiveTolerance * std::max(std::abs(program.objective(optimum.values)), terms / 1000);
    if (rise > allowedRise || !program.holdsAt(values, feasibilityTolerance / 2))
        return std::nullopt;
    return values;
}

} // namespace gboml::solving
