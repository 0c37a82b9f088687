#include "compiler/solve/backends/loaded.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <fmt/format.h>

namespace gboml::solving {

namespace {

// The constants of cpxconst.h.
constexpr double cplexInfinity = 1e20;
constexpr int restrictedVersion = 1016;
constexpr int firstParameter = 1001, lastParameter = 5999;
enum Parameter { ScreenOutput = 1035, LpMethod = 1062, Threads = 1067, MipGap = 2009 };
enum ParameterType { Whole = 1, Real, Text, Long };
enum Method { Automatic, Primal, Dual };
enum SolutionType { NoSolution, Basic };
enum ModelStatus {
    Optimal = 1,
    Unbounded,
    Infeasible,
    InfeasibleOrUnbounded,
    OptimalOnlyScaled,
    NumericallyBest,
    MipOptimal = 101,
    MipOptimalWithinGap,
    MipInfeasible,
    MipFailed = 109,
    MipFailedWithoutSolution,
    MipMemoryLimit,
    MipMemoryLimitWithoutSolution,
    MipOptimalOnlyScaled = 115,
    MipLostTree,
    MipLostTreeWithoutSolution,
    MipUnbounded,
    MipInfeasibleOrUnbounded,
    MipRelaxationUnbounded = 133
};
enum Where { InPrimal = 1, InDual, InBarrier = 6 };
enum What { PrimalObjective = 1, DualObjective, BestInteger = 101, BestBound };

using Callback = int(void* environment, void* data, int where, void* context);

class Cplex final : public LoadedBackend {
public:
    explicit Cplex(const std::string& path) : LoadedBackend(path) {
        int error = 0;
        environment = library.get<void*(int*)>("CPXopenCPLEX")(&error);
        if (!environment)
            throw LicenceRefusal(message(error));
    }
    Cplex(const Cplex&) = delete;
    Cplex& operator=(const Cplex&) = delete;
    ~Cplex() override { close(&environment); }

    std::string version() override { return library.get<const char*(void*)>("CPXversion")(environment); }

