#include "compiler/platform/disk.h"
#include "compiler/platform/system.h"
#include "compiler/solve/backends/loaded.h"

#include <array>
#include <fmt/format.h>
#include <utility>

namespace gboml::solving {

namespace {

// The constants of xprs.h.
constexpr double xpressInfinity = 1e20;
constexpr int tooLargeForLicence = 120;
enum ControlType { Whole = 1, Long, Real, Text };
enum Control { DefaultAlgorithm = 8023 };
enum Algorithm { Automatic = 1, Dual, Primal };
enum Attribute {
    ErrorCode = 1023,
    SolutionStatus = 1053,
    StopStatus = 1179,
    SolveStatus = 1394,
    LpObjective = 2001,
    BestBound = 2004,
    BestInteger = 2006,
    BarrierPrimal = 4001,
    BarrierDual = 4002
};
enum Solution { NotFound, Optimal, Feasible, Infeasible, Unbounded };
enum Solve { Stopped = 1, Failed };
enum Stop { MemoryError = 8, LicenceLost = 11, NumericalError = 13 };

using Question = int(void* problem, void* context);
using Notice = void(void* problem, void* context);
using Message = void(void* problem, void* context, const char* text, int length, int kind);

class Xpress final : public LoadedBackend {
public:
    explicit Xpress(const std::string& path) : LoadedBackend(path), installation(Path(path).parent().parent()) {
        if (!library.has("XPRSgetsolution"))
            throw std::runtime_error(path + " is older than Xpress 9, which gbomlc needs");
    }
    Xpress(const Xpress&) = delete;
    Xpress& operator=(const Xpress&) = delete;
    ~Xpress() override { close(); }

    std::string version() override {
        open();
        std::array<int, 3> numbers{};
        if (library.has("XPRSgetversionnumbers") &&
            invoke("XPRSgetversionnumbers", &numbers[0], &numbers[1], &numbers[2]) == 0)
            return fmt::format("{}", fmt::join(numbers, "."));
        std::array<char, 64> text{};
        invoke("XPRSgetversion", text.data());
        return text.data();
    }

    void configure(const BackendOptions& wanted) override {
        settings = wanted;
        close();
        open();
        set("THREADS", fmt::to_string(settings.threads));
        set("MIPRELSTOP", fmt::to_string(settings.gap.value_or(defaultGap)));
        // Left alone, these two would end the search at a gap of 1e-4.
        set("MIPRELCUTOFF", "0");
        set("MIPADDCUTOFF", "-1e-9");
        for (const auto& [name, value] : settings.options)
            set(name, value);
    }

    void release() override { close(); }

private:
    template <class... Arguments>
    int call(const char* name, Arguments... arguments) const {
        return invoke(name, problem, arguments...);
    }

    /// The user's licence, else that of the installation, else the small one that comes with it.
    std::string licenceFile() const {
        if (!environmentVariable("XPAUTH_PATH").empty() || !environmentVariable("XPRESS").empty())
            return "";
        for (const char* name : {"bin/xpauth.xpr", "bin/community-xpauth.xpr", "license/community-xpauth.xpr"})
            if (exists(installation / name))
                return (installation / name).native();
        return "";
    }

    /// Xpress counts the calls of XPRSinit, and takes one seat for all of them.
    void open() {
        if (problem)
            return;
        std::string licence = licenceFile();
        if (int error = invoke("XPRSinit", licence.empty() ? nullptr : licence.c_str()); error != 0) {
            std::array<char, 512> text{};
            invoke("XPRSgetlicerrmsg", text.data(), static_cast<int>(text.size()));
            finish();
            // A licence server may have a seat next time.
            if (std::string_view(text.data()).find("server") != std::string_view::npos)
                throw std::runtime_error(std::string("no licence is to be had just now: ") + text.data());
            throw LicenceRefusal(text.data());
        }
        if (invoke("XPRScreateprob", &problem) != 0 || !problem)
            throw std::runtime_error("Xpress cannot create a problem");
        void* context = this;
        call("XPRSaddcbmessage", static_cast<Message*>(onMessage), context, 0);
        call("XPRSaddcbchecktime", static_cast<Question*>(onClock), context, 0);
        call("XPRSaddcblplog", static_cast<Question*>(onSimplex), context, 0);
        call("XPRSaddcbbarlog", static_cast<Question*>(onBarrier), context, 0);
        call("XPRSaddcbmiplog", static_cast<Question*>(onSearch), context, 0);
        call("XPRSaddcbintsol", static_cast<Notice*>(onSolution), context, 0);
    }

    void close() {
        if (!problem)
            return;
        destroy(std::exchange(problem, nullptr));
        finish();
    }

    int whole(int attribute) const {
        int value = 0;
        call("XPRSgetintattrib", attribute, &value);
        return value;
    }

    double real(void* of, int attribute) const {
        double value = xpressInfinity;
        readReal(of, attribute, &value);
        return value;
    }

    void check(int error) const {
        if (error == 0)
            return;
        std::array<char, 1024> text{};
        call("XPRSgetlasterror", text.data());
        std::string message = text.data();
        message.erase(message.find_last_not_of(" \r\n") + 1);
        if (whole(ErrorCode) == tooLargeForLicence)
            throw LicenceRefusal(message);
        throw std::runtime_error(message);
    }

