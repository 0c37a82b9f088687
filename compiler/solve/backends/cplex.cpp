#include "compiler/platform/library.h"
#include "compiler/solve/backends/backend.h"

#include <algorithm>
#include <atomic>
#include <fmt/format.h>

namespace gboml::solving {

namespace {

// The constants of cpxconst.h.
constexpr double cplexInfinity = 1e20;
constexpr int restrictedVersion = 1016;
enum Parameter { ScreenOutput = 1035, LpMethod = 1062, Threads = 1067, MipGap = 2009 };
enum ParameterType { Whole = 1, Real, Text, Long };
enum Method { Primal = 1, Dual };
enum SolutionType { NoSolution, Basic };
enum ModelStatus {
    Optimal = 1,
    Unbounded,
    Infeasible,
    InfeasibleOrUnbounded,
    OptimalOnlyScaled,
    MipOptimal = 101,
    MipOptimalWithinGap,
    MipInfeasible,
    MipFailedWithoutSolution = 110,
    MipOptimalOnlyScaled = 115,
    MipUnbounded = 118,
    MipInfeasibleOrUnbounded,
    MipRelaxationUnbounded = 133
};
enum Where { InPrimal = 1, InDual, InBarrier = 6 };
enum What { PrimalObjective = 1, DualObjective, BestInteger = 101, BestBound };

using Callback = int(void* environment, void* data, int where, void* context);

class Cplex final : public Backend {
public:
    explicit Cplex(const std::string& path) : library(Path(path)) {
        int error = 0;
        environment = library.get<void*(int*)>("CPXopenCPLEX")(&error);
        if (!environment)
            throw LicenceRefusal(message(error));
    }
    Cplex(const Cplex&) = delete;
    Cplex& operator=(const Cplex&) = delete;
    ~Cplex() override { close(&environment); }

    std::string version() override { return library.get<const char*(void*)>("CPXversion")(environment); }

    void configure(const BackendOptions& settings) override {
        check(call("CPXsetdefaults"));
        check(call("CPXsetintparam", +ScreenOutput, 1));
        check(call("CPXsetintparam", +Threads, settings.threads));
        check(call("CPXsetdblparam", +MipGap, std::min(settings.gap.value_or(defaultGap), 1.0)));
        for (const auto& [name, value] : settings.options)
            set(name, value);
    }

    BackendResult solve(const LinearProgram& program, Start start, Monitor& watcher) override {
        monitor = &watcher;
        columns = program.columns();
        lastIncumbent = infinity;
        std::vector<int> columnBasis(columns);
        std::vector<int> rowBasis(program.rows());
        bool warm = start != Start::Cold && solutionType() == Basic &&
                    call("CPXgetbase", problem, columnBasis.data(), rowBasis.data()) == 0;
        load(program);
        if (warm) {
            check(call("CPXcopybase", problem, columnBasis.data(), rowBasis.data()));
            check(call("CPXsetintparam", +LpMethod, start == Start::CostsChanged ? +Primal : +Dual));
        }
        bool isInteger = !program.integers.empty();
        void* context = this;
        check(call("CPXsetinfocallbackfunc", isInteger ? static_cast<Callback*>(onSearch) : nullptr, context));
        check(call("CPXsetlpcallbackfunc", isInteger ? nullptr : static_cast<Callback*>(onIteration), context));
        check(call(isInteger ? "CPXmipopt" : "CPXlpopt", problem));
        BackendResult outcome = read(program);
        outcome.warmStarted = warm;
        return outcome;
    }

private:
    /// The arguments' types make the signature, so they must be exactly those of the C function.
    template <class... Arguments>
    int call(const char* name, Arguments... arguments) {
        return library.get<int(void*, Arguments...)>(name)(environment, arguments...);
    }

    std::string message(int error) {
        std::string text(1024, '\0');
        if (!library.get<const char*(void*, int, char*)>("CPXgeterrorstring")(environment, error, text.data()))
            return fmt::format("error {}", error);
        return text.substr(0, text.find_first_of(std::string_view("\n\0", 2)));
    }

    void check(int error) {
        if (error == restrictedVersion)
            throw LicenceRefusal(message(error));
        if (error != 0)
            throw std::runtime_error(message(error));
    }

    /// Takes the names of the C API, with or without their prefix and with dots for underscores.
    void set(const std::string& name, const std::string& value) {
        std::string plain = name;
        std::ranges::replace(plain, '.', '_');
        int number = 0;
        auto known = [&](const char* prefix) { return call("CPXgetparamnum", (prefix + plain).c_str(), &number) == 0; };
        call("CPXsetintparam", +ScreenOutput, 0);
        bool found = known("") || known("CPXPARAM_") || known("CPX_PARAM_");
        call("CPXsetintparam", +ScreenOutput, 1);
        if (!found)
            throw BadOption(fmt::format("cplex has no option `{}`", name));
        int type = 0;
        check(call("CPXgetparamtype", number, &type));
        int error = type == Real   ? call("CPXsetdblparam", number, numericOption(name, value))
                    : type == Text ? call("CPXsetstrparam", number, value.c_str())
                                   : call("CPXsetlongparam", number, wholeOption(name, value));
        if (error != 0)
            throw BadOption(fmt::format("cplex's option `{}` does not take the value `{}`", name, value));
    }

