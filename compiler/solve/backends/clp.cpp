#include "compiler/solve/backends/clp.h"

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>
#include <ClpSolve.hpp>
#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace gboml::solving {

namespace {

class SimplexEvents final : public ClpEventHandler {
public:
    SimplexEvents(Monitor& monitor, bool reporting) : monitor(&monitor), reporting(reporting) {}
    ClpEventHandler* clone() const override { return new SimplexEvents(*this); }

    int event(Event which) override {
        constexpr int carryOn = -1;
        if (which == endOfFactorization && reporting)
            monitor->progress("simplex", knownObjective(model_->objectiveValue()), {});
        return which == endOfIteration && monitor->stopRequested() ? 0 : carryOn;
    }

private:
    Monitor* monitor;
    bool reporting;
};

void watch(ClpSimplex& model, Monitor& monitor, bool reporting) {
    SimplexEvents events(monitor, reporting);
    model.passInEventHandler(&events);
}

} // namespace

void loadClp(ClpSimplex& model, const LinearProgram& program, Monitor& monitor) {
    SparseRows columns = program.matrix.transposed(program.columns());
    auto finite = [](const std::vector<double>& bounds) { return withInfinity(bounds, COIN_DBL_MAX); };
    model.loadProblem(program.columns(), program.rows(), columns.start.data(), columns.index.data(),
                      columns.value.data(), finite(program.lower).data(), finite(program.upper).data(),
                      program.cost.data(), finite(program.rowLower).data(), finite(program.rowUpper).data());
    model.setObjectiveOffset(-program.offset);
    watch(model, monitor, program.integers.empty());
}

BackendResult readClp(const ClpSimplex& model) {
    BackendResult outcome;
    switch (model.status()) {
    case 0: outcome.status = Status::Optimal; break;
    case 1: outcome.status = Status::Infeasible; return outcome;
    case 2: outcome.status = Status::Unbounded; return outcome;
    case 3:
    case 5: outcome.status = Status::Stopped; break;
    default: throw std::runtime_error(fmt::format("Clp gave up with status {}", model.status()));
    }
    outcome.values.assign(model.getColSolution(), model.getColSolution() + model.getNumCols());
    outcome.duals.assign(model.getRowPrice(), model.getRowPrice() + model.getNumRows());
    return outcome;
}

Simplex::Simplex() = default;
Simplex::~Simplex() = default;

BackendResult Simplex::solve(const LinearProgram& program, Start start, Monitor& monitor) {
    bool warm = model && start != Start::Cold;
    if (warm && start == Start::CostsChanged) {
        model->chgObjCoefficients(program.cost.data());
        model->setObjectiveOffset(-program.offset);
        watch(*model, monitor, true);
        model->primal();
    } else {
        std::unique_ptr<ClpSimplex> last = std::exchange(model, std::make_unique<ClpSimplex>());
        loadClp(*model, program, monitor);
        model->setPerturbation(50);
        if (warm) {
            model->copyinStatus(last->statusArray());
            model->dual();
        } else {
            ClpSolve method;
            method.setSpecialOption(2, 1); // No signal handler.
            model->initialSolve(method);
        }
    }
    BackendResult outcome = finish();
    outcome.warmStarted = warm;
    return outcome;
}

BackendResult Simplex::crossOver(const LinearProgram& program, const BackendResult& interior, Monitor& monitor) {
    model = std::make_unique<ClpSimplex>();
    loadClp(*model, program, monitor);
    model->createStatus();
    // Clp numbers its variables as columns, then rows. Those that their dual holds at a bound stay there; of the
    // others, the rows and then the farthest from their bounds make the first basis.
    std::vector<std::pair<double, int>> loose;
    auto classify = [&](int variable, double level, double lower, double upper, double dual) {
        if (lower == upper || level - lower < dual || upper - level < -dual) {
            bool atLower = lower == upper || dual > 0;
            model->setStatus(variable, atLower ? ClpSimplex::atLowerBound : ClpSimplex::atUpperBound);
            return atLower ? lower : upper;
        }
        model->setStatus(variable, ClpSimplex::superBasic);
        loose.emplace_back(variable >= program.columns() ? -infinity : std::max(lower - level, level - upper),
                           variable);
        return level;
    };
    std::vector<double> reducedCosts = program.reducedCosts(interior.duals);
    for (int column = 0; column < program.columns(); ++column)
        model->primalColumnSolution()[column] = classify(column, interior.values[column], program.lower[column],
                                                         program.upper[column], reducedCosts[column]);
    for (int row = 0; row < program.rows(); ++row)
        model->primalRowSolution()[row] = classify(program.columns() + row, program.matrix.dot(row, interior.values),
                                                   program.rowLower[row], program.rowUpper[row], interior.duals[row]);
    std::ranges::sort(loose);
    loose.resize(std::min<size_t>(loose.size(), program.rows()));
    for (auto [rank, variable] : loose)
        model->setStatus(variable, ClpSimplex::basic);
    model->setPerturbation(50);
    model->primal(1);
    return finish();
}

BackendResult Simplex::finish() {
    // A secondary status means that only the scaled or presolved program is optimal.
    if (model->status() == 0 && model->secondaryStatus() != 0) {
        int scaling = model->scalingFlag();
        model->scaling(0);
        model->primal(1);
        model->scaling(scaling);
    }
    std::unique_ptr<ClpSimplex> solved = std::move(model);
    BackendResult outcome = readClp(*solved);
    if (outcome.status == Status::Optimal)
        model = std::move(solved);
    return outcome;
}

void Simplex::forgetBasis() {
    model.reset();
}

} // namespace gboml::solving
