// A started environment takes a licence seat. So a process has at most one, which the programs that confirm an answer
// share with the main one, and which is freed as soon as the answer is given.

#include "compiler/solve/backends/gurobi.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <fmt/format.h>
#include <utility>

namespace gboml::solving {

namespace {

// The constants of gurobi_c.h.
constexpr double gurobiInfinity = 1e100;
constexpr double gurobiDefaultGap = 1e-4;
enum Error { NoLicence = 10009, SizeLimitExceeded = 10010 };
enum ModelStatus {
    Optimal = 2,
    Infeasible,
    InfeasibleOrUnbounded,
    Unbounded,
    Numeric = 12,
    Suboptimal,
    MemoryLimit = 17
};
enum Method { Automatic = -1, Primal, Dual };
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
using Options = std::vector<std::pair<std::string, std::string>>;

/// The licence holds only for Gurobi's Python interface.
struct PipLicence : LicenceRefusal {
    using LicenceRefusal::LicenceRefusal;
};

/// One error code stands both for a missing licence and for one that is in use or out of reach; only its text tells.
bool mayPass(std::string message) {
    std::ranges::transform(message, message.begin(), [](unsigned char c) { return std::tolower(c); });
    constexpr std::array signs{"token",   "use limit", "single-use", "another", "session", "overage",
                               "connect", "resolve",   "timed out",  "timeout", "busy",    "try again"};
    return std::ranges::any_of(signs, [&](const char* sign) { return message.find(sign) != std::string::npos; });
}

/// Holds a licence seat from when it is started.
struct Environment {
    explicit Environment(const SharedLibrary& library) : free(library.get<void(void*)>("GRBfreeenv")) {}
    Environment(const Environment&) = delete;
    Environment& operator=(const Environment&) = delete;
    ~Environment() { free(handle); }

    void (*free)(void*);
    void* handle = nullptr;
    Options options; ///< Those that it was given before its start.
    bool started = false;
};

class GurobiApi final : public LoadedBackend {
public:
    explicit GurobiApi(const std::string& path) : LoadedBackend(path) {}
    GurobiApi(const GurobiApi&) = delete;
    GurobiApi& operator=(const GurobiApi&) = delete;
    ~GurobiApi() override { freeModel(model); }

    std::string version() override {
        open();
        start();
        return fmt::format("{}", fmt::join(versionNumbers(), "."));
    }

    void configure(const BackendOptions& wanted) override {
        settings = wanted;
        open();
    }

    void release() override {
        freeModel(std::exchange(model, nullptr));
        environment.reset();
    }

private:
    std::array<int, 3> versionNumbers() const {
        std::array<int, 3> numbers{};
        library.get<void(int*, int*, int*)>("GRBversion")(&numbers[0], &numbers[1], &numbers[2]);
        return numbers;
    }

    /// Options go in before the start: some are refused after it, and those that were set win over `gurobi.env`.
    void open() {
        static std::weak_ptr<Environment> shared;
        environment = shared.lock();
        if (environment)
            return;
        shared = environment = std::make_shared<Environment>(library);
        auto [major, minor, patch] = versionNumbers();
        // In some versions the documented name is only a macro.
        check(library.has("GRBemptyenv") ? invoke("GRBemptyenv", &environment->handle)
                                         : invoke("GRBemptyenvinternal", &environment->handle, major, minor, patch));
        for (const auto& [name, value] : settings.options)
            set(environment->handle, name, value);
        environment->options = settings.options;
    }

    void start() {
        int error = environment->started ? 0 : invoke("GRBstartenv", environment->handle);
        environment->started = error == 0;
        if (error == 0)
            return;
        if (message().find("gurobipy") != std::string::npos)
            throw PipLicence(message());
        if (error == NoLicence && !mayPass(message()))
            throw LicenceRefusal(message());
        throw std::runtime_error("no licence is to be had just now: " + message());
    }