    void load(const LinearProgram& program) {
        if (problem)
            call("CPXfreeprob", &problem);
        int error = 0;
        problem = library.get<void*(void*, int*, const char*)>("CPXcreateprob")(environment, &error, "gboml");
        check(error);
        std::vector<char> types(columns, 'C');
        for (int column : program.integers)
            types[column] = 'I';
        char** unnamed = nullptr;
        // Any list of types makes the problem an integer one, which has no duals.
        check(call("CPXnewcols", problem, columns, program.cost.data(),
                   withInfinity(program.lower, cplexInfinity).data(), withInfinity(program.upper, cplexInfinity).data(),
                   program.integers.empty() ? nullptr : types.data(), unnamed));
        auto [senses, sides] = sensesAndSides(program, "ELG");
        check(call("CPXaddrows", problem, 0, program.rows(), static_cast<int>(program.nonzeros()), sides.data(),
                   senses.data(), program.matrix.start.data(), program.matrix.index.data(), program.matrix.value.data(),
                   unnamed, unnamed));
        check(call("CPXchgobjoffset", problem, program.offset));
    }

    int solutionType() {
        int type = NoSolution;
        int* unwanted = nullptr;
        call("CPXsolninfo", problem, unwanted, &type, unwanted, unwanted);
        return type;
    }

    BackendResult read(const LinearProgram& program) {
        BackendResult outcome{.status = Status::Stopped};
        switch (call("CPXgetstat", problem)) {
        case Infeasible:
        case MipInfeasible: return {.status = Status::Infeasible, .proven = true};
        case Unbounded:
        case MipUnbounded: return {.status = Status::Unbounded};
        case InfeasibleOrUnbounded:
        case MipInfeasibleOrUnbounded:
        case MipRelaxationUnbounded: return {.status = Status::InfeasibleOrUnbounded};
        case MipFailedWithoutSolution: throw std::runtime_error("CPLEX gave up without a solution");
        case Optimal:
        case OptimalOnlyScaled:
        case MipOptimal:
        case MipOptimalWithinGap:
        case MipOptimalOnlyScaled: outcome.status = Status::Optimal; break;
        default: break;
        }
        if (solutionType() == NoSolution)
            return outcome;
        outcome.values.resize(columns);
        check(call("CPXgetx", problem, outcome.values.data(), 0, columns - 1));
        if (program.integers.empty() && outcome.status == Status::Optimal) {
            outcome.duals.resize(program.rows());
            check(call("CPXgetpi", problem, outcome.duals.data(), 0, program.rows() - 1));
        }
        return outcome;
    }

    double number(void* caller, void* data, int where, int what) const {
        double value = cplexInfinity;
        query(caller, data, where, what, &value);
        return value;
    }

    static int onIteration(void* caller, void* data, int where, void* context) {
        auto& self = *static_cast<Cplex*>(context);
        if (where == InBarrier) {
            double primal = self.number(caller, data, where, PrimalObjective);
            self.monitor->progress("interior point", knownObjective(primal),
                                   relativeGap(primal, self.number(caller, data, where, DualObjective)));
        } else if (where == InPrimal || where == InDual) {
            int what = where == InPrimal ? PrimalObjective : DualObjective;
            self.monitor->progress("simplex", knownObjective(self.number(caller, data, where, what)), {});
        }
        return self.monitor->stopRequested();
    }

    static int onSearch(void* caller, void* data, int where, void* context) {
        auto& self = *static_cast<Cplex*>(context);
        double objective = self.number(caller, data, where, BestInteger);
        if (knownObjective(objective) && self.lastIncumbent.exchange(objective) != objective) {
            std::vector<double> values(self.columns);
            if (self.queryIncumbent(caller, data, where, values.data(), 0, self.columns - 1) == 0)
                self.monitor->incumbent(values);
        }
        self.monitor->progress("branch and bound", knownObjective(objective),
                               relativeGap(objective, self.number(caller, data, where, BestBound)));
        return self.monitor->stopRequested();
    }

    SharedLibrary library;
    int (*close)(void**) = library.get<int(void**)>("CPXcloseCPLEX");
    int (*query)(void*, void*, int, int, void*) = library.get<int(void*, void*, int, int, void*)>("CPXgetcallbackinfo");
    int (*queryIncumbent)(void*, void*, int, double*, int,
                          int) = library.get<int(void*, void*, int, double*, int, int)>("CPXgetcallbackincumbent");
    void* environment = nullptr;
    void* problem = nullptr;
    Monitor* monitor = nullptr;
    int columns = 0;
    std::atomic<double> lastIncumbent = infinity; ///< Callbacks come from several threads.
};

} // namespace

std::unique_ptr<Backend> makeCplex(const std::string& library) {
    return std::make_unique<Cplex>(library);
}

} // namespace gboml::solving
