#include "compiler/solve/conflict/oracle.h"

#include "compiler/solve/backends/backend.h"

#include <algorithm>
#include <cmath>

namespace gboml::solving {

namespace {

template <class Value>
Buffer<Value> bufferOf(const auto& values) {
    Buffer<Value> buffer(values.size());
    std::ranges::copy(values, buffer.begin());
    return buffer;
}

} // namespace

Oracle::Oracle(SolveOptions options, const SolveObserver& observer, std::stop_token stop)
    : options(std::move(options)), observer(observer), stop(std::move(stop)) {
    this->options.lastSolve = true;
}

void Oracle::announce(std::string what) {
    if (stop.stop_requested() || elapsed() >= options.timeLimit.value_or(infinity))
        throw SearchEnded();
    phase = std::move(what);
    if (observer.progress)
        observer.progress({.phase = phase, .seconds = elapsed()});
}

SolveOptions Oracle::interiorOptions(const std::string& crossover) const {
    SolveOptions interior = options;
    interior.solver = "ipm";
    interior.solverOptions = {{"crossover", crossover}};
    interior.library.clear();
    return interior;
}

Solution Oracle::solve(const Matrix& matrix, bool needsVertex) {
    Solution solution = attempt(matrix, needsVertex ? interiorOptions("on") : options, infinity);
    if (solution.status == Status::Stopped)
        throw SearchEnded();
    return solution;
}

Solution Oracle::solveUncleaned(const Matrix& matrix) {
    constexpr size_t worthSkipping = 10000;
    bool linear = std::ranges::all_of(matrix.kind, [](ColumnKind kind) { return kind == ColumnKind::Continuous; });
    if (!linear || matrix.nonzeros() < worthSkipping || (options.solver != "auto" && options.solver != "ipm"))
        return solve(matrix);
    try {
        Solution solution = attempt(matrix, interiorOptions("off"), infinity);
        if (solution.status == Status::Stopped)
            throw SearchEnded();
        return solution;
    } catch (const std::runtime_error&) {
        return solve(matrix);
    }
}

std::optional<bool> Oracle::isFeasible(const Matrix& matrix, double patience) {
    Solution solution = attempt(matrix, options, patience);
    if (solution.status != Status::Stopped)
        return solution.objective.has_value();
    announce(phase);
    return std::nullopt;
}

Solution Oracle::attempt(const Matrix& matrix, SolveOptions now, double patience) {
    announce(phase);
    now.timeLimit = std::min(patience, options.timeLimit.value_or(infinity) - elapsed());
    SolveObserver relay{.log = observer.log};
    if (observer.progress)
        relay.progress = [&](const SolveProgress&) { observer.progress({.phase = phase, .seconds = elapsed()}); };
    Solution solution = solver.solve(matrix, now, relay, stop);
    if (solution.badOption)
        throw BadOption(solution.error);
    if (solution.status == Status::Error)
        throw std::runtime_error(solution.error);
    if (solution.status == Status::Cancelled)
        throw SearchEnded();
    return solution;
}

int MatrixBuilder::addColumn(double cost, ColumnKind kind) {
    costs.push_back(cost);
    kinds.push_back(kind);
    return static_cast<int>(costs.size()) - 1;
}

void MatrixBuilder::addEntries(const Matrix& matrix, size_t row) {
    for (size_t at = matrix.rowStart[row]; at < matrix.rowStart[row + 1]; ++at)
        addEntry(matrix.column[at], matrix.value[at]);
}

void MatrixBuilder::endRow(Sense sense, double rhs) {
    entries.endRow();
    senses.push_back(sense);
    sides.push_back(rhs);
}

void MatrixBuilder::addBound(int column, Sense sense, double bound) {
    if (std::isinf(bound))
        return;
    addEntry(column, 1);
    endRow(sense, bound);
}

Matrix MatrixBuilder::finish() const {
    return {bufferOf<uint32_t>(entries.start),
            bufferOf<int32_t>(entries.index),
            bufferOf<double>(entries.value),
            bufferOf<Sense>(senses),
            bufferOf<double>(sides),
            bufferOf<ColumnKind>(kinds),
            bufferOf<double>(costs)};
}

Matrix subsystem(const Matrix& matrix, const Rows& rows, bool relaxed) {
    MatrixBuilder builder;
    Buffer<int> renumbered(matrix.columns()); // Plus one. Untouched pages cost nothing.
    std::vector<int> binaries;
    for (int row : rows) {
        for (uint32_t k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; ++k) {
            int& number = renumbered[matrix.column[k]];
            if (number == 0) {
                ColumnKind kind = matrix.kind[matrix.column[k]];
                number = builder.addColumn(0, relaxed ? ColumnKind::Continuous : kind) + 1;
                if (relaxed && kind == ColumnKind::Binary)
                    binaries.push_back(number - 1);
            }
            builder.addEntry(number - 1, matrix.value[k]);
        }
        builder.endRow(matrix.sense[row], matrix.rhs[row]);
    }
    for (int column : binaries) {
        builder.addBound(column, Sense::AtLeast, 0);
        builder.addBound(column, Sense::AtMost, 1);
    }
    return builder.finish();
}

} // namespace gboml::solving
