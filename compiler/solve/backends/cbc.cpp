#include "compiler/solve/backends/clp.h"
#include "compiler/solve/lp/verification.h"

#include <CbcConfig.h>
#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <CbcSolver.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>
#include <fmt/format.h>

namespace gboml::solving {

namespace {

class SearchEvents final : public CbcEventHandler {
public:
    SearchEvents(Monitor& monitor, int columns) : monitor(&monitor), columns(columns) {}
    CbcEventHandler* clone() const override { return new SearchEvents(*this); }

    CbcAction event(CbcEvent which) override {
        // Heuristics search smaller programs of their own with copies of this handler.
        if (!model_->parentModel()) {
            bool found = which == solution || which == heuristicSolution;
            if (found && model_->bestSolution() && model_->getNumCols() == columns)
                monitor->incumbent({model_->bestSolution(), static_cast<size_t>(columns)});
            double objective = model_->getObjValue();
            if (!monitor->stopRequested()) // An interrupted LP proves nothing.
                monitor->bound(model_->getBestPossibleObjValue());
            monitor->progress("branch and bound", knownObjective(objective),
                              relativeGap(objective, model_->getBestPossibleObjValue()));
        }
        return which == node && monitor->stopRequested() ? stop : noAction;
    }

private:
    Monitor* monitor;
    int columns;
};

/// Cbc's own parser skips what it does not know, and would run commands such as `import`.
void checkOption(const CbcSolverUsefulData& known, const std::string& name, const std::string& value) {
    auto parameter = std::ranges::find_if(known.parameters_, [&](const CbcOrClpParam& candidate) {
        return candidate.type() < CLP_PARAM_ACTION_DIRECTORY && candidate.matches(name) == 1;
    });
    if (name.empty() || parameter == known.parameters_.end())
        throw BadOption(fmt::format("cbc has no option `{}`", name));
    bool valid = false;
    if (parameter->type() < CLP_PARAM_INT_SOLVERLOGLEVEL) {
        double number = numericOption(name, value);
        valid = number >= parameter->lowerDoubleValue() && number <= parameter->upperDoubleValue();
    } else if (parameter->type() < CLP_PARAM_STR_DIRECTION) {
        long long number = wholeOption(name, value);
        valid = number >= parameter->lowerIntValue() && number <= parameter->upperIntValue();
    } else {
        valid = !value.empty() && parameter->parameterOption(value) >= 0;
    }
    if (!valid)
        throw BadOption(fmt::format("cbc's option `{}` does not take the value `{}`", name, value));
}

BackendResult readSearch(const CbcModel& search, const Monitor& monitor) {
    BackendResult outcome;
    if (search.bestSolution())
        outcome.values.assign(search.bestSolution(), search.bestSolution() + search.getNumCols());
    if (!monitor.stopRequested())
        outcome.bound = knownObjective(search.getBestPossibleObjValue());
    // An interrupted LP looks like an infeasible node, so nothing is proven after a stop.
    if (monitor.stopRequested() || search.status() == 1 || search.status() == 5)
        outcome.status = Status::Stopped;
    else if (search.isContinuousUnbounded() || search.isProvenDualInfeasible())
        outcome.status = Status::Unbounded;
    else if (search.isProvenOptimal() && search.bestSolution())
        outcome.status = Status::Optimal;
    else if (search.isProvenInfeasible() || search.isInitialSolveProvenPrimalInfeasible())
        outcome.status = Status::Infeasible;
    else
        throw std::runtime_error(
            fmt::format("Cbc gave up with status {}.{}", search.status(), search.secondaryStatus()));
    return outcome;
}

class Cbc final : public Backend {
public:
    std::string version() override { return CBC_VERSION; }

    void configure(const BackendOptions& wanted) override {
        settings = wanted;
        if (settings.options.empty())
            return;
        CbcSolverUsefulData known;
        CbcModel empty{OsiClpSolverInterface()};
        CbcMain0(empty, known);
        for (const auto& [name, value] : settings.options)
            checkOption(known, name, value);
    }

    BackendResult solve(const LinearProgram& program, Start start, Monitor& monitor) override {
        try {
            if (program.integers.empty() && settings.options.empty())
                return simplex.solve(program, start, monitor);
            return runDriver(program, monitor);
        } catch (const CoinError& error) {
            throw std::runtime_error(error.message());
        }
    }

private:
    /// Only the driver behind Cbc's command line sets up its cuts and heuristics, and knows its options.
    BackendResult runDriver(const LinearProgram& program, Monitor& monitor) {
        simplex.forgetBasis();
        OsiClpSolverInterface relaxation;
        loadClp(*relaxation.getModelPtr(), program, monitor);
        for (int column : program.integers)
            relaxation.setInteger(column);
        CbcModel search(relaxation);
        CbcSolverUsefulData data;
        CbcMain0(search, data);
        data.noPrinting_ = false;
        data.useSignalHandler_ = false;
        SearchEvents events(monitor, program.columns());
        search.passInEventHandler(&events);

        // Preprocessing would hide the solutions found until the search ends, which a time limit cannot wait for.
        std::vector<std::string> words{"cbc",       "-preprocess", "off",
                                       "-timeMode", "elapsed",     "-increment",
                                       "1e-9",      "-ratioGap",   fmt::to_string(settings.gap.value_or(defaultGap))};
        if (settings.threads > 1)
            words.insert(words.end(), {"-threads", fmt::to_string(std::min(settings.threads, 99))});
        // Cbc drops a branch whose solution is whole within its tolerance, yet fails once rounded.
        if (hasBigM(program))
            words.insert(words.end(), {"-integerTolerance", "1e-13", "-primalTolerance", "1e-10"});
        for (const auto& [name, value] : settings.options)
            words.insert(words.end(), {"-" + name, value});
        words.insert(words.end(), {program.integers.empty() ? "-initialSolve" : "-solve", "-quit"});
        std::vector<const char*> arguments(words.size());
        std::ranges::transform(words, arguments.begin(), &std::string::c_str);
        // The driver ends by replacing the best solution with its last LP's, which a big M can spoil.
        static std::vector<double> best;
        best.clear();
        auto keepBest = [](CbcModel* model, int stage) {
            constexpr int afterSearch = 4;
            if (stage == afterSearch && model->bestSolution())
                best.assign(model->bestSolution(), model->bestSolution() + model->getNumCols());
            return 0;
        };
        CbcMain1(static_cast<int>(arguments.size()), arguments.data(), search, keepBest, data);

        if (program.integers.empty())
            return readClp(*dynamic_cast<OsiClpSolverInterface&>(*search.solver()).getModelPtr());
        BackendResult outcome = readSearch(search, monitor);
        if (!best.empty() && best.size() == outcome.values.size() && !survivesRounding(program, outcome.values))
            outcome.values = best;
        return outcome;
    }

    BackendOptions settings;
    Simplex simplex;
};

} // namespace

std::unique_ptr<Backend> makeCbc() {
    return std::make_unique<Cbc>();
}

} // namespace gboml::solving
