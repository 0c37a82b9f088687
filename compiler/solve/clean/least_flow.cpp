// The duals tell the optimal face: whatever has a price stays where it is. That fixes most of a model, and with its
// capacities fixed too, the rest falls apart into stretches that presolve mostly removes. A second, much smaller
// program then minimises the total flow. A store that charges and discharges at once, or a flow round a loop, can be
// lowered on both sides, so none is left unless the optimum needs it.
#include "compiler/solve/clean/least_flow.h"

#include "compiler/solve/clean/levels.h"
#include "compiler/solve/ipm/barrier.h"
#include "compiler/solve/presolve/presolve.h"

namespace gboml::solving {

namespace {

/// A reduced cost is a price if it exceeds this share of its terms; a tinier one counts only against a bound.
constexpr double clearPrice = 1e-7, faintPrice = 1e-11;
/// Relative to the largest term of a row: what is lost in its sum, and the slack that still counts as none.
constexpr double rounding = 1e-13, tight = 1e-9;
/// The share by which the objective may rise, through prices that were taken for none.
constexpr double objectiveTolerance = 1e-7;

/// What the optimal face lets move.
struct Face {
    std::vector<int> looseColumns;
    std::vector<int> capacities; ///< Dense columns with a cost. They stay, whatever their price.
    /// A price that presses on a bound at a distance is the error of one or the other. It holds the level only if it
    /// exceeds this times the distance.
    double priceOfDistance;
};

/// A cost too small for the method's tolerance leaves levels far from their bounds, with prices that mean nothing.
/// A `timid` face trusts those too.
Face findFace(const LinearProgram& program, const BackendResult& optimum, bool timid) {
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
    double balanced = flow > 0 ? meanPrice * program.columns() / flow : 0;
    Face face{.priceOfDistance = timid ? 0 : optimum.offFace ? balanced : infinity};
    for (int column = 0; column < program.columns(); ++column) {
        double price = std::abs(reduced[column]);
        double distance =
            std::abs(optimum.values[column] - (reduced[column] > 0 ? program.lower[column] : program.upper[column]));
        double size = terms[column] + std::abs(program.cost[column]) + meanPrice;
        bool priced = distance == 0 ? price > faintPrice * size
                                    : price > clearPrice * size && (timid || price > face.priceOfDistance * distance);
        if (program.lower[column] == program.upper[column])
            continue;
        if (length[column] > dense && program.cost[column] != 0)
            face.capacities.push_back(column);
        else if (!priced)
            face.looseColumns.push_back(column);
    }
    return face;
}

/// Takes back what no row uses of each capacity. One that costs next to nothing is left too large by the method.
void trimCapacities(const LinearProgram& program, const std::vector<int>& capacities, std::vector<double>& values) {
    const SparseRows& matrix = program.matrix;
    std::vector<double> room(program.columns());
    for (int column : capacities)
        room[column] = std::abs(values[column] - (program.cost[column] > 0 ? program.lower : program.upper)[column]);
    for (int row = 0; row < program.rows(); ++row) {
        auto sharing = std::ranges::count_if(matrix.indices(row), [&](int column) { return room[column] > 0; });
        double activity = sharing > 0 ? matrix.dot(row, values) : 0;
        for (int k = matrix.start[row]; k < matrix.start[row + 1] && sharing > 0; ++k) {
            int column = matrix.index[k];
            bool falls = (program.cost[column] > 0) == (matrix.value[k] > 0);
            double slack = falls ? activity - program.rowLower[row] : program.rowUpper[row] - activity;
            room[column] = std::min(room[column], slack / std::abs(matrix.value[k]) / static_cast<double>(sharing));
        }
    }
    for (int column : capacities)
        if (room[column] > rounding * std::abs(values[column]) && room[column] < infinity)
            values[column] -= std::copysign(room[column], program.cost[column]);
}

/// The optimum satisfies this program by construction, with whatever rounding errors it has.
LinearProgram faceProgram(const LinearProgram& program, const BackendResult& optimum, const Face& found) {
    // Lowering a store's level is no aim, as burning energy in its losses would serve that.
    std::vector<char> isLevel = findLevels(program);
    LinearProgram face;
    std::vector<int> number(program.columns(), -1);
    for (int column : found.looseColumns) {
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
        double nearer = activity - lower < upper - activity ? lower : upper;
        double distance = std::abs(activity - nearer);
        double price = std::abs(optimum.duals[row]);
        if (lower == upper || (price > 0 && (distance <= tight * size || price > found.priceOfDistance * distance)))
            lower = upper = distance <= rounding * size ? nearer : activity;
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
    for (bool timid : {false, true}) {
        Face face = findFace(program, optimum, timid);
        std::optional<std::vector<double>> moved = solveOnFace(faceProgram(program, optimum, face), threads, monitor);
        if (!moved)
            continue;
        std::vector<double> values = optimum.values;
        double rise = 0;
        double terms = 0;
        for (size_t k = 0; k < moved->size(); ++k) {
            int column = face.looseColumns[k];
            values[column] = std::clamp((*moved)[k], program.lower[column], program.upper[column]);
            rise += program.cost[column] * (values[column] - optimum.values[column]);
            terms += std::abs(program.cost[column] * optimum.values[column]);
        }
        trimCapacities(program, face.capacities, values);
        double allowedRise = objectiveTolerance * std::max(std::abs(program.objective(optimum.values)), terms / 1000);
        if (rise <= allowedRise && program.holdsAt(values, feasibilityTolerance / 2))
            return values;
    }
    return std::nullopt;
}

} // namespace gboml::solving
