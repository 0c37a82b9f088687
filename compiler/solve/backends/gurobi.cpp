#include "compiler/solve/backends/gurobi.h"

#include "compiler/platform/library.h"

#include <fmt/format.h>

namespace gboml::solving {

namespace {

// The constants of gurobi_c.h.
constexpr double gurobiInfinity = 1e100;
enum Error { NoLicence = 10009, SizeLimitExceeded = 10010 };
enum ModelStatus { Optimal = 2, Infeasible, InfeasibleOrUnbounded, Unbounded, Numeric = 12 };
enum Where { InPresolve = 1, InSimplex, InMip, AtMipSolution, InBarrier = 7 };
enum What {
    SimplexObjective = 2001,
    MipObjective = 3000,
    MipBound = 3001,
    MipSolution = 4001,
    BarrierPrimal = 7002,
    BarrierDual = 7003
};

using Callback = int(void* model, void* data, int where, void* context);

class Gurobi final : public Backend {
public:
    explicit Gurobi(const std::string& path) : library(Path(path)) {
        // Unlike the other ways to an environment, this one leaves the licence to GRBstartenv and its message.
        check(call("GRBemptyenv", &environment));
        if (call("GRBstartenv", environment) != 0)
            throw LicenceRefusal(message());
    }
    Gurobi(const Gurobi&) = delete;
    Gurobi& operator=(const Gurobi&) = delete;
    ~Gurobi() override {
        freeModel(model);
        freeEnvironment(environment);
    }

    std::string version() override {
        int major = 0;
        int minor = 0;
        int patch = 0;
        library.get<void(int*, int*, int*)>("GRBversion")(&major, &minor, &patch);
        return fmt::format("{}.{}.{}", major, minor, patch);
    }

    void configure(const BackendOptions& settings) override {
        check(call("GRBresetparams", environment));
        set("Threads", fmt::to_string(settings.threads));
        set("MIPGap", fmt::to_string(settings.gap.value_or(defaultGap)));
        for (const auto& [name, value] : settings.options)
            set(name, value);
    }

    BackendResult solve(const LinearProgram& program, Start start, Monitor& watcher) override {
        monitor = &watcher;
        columns = program.columns();
        isInteger = !program.integers.empty();
        std::vector<int> columnBasis(columns);
        std::vector<int> rowBasis(program.rows());
        bool warm = start != Start::Cold && transfer("GRBgetintattrarray", "VBasis", columnBasis) == 0 &&
                    transfer("GRBgetintattrarray", "CBasis", rowBasis) == 0;
        if (warm)
            set("Method", start == Start::CostsChanged ? "0" : "1");
        load(program);
        if (warm) {
            check(transfer("GRBsetintattrarray", "VBasis", columnBasis));
            check(transfer("GRBsetintattrarray", "CBasis", rowBasis));
        }
        check(call("GRBsetcallbackfunc", model, static_cast<Callback*>(onEvent), static_cast<void*>(this)));
        check(call("GRBoptimize", model));
        BackendResult outcome = read(program);
        outcome.warmStarted = warm;
        return outcome;
    }

private:
    /// The arguments' types make the signature, so they must be exactly those of the C function.
    template <class... Arguments>
    int call(const char* name, Arguments... arguments) {
        return library.get<int(Arguments...)>(name)(arguments...);
    }

    template <class Value>
    int transfer(const char* function, const char* attribute, std::vector<Value>& values) {
        return call(function, model, attribute, 0, static_cast<int>(values.size()), values.data());
    }

    std::string message() { return library.get<const char*(void*)>("GRBgeterrormsg")(environment); }

    void check(int error) {
        if (error == NoLicence || error == SizeLimitExceeded)
            throw LicenceRefusal(message());
        if (error != 0)
            throw std::runtime_error(fmt::format("error {}: {}", error, message()));
    }

    void set(const std::string& name, const std::string& value) {
        enum ParameterType { Whole = 1, Real = 2 };
        int type = call("GRBgetparamtype", environment, name.c_str());
        if (type < 0)
            throw BadOption(fmt::format("gurobi has no option `{}`", name));
        std::string text = value;
        if (type == Whole)
            text = fmt::to_string(wholeOption(name, value));
        else if (type == Real)
            text = fmt::to_string(numericOption(name, value));
        if (call("GRBsetparam", environment, name.c_str(), text.c_str()) != 0)
            throw BadOption(fmt::format("gurobi's option `{}` does not take the value `{}`", name, value));
    }