    template <class Value>
    int transfer(const char* function, const char* attribute, std::vector<Value>& values) {
        return invoke(function, model, attribute, 0, static_cast<int>(values.size()), values.data());
    }

    /// A model has a copy of the environment's parameters, which takes no seat.
    void* parameters() const { return library.get<void*(void*)>("GRBgetenv")(model); }

    std::string message() const {
        const char* text =
            library.get<const char*(void*)>("GRBgeterrormsg")(model ? parameters() : environment->handle);
        return text ? text : "";
    }

    void check(int error) const {
        if (error == SizeLimitExceeded || (error == NoLicence && !mayPass(message())))
            throw LicenceRefusal(message());
        if (error != 0)
            throw std::runtime_error(fmt::format("error {}: {}", error, message()));
    }

    void set(void* target, const std::string& name, const std::string& value) const {
        int type = invoke("GRBgetparamtype", target, name.c_str());
        // Some versions take the parameters that Gurobi's support hands out, but do not list them.
        bool unlisted = type < 0 && sameName(name.substr(0, 9), "GURO_PAR_") &&
                        invoke("GRBsetparam", target, name.c_str(), value.c_str()) == 0;
        OptionType kind = type < 0    ? OptionType::Unknown
                          : type == 1 ? OptionType::Whole
                          : type == 2 ? OptionType::Real
                                      : OptionType::Text;
        if (!unlisted &&
            invoke("GRBsetparam", target, name.c_str(), checkedOption("gurobi", kind, name, value).c_str()) != 0)
            refuseValue("gurobi", name, value);
    }

    int wholeParameter(const char* name) const {
        int value = 0;
        check(invoke("GRBgetintparam", parameters(), name, &value));
        return value;
    }

    /// Our defaults give way to the user's options and `gurobi.env`.
    void setDefaults() const {
        auto isChosen = [&](const char* name) {
            return std::ranges::any_of(settings.options,
                                       [&](const auto& option) { return sameName(option.first, name); });
        };
        if (int threads = wholeParameter("Threads");
            !isChosen("Threads") && (threads <= 0 || threads > settings.threads))
            set(parameters(), "Threads", fmt::to_string(settings.threads));
        double gap = 0;
        check(invoke("GRBgetdblparam", parameters(), "MIPGap", &gap));
        if (!isChosen("MIPGap") && (settings.gap || gap == gurobiDefaultGap))
            set(parameters(), "MIPGap", fmt::to_string(settings.gap.value_or(defaultGap)));
    }

    void load(const LinearProgram& program) override {
        start();
        freeModel(std::exchange(model, nullptr));
        const char** unnamed = nullptr;
        check(invoke("GRBnewmodel", environment->handle, &model, "gboml", columns, program.cost.data(),
                     withInfinity(program.lower, gurobiInfinity).data(),
                     withInfinity(program.upper, gurobiInfinity).data(), columnKinds(program, 'C', 'I').data(),
                     unnamed));
        auto [senses, sides] = sensesAndSides(program, "=<>");
        check(invoke("GRBaddconstrs", model, rows, static_cast<int>(program.nonzeros()), program.matrix.start.data(),
                     program.matrix.index.data(), program.matrix.value.data(), senses.data(), sides.data(), unnamed));
        check(invoke("GRBsetdblattr", model, "ObjCon", program.offset));
        check(invoke("GRBupdatemodel", model));
        setDefaults();
        for (const auto& option : settings.options)
            if (std::ranges::count(environment->options, option) == 0)
                set(parameters(), option.first, option.second);
    }

    bool readBasis(Basis& basis) override {
        return transfer("GRBgetintattrarray", "VBasis", basis.columns) == 0 &&
               transfer("GRBgetintattrarray", "CBasis", basis.rows) == 0;
    }

    bool startFrom(Basis& basis, bool primal) override {
        int method = wholeParameter("Method");
        if (method > Dual)
            return false;
        if (method == Automatic)
            set(parameters(), "Method", fmt::to_string(primal ? +Primal : +Dual));
        check(transfer("GRBsetintattrarray", "VBasis", basis.columns));
        check(transfer("GRBsetintattrarray", "CBasis", basis.rows));
        return true;
    }

