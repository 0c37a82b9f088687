#include "compiler/solve/backends/loaded.h"

#include <algorithm>
#include <cstdint>
#include <fmt/format.h>

namespace gboml::solving {

namespace {

// The constants of highs_c_api.h.
constexpr int failed = -1;
constexpr int rowWise = 2;
constexpr int minimise = 1;
enum ModelStatus { Optimal = 7, Infeasible, UnboundedOrInfeasible, Unbounded, Unknown = 15, MemoryLimit = 18 };
enum CallbackKind { SimplexInterrupt = 1, IpmInterrupt = 2, ImprovingSolution = 4, MipInterrupt = 6 };
enum SimplexStrategy { Dual = 1, Primal = 4 };

/// The second pointer leads to a struct that begins with the flag that interrupts.
using Callback = void(int kind, const char* message, const void* data, int* interrupt, void* context);

/// What version 1.7.0 hands to a callback. Later versions change the layout, and give its items by name.
struct EarlyCallbackData {
    int logType;
    double runningTime;
    int simplexIterations, interiorIterations, firstOrderIterations;
    double objective;
    int64_t nodes;
    double primalBound, dualBound, gap;
    const double* solution;
};

class Highs final : public LoadedBackend {
public:
    explicit Highs(const std::string& path)
        : LoadedBackend(path),
          highs(library.get<void*()>("Highs_create")(), library.get<void(void*)>("Highs_destroy")) {
        if (library.has("Highs_getCallbackDataOutItem"))
            callbackItem = library.get<const void*(const void*, const char*)>("Highs_getCallbackDataOutItem");
        else if (!version().starts_with("1.7."))
            throw std::runtime_error(path + " is older than HiGHS 1.7, which gbomlc needs");
        if (call("Highs_getSizeofHighsInt") != sizeof(int))
            throw std::runtime_error(path + " was built with 64-bit indices, which gbomlc does not support");
    }

    std::string version() override { return library.get<const char*()>("Highs_version")(); }

    void configure(const BackendOptions& wanted) override {
        settings = wanted;
        call("Highs_resetOptions");
        // HiGHS keeps one pool of threads per process, and refuses to run with another count.
        library.get<void(int)>("Highs_resetGlobalScheduler")(1);
        set("threads", fmt::to_string(settings.threads));
        set("mip_rel_gap", fmt::to_string(settings.gap.value_or(defaultGap)));
        for (const auto& [name, value] : settings.options)
            set(name, value);
    }

private:
    template <class... Arguments>
    int call(const char* name, Arguments... arguments) {
        return invoke(name, highs.get(), arguments...);
    }

    int info(const char* name) {
        int value = 0;
        call("Highs_getIntInfoValue", name, &value);
        return value;
    }

    void set(const std::string& name, const std::string& value) {
        int type = 0;
        OptionType kind = call("Highs_getOptionType", name.c_str(), &type) == failed ? OptionType::Unknown
                          : type == 1                                                ? OptionType::Whole
                          : type == 2                                                ? OptionType::Real
                                                                                     : OptionType::Text;
        if (call("Highs_setStringOptionValue", name.c_str(), checkedOption("highs", kind, name, value).c_str()) ==
            failed)
            refuseValue("highs", name, value);
    }

    std::string chosen(std::string_view name) const {
        auto found = std::ranges::find(settings.options, name, [](const auto& option) { return option.first; });
        return found == settings.options.end() ? "" : found->second;
    }

    void load(const LinearProgram& program) override {
        if (call("Highs_passMip", columns, rows, static_cast<int>(program.nonzeros()), rowWise, minimise,
                 program.offset, program.cost.data(), program.lower.data(), program.upper.data(),
                 program.rowLower.data(), program.rowUpper.data(), program.matrix.start.data(),
                 program.matrix.index.data(), program.matrix.value.data(),
                 isInteger ? columnKinds(program, 0, 1).data() : nullptr) == failed)
            throw std::runtime_error("HiGHS refuses the model's numbers; `gbomlc explain` shows their ranges");
    }

    bool readBasis(Basis& basis) override {
        return info("basis_validity") == 1 && call("Highs_getBasis", basis.columns.data(), basis.rows.data()) != failed;
    }

    bool startFrom(Basis& basis, bool primal) override {
        std::string method = chosen("solver");
        if ((!method.empty() && method != "simplex" && method != "choose") ||
            call("Highs_setBasis", basis.columns.data(), basis.rows.data()) == failed)
            return false;
        set("solver", "simplex");
        if (chosen("simplex_strategy").empty())
            set("simplex_strategy", fmt::to_string(static_cast<int>(primal ? Primal : Dual)));
        return true;
    }

    BackendResult optimise() override {
        call("Highs_setCallback", static_cast<Callback*>(onEvent), static_cast<void*>(this));
        for (int kind : {SimplexInterrupt, IpmInterrupt, ImprovingSolution, MipInterrupt})
            call("Highs_startCallback", kind);
        call("Highs_run");
        int status = call("Highs_getModelStatus");
        // Its presolve has been seen to call unbounded programs infeasible.
        if (status == Infeasible)
            return {.status = Status::Infeasible};
        if (status == UnboundedOrInfeasible)
            return {.status = Status::InfeasibleOrUnbounded};
        if (status == Unbounded)
            return {.status = Status::Unbounded};

        BackendResult result{.status = status == Optimal ? Status::Optimal : Status::Stopped};
        if (info("primal_solution_status") != 0) {
            result.values.resize(columns);
            result.duals.resize(info("dual_solution_status") != 0 ? rows : 0);
            double* unwanted = nullptr;
            call("Highs_getSolution", result.values.data(), unwanted, unwanted,
                 result.duals.empty() ? unwanted : result.duals.data());
        }
        if (status == MemoryLimit)
            giveUp(*monitor, result.values, "HiGHS ran out of memory");
        if ((status < Optimal || status == Unknown) && !monitor->stopRequested())
            giveUp(*monitor, result.values, fmt::format("HiGHS gave up with model status {}", status));
        if (double bound = 0; isInteger && call("Highs_getDoubleInfoValue", "mip_dual_bound", &bound) != failed)
            result.bound = knownObjective(bound);
        return result;
    }

    static void onEvent(int kind, const char*, const void* data, int* interrupt, void* context) {
        auto& self = *static_cast<Highs*>(context);
        const auto* early = static_cast<const EarlyCallbackData*>(data);
        auto item = [&](const char* name) { return static_cast<const double*>(self.callbackItem(data, name)); };
        if (kind == ImprovingSolution) {
            if (const double* values = self.callbackItem ? item("mip_solution") : early->solution)
                self.monitor->incumbent({values, static_cast<size_t>(self.columns)});
            return;
        }
        if (kind == MipInterrupt && self.callbackItem)
            reportSearch(*self.monitor, *item("mip_primal_bound"), *item("mip_dual_bound"));
        else if (kind == MipInterrupt)
            reportSearch(*self.monitor, early->primalBound, early->dualBound);
        else if (kind == IpmInterrupt)
            self.reportInteriorPoint(infinity, infinity);
        else
            self.reportSimplex(infinity);
        if (interrupt)
            *interrupt = self.monitor->stopRequested();
    }

    const void* (*callbackItem)(const void*, const char*) = nullptr;
    std::unique_ptr<void, void (*)(void*)> highs;
};

} // namespace

std::unique_ptr<Backend> makeHighs(const std::string& library) {
    return std::make_unique<Highs>(library);
}

} // namespace gboml::solving