    /// A new model copies the environment's parameters.
    void load(const LinearProgram& program) {
        freeModel(std::exchange(model, nullptr));
        std::vector<char> types(columns, 'C');
        for (int column : program.integers)
            types[column] = 'I';
        const char** unnamed = nullptr;
        check(call("GRBnewmodel", environment, &model, "gboml", columns, program.cost.data(),
                   withInfinity(program.lower, gurobiInfinity).data(),
                   withInfinity(program.upper, gurobiInfinity).data(), types.data(), unnamed));
        auto [senses, sides] = sensesAndSides(program, "=<>");
        check(call("GRBaddconstrs", model, program.rows(), static_cast<int>(program.nonzeros()),
                   program.matrix.start.data(), program.matrix.index.data(), program.matrix.value.data(), senses.data(),
                   sides.data(), unnamed));
        check(call("GRBsetdblattr", model, "ObjCon", program.offset));
        check(call("GRBupdatemodel", model));
    }

    BackendResult read(const LinearProgram& program) {
        int status = 0;
        check(call("GRBgetintattr", model, "Status", &status));
        BackendResult outcome{.status = gurobiStatus(status), .proven = status == Infeasible};
        outcome.values.resize(columns);
        outcome.duals.resize(program.rows());
        if (transfer("GRBgetdblattrarray", "X", outcome.values) != 0)
            outcome.values.clear();
        if (transfer("GRBgetdblattrarray", "Pi", outcome.duals) != 0)
            outcome.duals.clear();
        return outcome;
    }

    static int onEvent(void* model, void* data, int where, void* context) {
        auto& self = *static_cast<Gurobi*>(context);
        auto number = [&](int what) {
            double value = gurobiInfinity;
            self.query(data, where, what, &value);
            return value;
        };
        if (where == AtMipSolution) {
            std::vector<double> values(self.columns);
            if (self.query(data, where, MipSolution, values.data()) == 0)
                self.monitor->incumbent(values);
        } else if (where == InMip) {
            self.monitor->progress("branch and bound", knownObjective(number(MipObjective)),
                                   relativeGap(number(MipObjective), number(MipBound)));
        } else if (where == InBarrier && !self.isInteger) {
            self.monitor->progress("interior point", knownObjective(number(BarrierPrimal)),
                                   relativeGap(number(BarrierPrimal), number(BarrierDual)));
        } else if (where == InSimplex && !self.isInteger) {
            self.monitor->progress("simplex", knownObjective(number(SimplexObjective)), {});
        } else if (where == InPresolve) {
            self.monitor->progress("presolve", {}, {});
        }
        if (self.monitor->stopRequested())
            self.terminate(model);
        return 0;
    }

    SharedLibrary library;
    int (*query)(void*, int, int, void*) = library.get<int(void*, int, int, void*)>("GRBcbget");
    void (*terminate)(void*) = library.get<void(void*)>("GRBterminate");
    int (*freeModel)(void*) = library.get<int(void*)>("GRBfreemodel");
    void (*freeEnvironment)(void*) = library.get<void(void*)>("GRBfreeenv");
    void* environment = nullptr;
    void* model = nullptr;
    Monitor* monitor = nullptr;
    int columns = 0;
    bool isInteger = false;
};

} // namespace

Status gurobiStatus(int code) {
    switch (code) {
    case Optimal: return Status::Optimal;
    case Infeasible: return Status::Infeasible;
    case InfeasibleOrUnbounded: return Status::InfeasibleOrUnbounded;
    case Unbounded: return Status::Unbounded;
    case Numeric: throw std::runtime_error("Gurobi gave up over numerical difficulties");
    default: return Status::Stopped;
    }
}

std::unique_ptr<Backend> makeGurobi(const std::string& library) {
    try {
        return std::make_unique<Gurobi>(library);
    } catch (const LicenceRefusal& refusal) {
        if (std::string_view(refusal.what()).find("gurobipy") == std::string_view::npos)
            throw;
        return makeGurobipy(library);
    }
}

} // namespace gboml::solving