    void configure(const BackendOptions& wanted) override {
        settings = wanted;
        check(call("CPXsetdefaults"));
        check(call("CPXsetintparam", +ScreenOutput, 1));
        check(call("CPXsetintparam", +Threads, settings.threads));
        check(call("CPXsetdblparam", +MipGap, std::min(settings.gap.value_or(defaultGap), 1.0)));
        for (const auto& [name, value] : settings.options)
            set(name, value);
    }

private:
    template <class... Arguments>
    int call(const char* name, Arguments... arguments) {
        return invoke(name, environment, arguments...);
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

    /// Takes the names of the C API, of Python and of the interactive optimiser: with or without a prefix, in any
    /// letter case, and with dots or spaces for underscores. CPLEX finds only exact names, so all are read. Zero if
    /// none fits.
    int parameterNumber(std::string name) {
        std::ranges::replace_if(
            name, [](char c) { return c == '.' || c == ' '; }, '_');
        if (std::string_view python = "parameters_"; sameName(name.substr(0, python.size()), python))
            name.erase(0, python.size());
        std::array<char, 1024> known{};
        for (int number = firstParameter; number <= lastParameter; number++)
            for (auto [function, prefix] :
                 {std::pair{"CPXgetparamname", "CPX_PARAM_"}, {"CPXgetparamhiername", "CPXPARAM_"}})
                if (library.has(function) && call(function, number, known.data()) == 0 &&
                    (sameName(known.data(), name) || sameName(known.data(), prefix + name)))
                    return number;
        // Some parameters answer to further names.
        for (const char* prefix : {"", "CPXPARAM_", "CPX_PARAM_"})
            if (int number = 0; call("CPXgetparamnum", (prefix + name).c_str(), &number) == 0)
                return number;
        return 0;
    }

    void set(const std::string& name, const std::string& value) {
        int shown = 1, type = 0;
        call("CPXgetintparam", +ScreenOutput, &shown);
        call("CPXsetintparam", +ScreenOutput, 0);
        int number = parameterNumber(name);
        call("CPXsetintparam", +ScreenOutput, shown);
        checkedOption("cplex", number == 0 ? OptionType::Unknown : OptionType::Text, name, value);
        check(call("CPXgetparamtype", number, &type));
        int error = type == Real   ? call("CPXsetdblparam", number, numericOption(name, value))
                    : type == Text ? call("CPXsetstrparam", number, value.c_str())
                                   : call("CPXsetlongparam", number, wholeOption(name, value));
        if (error != 0)
            refuseValue("cplex", name, value);
    }

    void load(const LinearProgram& program) override {
        if (problem)
            call("CPXfreeprob", &problem);
        int error = 0;
        problem = library.get<void*(void*, int*, const char*)>("CPXcreateprob")(environment, &error, "gboml");
        check(error);
        char** unnamed = nullptr;
        // Any list of types makes the problem an integer one, which has no duals.
        check(call("CPXnewcols", problem, columns, program.cost.data(),
                   withInfinity(program.lower, cplexInfinity).data(), withInfinity(program.upper, cplexInfinity).data(),
                   isInteger ? columnKinds(program, 'C', 'I').data() : nullptr, unnamed));
        auto [senses, sides] = sensesAndSides(program, "ELG");
        check(call("CPXaddrows", problem, 0, rows, static_cast<int>(program.nonzeros()), sides.data(), senses.data(),
                   program.matrix.start.data(), program.matrix.index.data(), program.matrix.value.data(), unnamed,
                   unnamed));
        check(call("CPXchgobjoffset", problem, program.offset));
    }

    int solutionType() {
        int type = NoSolution;
        int* unwanted = nullptr;
        call("CPXsolninfo", problem, unwanted, &type, unwanted, unwanted);
        return type;
    }

    bool readBasis(Basis& basis) override {
        return solutionType() == Basic && call("CPXgetbase", problem, basis.columns.data(), basis.rows.data()) == 0;
    }

    bool startFrom(Basis& basis, bool primal) override {
        int method = Automatic;
        check(call("CPXgetintparam", +LpMethod, &method));
        if (method > Dual)
            return false;
        check(call("CPXcopybase", problem, basis.columns.data(), basis.rows.data()));
        if (method == Automatic)
            check(call("CPXsetintparam", +LpMethod, primal ? +Primal : +Dual));
        return true;
    }

    BackendResult optimise() override {
        lastIncumbent = infinity;
        void* context = this;
        check(call("CPXsetinfocallbackfunc", isInteger ? static_cast<Callback*>(onSearch) : nullptr, context));
        check(call("CPXsetlpcallbackfunc", isInteger ? nullptr : static_cast<Callback*>(onIteration), context));
        check(call(isInteger ? "CPXmipopt" : "CPXlpopt", problem));
        BackendResult result{.status = Status::Stopped};
        if (solutionType() != NoSolution) {
            result.values.resize(columns);
            if (call("CPXgetx", problem, result.values.data(), 0, columns - 1) != 0)
                result.values.clear();
        }
        switch (call("CPXgetstat", problem)) {
        case Infeasible:
        case MipInfeasible: return {.status = Status::Infeasible, .proven = true};
        case Unbounded:
        case MipUnbounded: return {.status = Status::Unbounded};
        case InfeasibleOrUnbounded:
        case MipInfeasibleOrUnbounded:
        case MipRelaxationUnbounded: return {.status = Status::InfeasibleOrUnbounded};
        case NumericallyBest: giveUp(*monitor, result.values, "CPLEX gave up over numerical difficulties");
        case MipFailed:
        case MipFailedWithoutSolution: giveUp(*monitor, result.values, "CPLEX ended its search with an error");
        case MipMemoryLimit:
        case MipMemoryLimitWithoutSolution: giveUp(*monitor, result.values, "CPLEX reached its memory limit");
        case MipLostTree:
        case MipLostTreeWithoutSolution: giveUp(*monitor, result.values, "CPLEX ran out of memory");
        case Optimal:
        case OptimalOnlyScaled:
        case MipOptimal:
        case MipOptimalWithinGap:
        case MipOptimalOnlyScaled: result.status = Status::Optimal; break;
        default: break;
        }
        if (double bound = 0; isInteger && call("CPXgetbestobjval", problem, &bound) == 0)
            result.bound = knownObjective(bound);
        if (!isInteger && result.status == Status::Optimal) {
            result.duals.resize(rows);
            check(call("CPXgetpi", problem, result.duals.data(), 0, rows - 1));
        }
        return result;
    }

    double number(void* caller, void* data, int where, int what) const {
        double value = cplexInfinity;
        query(caller, data, where, what, &value);
        return value;
    }

    static int onIteration(void* caller, void* data, int where, void* context) {
        auto& self = *static_cast<Cplex*>(context);
        auto number = [&](int what) { return self.number(caller, data, where, what); };
        if (where == InBarrier)
            self.reportInteriorPoint(number(PrimalObjective), number(DualObjective));
        else if (where == InPrimal || where == InDual)
            self.reportSimplex(number(where == InPrimal ? PrimalObjective : DualObjective));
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
        reportSearch(*self.monitor, objective, self.number(caller, data, where, BestBound));
        return self.monitor->stopRequested();
    }

    int (*close)(void**) = library.get<int(void**)>("CPXcloseCPLEX");
    int (*query)(void*, void*, int, int, void*) = library.get<int(void*, void*, int, int, void*)>("CPXgetcallbackinfo");
    int (*queryIncumbent)(void*, void*, int, double*, int,
                          int) = library.get<int(void*, void*, int, double*, int, int)>("CPXgetcallbackincumbent");
    void* environment = nullptr;
    void* problem = nullptr;
    std::atomic<double> lastIncumbent = infinity; ///< Callbacks come from several threads.
};

} // namespace

std::unique_ptr<Backend> makeCplex(const std::string& library) {
    return std::make_unique<Cplex>(library);
}

} // namespace gboml::solving
