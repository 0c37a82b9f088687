#include "compiler/platform/library.h"
#include "compiler/solve/backends/backend.h"

#include <fmt/format.h>

namespace gboml::solving {

namespace {

// The constants of highs_c_api.h.
constexpr int failed = -1;
constexpr int rowWise = 2;
constexpr int minimise = 1;
enum ModelStatus { Optimal = 7, Infeasible, UnboundedOrInfeasible, Unbounded, ObjectiveBound, Unknown = 15 };
enum CallbackKind { SimplexInterrupt = 1, IpmInterrupt = 2, ImprovingSolution = 4, MipInterrupt = 6 };
enum SimplexStrategy { Dual = 1, Primal = 4 };

/// The second pointer leads to a struct that begins with the flag that interrupts.
using Callback = void(int kind, const char* message, const void* data, int* interrupt, void* context);

class Highs final : public Backend {
public:
    explicit Highs(const std::string& path)
        : library(Path(path)), highs(library.get<void*()>("Highs_create")(), destroy) {
        if (call("Highs_getSizeofHighsInt") != sizeof(int))
            throw std::runtime_error(path + " was built with 64-bit indices, which gbomlc does not support");
    }

    std::string version() override { return library.get<const char*()>("Highs_version")(); }

    void configure(const BackendOptions& settings) override {
        call("Highs_resetOptions");
        // HiGHS keeps one pool of threads per process, and refuses to run with another count.
        library.get<void(int)>("Highs_resetGlobalScheduler")(1);
        set("threads", fmt::to_string(settings.threads));
        set("mip_rel_gap", fmt::to_string(settings.gap.value_or(defaultGap)));
        for (const auto& [name, value] : settings.options)
            set(name, value);
    }

    BackendResult solve(const LinearProgram& program, Start start, Monitor& watcher) override {
        monitor = &watcher;
        columns = program.columns();
        isInteger = !program.integers.empty();
        bool warm = start != Start::Cold && info("basis_validity") == 1;
        if (warm && start == Start::CostsChanged) {
            call("Highs_changeColsCostByRange", 0, columns - 1, program.cost.data());
            call("Highs_changeObjectiveOffset", program.offset);
        } else if (warm) {
            std::vector<int> columnBasis(columns);
            std::vector<int> rowBasis(program.rows());
            call("Highs_getBasis", columnBasis.data(), rowBasis.data());
            load(program);
            warm = call("Highs_setBasis", columnBasis.data(), rowBasis.data()) != failed;
        } else {
            load(program);
        }
        if (warm) {
            set("solver", "simplex");
            set("simplex_strategy", fmt::to_string(static_cast<int>(start == Start::CostsChanged ? Primal : Dual)));
        }
        call("Highs_setCallback", static_cast<Callback*>(onEvent), static_cast<void*>(this));
        for (int kind : {SimplexInterrupt, IpmInterrupt, ImprovingSolution, MipInterrupt})
            call("Highs_startCallback", kind);
        call("Highs_run");
        BackendResult outcome = read(program);
        outcome.warmStarted = warm;
        return outcome;
    }

private:
    /// The arguments' types make the signature, so they must be exactly those of the C function.
    template <class... Arguments>
    int call(const char* name, Arguments... arguments) {
        return library.get<int(void*, Arguments...)>(name)(highs.get(), arguments...);
    }

    int info(const char* name) {
        int value = 0;
        call("Highs_getIntInfoValue", name, &value);
        return value;
    }

    /// HiGHS parses text for options of any type, but stops reading a number at the first fault.
    void set(const std::string& name, const std::string& value) {
        enum OptionType { Whole = 1, Real = 2 };
        int type = 0;
        if (call("Highs_getOptionType", name.c_str(), &type) == failed)
            throw BadOption(fmt::format("highs has no option `{}`", name));
        std::string text = value;
        if (type == Whole)
            text = fmt::to_string(wholeOption(name, value));
        else if (type == Real)
            text = fmt::to_string(numericOption(name, value));
        if (call("Highs_setStringOptionValue", name.c_str(), text.c_str()) == failed)
            throw BadOption(fmt::format("highs's option `{}` does not take the value `{}`", name, value));
    }

    void load(const LinearProgram& program) {
        std::vector<int> integrality(columns);
        for (int column : program.integers)
            integrality[column] = 1;
        if (call("Highs_passMip", columns, program.rows(), static_cast<int>(program.nonzeros()), rowWise, minimise,
                 program.offset, program.cost.data(), program.lower.data(), program.upper.data(),
                 program.rowLower.data(), program.rowUpper.data(), program.matrix.start.data(),
                 program.matrix.index.data(), program.matrix.value.data(),
                 isInteger ? integrality.data() : nullptr) == failed)
            throw std::runtime_error("HiGHS refuses the model's numbers; `gbomlc explain` shows their ranges");
    }

    BackendResult read(const LinearProgram& program) {
        int status = call("Highs_getModelStatus");
        // Its presolve has been seen to call unbounded programs infeasible.
        if (status == Infeasible)
            return {.status = Status::Infeasible};
        if (status == UnboundedOrInfeasible)
            return {.status = Status::InfeasibleOrUnbounded};
        if (status == Unbounded)
            return {.status = Status::Unbounded};
        if ((status < Optimal || status == Unknown) && !monitor->stopRequested())
            throw std::runtime_error(fmt::format("HiGHS gave up with model status {}", status));

        BackendResult outcome{.status = status == Optimal ? Status::Optimal : Status::Stopped};
        if (info("primal_solution_status") == 0)
            return outcome;
        outcome.values.resize(columns);
        if (info("dual_solution_status") != 0)
            outcome.duals.resize(program.rows());
        double* unwanted = nullptr;
        call("Highs_getSolution", outcome.values.data(), unwanted, unwanted,
             outcome.duals.empty() ? unwanted : outcome.duals.data());
        return outcome;
    }

    static void onEvent(int kind, const char*, const void* data, int* interrupt, void* context) {
        auto& self = *static_cast<Highs*>(context);
        auto item = [&](const char* name) { return static_cast<const double*>(self.callbackItem(data, name)); };
        if (kind == ImprovingSolution) {
            if (const double* values = item("mip_solution"))
                self.monitor->incumbent({values, static_cast<size_t>(self.columns)});
            return;
        }
        if (kind == MipInterrupt) {
            double objective = *item("mip_primal_bound");
            self.monitor->progress("branch and bound", knownObjective(objective),
                                   relativeGap(objective, *item("mip_dual_bound")));
        } else if (!self.isInteger) {
            self.monitor->progress(kind == IpmInterrupt ? "interior point" : "simplex", {}, {});
        }
        if (interrupt)
            *interrupt = self.monitor->stopRequested();
    }

    SharedLibrary library;
    void (*destroy)(void*) = library.get<void(void*)>("Highs_destroy");
    const void* (*callbackItem)(const void*, const char*) =
        library.get<const void*(const void*, const char*)>("Highs_getCallbackDataOutItem");
    std::unique_ptr<void, void (*)(void*)> highs;
    Monitor* monitor = nullptr;
    int columns = 0;
    bool isInteger = false;
};

} // namespace

std::unique_ptr<Backend> makeHighs(const std::string& library) {
    return std::make_unique<Highs>(library);
}

} // namespace gboml::solving