    void set(const std::string& name, const std::string& value) const {
        int number = 0, type = 0;
        call("XPRSgetcontrolinfo", name.c_str(), &number, &type);
        checkedOption("xpress", number == 0 || type == 0 ? OptionType::Unknown : OptionType::Text, name, value);
        int error = type == Real   ? call("XPRSsetdblcontrol", number, numericOption(name, value))
                    : type == Text ? call("XPRSsetstrcontrol", number, value.c_str())
                                   : call("XPRSsetintcontrol64", number, wholeOption(name, value));
        if (error != 0)
            refuseValue("xpress", name, value);
    }

    void load(const LinearProgram& program) override {
        auto [senses, sides] = sensesAndSides(program, "ELG");
        SparseRows byColumn = program.matrix.transposed(columns);
        const double* noRanges = nullptr;
        const int* noLengths = nullptr;
        check(call("XPRSloadlp", "gboml", columns, rows, senses.data(), sides.data(), noRanges, program.cost.data(),
                   byColumn.start.data(), noLengths, byColumn.index.data(), byColumn.value.data(),
                   withInfinity(program.lower, xpressInfinity).data(),
                   withInfinity(program.upper, xpressInfinity).data()));
        // The constant is the right-hand side of the objective's row, and so has the other sign.
        int objectiveRow = -1;
        double side = -program.offset;
        check(call("XPRSchgobj", 1, &objectiveRow, &side));
        if (isInteger)
            check(call("XPRSchgcoltype", static_cast<int>(program.integers.size()), program.integers.data(),
                       std::string(program.integers.size(), 'I').c_str()));
    }

    bool readBasis(Basis& basis) override { return call("XPRSgetbasis", basis.rows.data(), basis.columns.data()) == 0; }

    bool startFrom(Basis& basis, bool primal) override {
        int algorithm = Automatic;
        check(call("XPRSgetintcontrol", +DefaultAlgorithm, &algorithm));
        if (algorithm > Primal || call("XPRSloadbasis", basis.rows.data(), basis.columns.data()) != 0)
            return false;
        if (algorithm == Automatic)
            check(call("XPRSsetintcontrol", +DefaultAlgorithm, primal ? +Primal : +Dual));
        return true;
    }

    std::vector<double> fetch(const char* function, int count) const {
        std::vector<double> values(count);
        int found = NotFound;
        if (call(function, &found, values.data(), 0, count - 1) != 0 || found == NotFound)
            values.clear();
        return values;
    }

    BackendResult optimise() override {
        int* unwanted = nullptr;
        check(call("XPRSoptimize", "", unwanted, unwanted));
        int status = whole(SolutionStatus);
        // Its presolve does not tell the two apart.
        if (status == Infeasible || status == Unbounded)
            return {.status = status == Infeasible ? Status::Infeasible : Status::InfeasibleOrUnbounded};
        BackendResult result{.status = status == Optimal ? Status::Optimal : Status::Stopped};
        if (status != NotFound)
            result.values = fetch("XPRSgetsolution", columns);
        if (int cause = whole(StopStatus);
            whole(SolveStatus) == Failed || cause == MemoryError || cause == LicenceLost || cause == NumericalError)
            giveUp(*monitor, result.values,
                   cause == MemoryError      ? "Xpress ran out of memory"
                   : cause == LicenceLost    ? "Xpress lost its licence"
                   : cause == NumericalError ? "Xpress gave up over numerical difficulties"
                                             : "Xpress ended with an error");
        if (isInteger)
            result.bound = knownObjective(real(problem, BestBound));
        else if (status == Optimal)
            result.duals = fetch("XPRSgetduals", rows);
        return result;
    }

    static void onMessage(void*, void*, const char* text, int length, int kind) {
        if (kind > 0 && text)
            fmt::print("{}\n", std::string_view(text, length));
    }

    static int onClock(void*, void* context) {
        Monitor* monitor = static_cast<Xpress*>(context)->monitor;
        return monitor && monitor->stopRequested();
    }

    static int onSimplex(void* problem, void* context) {
        auto& self = *static_cast<Xpress*>(context);
        self.reportSimplex(self.real(problem, LpObjective));
        return 0;
    }

    static int onBarrier(void* problem, void* context) {
        auto& self = *static_cast<Xpress*>(context);
        self.reportInteriorPoint(self.real(problem, BarrierPrimal), self.real(problem, BarrierDual));
        return 0;
    }

    static int onSearch(void* problem, void* context) {
        auto& self = *static_cast<Xpress*>(context);
        reportSearch(*self.monitor, self.real(problem, BestInteger), self.real(problem, BestBound));
        return 0;
    }

    static void onSolution(void* problem, void* context) {
        auto& self = *static_cast<Xpress*>(context);
        std::vector<double> values(self.columns);
        int available = 1;
        double* unwanted = nullptr;
        int error =
            self.library.has("XPRSgetcallbacksolution")
                ? self.invoke("XPRSgetcallbacksolution", problem, &available, values.data(), 0, self.columns - 1)
                : self.invoke("XPRSgetlpsol", problem, values.data(), unwanted, unwanted, unwanted);
        if (error == 0 && available != 0)
            self.monitor->incumbent(values);
        onSearch(problem, context);
    }

    int (*readReal)(void*, int, double*) = library.get<int(void*, int, double*)>("XPRSgetdblattrib");
    int (*destroy)(void*) = library.get<int(void*)>("XPRSdestroyprob");
    int (*finish)() = library.get<int()>("XPRSfree");
    Path installation;
    void* problem = nullptr;
};

} // namespace

std::unique_ptr<Backend> makeXpress(const std::string& library) {
    return std::make_unique<Xpress>(library);
}

} // namespace gboml::solving