    BackendResult optimise() override {
        check(invoke("GRBsetcallbackfunc", model, static_cast<Callback*>(onEvent), static_cast<void*>(this)));
        check(invoke("GRBoptimize", model));
        int status = 0;
        check(invoke("GRBgetintattr", model, "Status", &status));
        BackendResult result{.values = std::vector<double>(columns), .duals = std::vector<double>(rows)};
        if (transfer("GRBgetdblattrarray", "X", result.values) != 0)
            result.values.clear();
        if (transfer("GRBgetdblattrarray", "Pi", result.duals) != 0)
            result.duals.clear();
        if (double bound = 0; isInteger && invoke("GRBgetdblattr", model, "ObjBound", &bound) == 0)
            result.bound = knownObjective(bound);
        applyGurobiStatus(status, result, *monitor);
        return result;
    }

    static int onEvent(void* model, void* data, int where, void* context) {
        auto& self = *static_cast<GurobiApi*>(context);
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
            reportSearch(*self.monitor, number(MipObjective), number(MipBound));
        } else if (where == InBarrier) {
            self.reportInteriorPoint(number(BarrierPrimal), number(BarrierDual));
        } else if (where == InSimplex) {
            self.reportSimplex(number(SimplexObjective));
        } else if (where == InPresolve) {
            self.monitor->progress("presolve", {}, {});
        }
        if (self.monitor->stopRequested())
            self.terminate(model);
        return 0;
    }

    int (*query)(void*, int, int, void*) = library.get<int(void*, int, int, void*)>("GRBcbget");
    void (*terminate)(void*) = library.get<void(void*)>("GRBterminate");
    int (*freeModel)(void*) = library.get<int(void*)>("GRBfreemodel");
    std::shared_ptr<Environment> environment;
    void* model = nullptr;
};

/// Uses the C API until the licence turns out to be that of the pip package.
class Gurobi final : public Backend {
public:
    explicit Gurobi(const std::string& library) : library(library), api(library) {}

    std::string version() override {
        return attempt([](Backend& backend) { return backend.version(); });
    }
    /// The C API checks options under any licence.
    void configure(const BackendOptions& wanted) override { api.configure(settings = wanted); }
    BackendResult solve(const LinearProgram& program, Start start, Monitor& monitor) override {
        return attempt([&](Backend& backend) { return backend.solve(program, start, monitor); });
    }
    void release() override { api.release(); }

private:
    template <class Work>
    std::invoke_result_t<Work, Backend&> attempt(Work work) {
        try {
            if (!python)
                return work(api);
        } catch (const PipLicence&) {
            python = makeGurobipy(library);
        }
        python->configure(settings);
        return work(*python);
    }

    std::string library;
    BackendOptions settings;
    GurobiApi api;
    std::unique_ptr<Backend> python;
};

} // namespace

void applyGurobiStatus(int code, BackendResult& result, Monitor& monitor) {
    result.proven = code == Infeasible;
    switch (code) {
    case Optimal: result.status = Status::Optimal; break;
    case Infeasible: result.status = Status::Infeasible; break;
    case InfeasibleOrUnbounded: result.status = Status::InfeasibleOrUnbounded; break;
    case Unbounded: result.status = Status::Unbounded; break;
    case Numeric: giveUp(monitor, result.values, "Gurobi gave up over numerical difficulties");
    case Suboptimal: giveUp(monitor, result.values, "Gurobi could not reach its tolerances, and ended suboptimal");
    case MemoryLimit: giveUp(monitor, result.values, "Gurobi reached its memory limit");
    default: result.status = Status::Stopped;
    }
}

std::unique_ptr<Backend> makeGurobi(const std::string& library) {
    return std::make_unique<Gurobi>(library);
}

} // namespace gboml::solving
