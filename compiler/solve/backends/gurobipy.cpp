// The licence in Gurobi's pip package holds only for its Python interface. With no other licence, we use that.
#include "compiler/platform/process.h"
#include "compiler/solve/backends/gurobi.h"

#include <array>
#include <filesystem>
#include <fmt/format.h>
#include <sstream>

namespace gboml::solving {

namespace {

/// Takes a line of JSON for each request. Each answer is a line that starts with its kind; numbers are plain text.
constexpr const char* script = R"(
import json, os, queue, sys, threading
sys.path[0:1] = [sys.argv[1]]
sys.stdout.reconfigure(line_buffering=True)
reader, writer = open(3, closefd=False), open(3, "w", closefd=False)
requests, stopping, model = queue.Queue(), threading.Event(), None

def say(*words):
    print(*(str(word).replace("\n", " ") for word in words), file=writer, flush=True)

def listen():
    try:
        for line in reader:
            if line == "stop\n":
                stopping.set()
            else:
                stopping.clear()
                requests.put(json.loads(line))
    finally:
        os._exit(0)

def watch(model, where):
    if where == GRB.Callback.MIPSOL:
        say("incumbent", *model.cbGetSolution(model.getVars()))
    elif where == GRB.Callback.MIP:
        say("search", model.cbGet(GRB.Callback.MIP_OBJBST), model.cbGet(GRB.Callback.MIP_OBJBND))
    if stopping.is_set():
        model.terminate()

def configure(options):
    env.resetParams()
    for name, value in options:
        info = gurobipy.Model(env=env).getParamInfo(name) if name.isalnum() else None
        if not info:
            return say("option", f"gurobi has no option `{name}`")
        try:
            env.setParam(name, info[1](value))
        except (ValueError, gurobipy.GurobiError):
            return say("option", f"gurobi's option `{name}` does not take the value `{value}`")
    say("done", ".".join(map(str, gurobipy.gurobi.version())))

def solve(cost, lower, upper, integers, start, index, value, senses, sides, offset, method):
    global model
    basis = None
    if method >= 0 and model is not None:
        try:
            basis = model.VBasis, model.CBasis
        except AttributeError:
            pass
    model = gurobipy.Model(env=env)
    whole = set(integers)
    kinds = ["I" if j in whole else "C" for j in range(len(cost))]
    x = [model.addVar(*column) for column in zip(lower, upper, cost, kinds)]
    for begin, end, sense, side in zip(start, start[1:], senses, sides):
        model.addLConstr(gurobipy.LinExpr(value[begin:end], [x[j] for j in index[begin:end]]), sense, side)
    model.ObjCon = offset
    model.update()
    if basis:
        model.setAttr("VBasis", x, basis[0])
        model.setAttr("CBasis", model.getConstrs(), basis[1])
        model.Params.Method = method
    model.optimize(watch)
    if model.SolCount > 0:
        say("values", *model.getAttr("X", x))
    if model.Status == GRB.OPTIMAL and not integers:
        say("duals", *model.getAttr("Pi", model.getConstrs()))
    say("done", model.Status, int(bool(basis)))

threading.Thread(target=listen, daemon=True).start()
import gurobipy
from gurobipy import GRB
env = None
while True:
    name, *arguments = requests.get()
    try:
        env = env or gurobipy.Env()
        {"configure": configure, "solve": solve}[name](*arguments)
    except gurobipy.GurobiError as error:
        say("licence" if error.errno in (GRB.Error.NO_LICENSE, GRB.Error.SIZE_LIMIT_EXCEEDED) else "error", error)
)";

/// The most rows or columns that the pip licence takes.
constexpr int sizeLimit = 2000;

std::string jsonString(const std::string& text) {
    std::string quoted = "\"";
    for (char letter : text)
        quoted += letter == '"' || letter == '\\' || letter < ' ' ? fmt::format("\\u{:04x}", letter & 0xff)
                                                                  : std::string(1, letter);
    return quoted + '"';
}

std::vector<double> numbersIn(const std::string& text) {
    std::vector<double> numbers;
    std::istringstream words(text);
    for (std::string word; words >> word;)
        numbers.push_back(std::strtod(word.c_str(), nullptr));
    return numbers;
}

/// The interpreter of the environment that holds the package, or else the one on the path.
std::string pythonFor(const std::filesystem::path& packages) {
    std::filesystem::path own = packages.parent_path().parent_path().parent_path() / "bin" / "python3";
    if (std::error_code ignored; std::filesystem::exists(own, ignored))
        return own;
    if (std::optional<Path> found = findProgram("python3"))
        return found->native();
    throw LicenceRefusal("the licence of gurobipy holds only in Python, and there is no python3");
}

class Gurobipy final : public Backend {
public:
    explicit Gurobipy(std::filesystem::path packages) : packages(std::move(packages)) {}

    std::string version() override { return configurePython(); }

    void configure(const BackendOptions& wanted) override {
        settings = wanted;
        if (!settings.options.empty())
            configurePython();
    }

    BackendResult solve(const LinearProgram& program, Start start, Monitor& monitor) override {
        // Known ahead, which saves starting Python on every larger model.
        if (std::max(program.rows(), program.columns()) > sizeLimit)
            throw LicenceRefusal(fmt::format("the licence of gurobipy is limited to {} rows and columns", sizeLimit));
        configurePython();
        auto [senses, sides] = sensesAndSides(program, "=<>");
        auto list = [](const auto& items) { return fmt::format("[{}]", fmt::join(items, ",")); };
        int method = start == Start::Cold ? -1 : start == Start::CostsChanged ? 0 : 1;
        BackendResult outcome;
        std::vector<double> result = numbersIn(
            ask(fmt::format(R"(["solve",{},{},{},{},{},{},{},"{}",{},{},{}])", list(program.cost),
                            list(withInfinity(program.lower, 1e100)), list(withInfinity(program.upper, 1e100)),
                            list(program.integers), list(program.matrix.start), list(program.matrix.index),
                            list(program.matrix.value), fmt::join(senses, ""), list(sides), program.offset, method),
                &monitor, &outcome));
        outcome.status = gurobiStatus(static_cast<int>(result.at(0)));
        outcome.proven = outcome.status == Status::Infeasible;
        outcome.warmStarted = result.at(1) != 0;
        return outcome;
    }

private:
    /// Returns Gurobi's version.
    std::string configurePython() {
        std::string options =
            fmt::format(R"(["Threads","{}"],["MIPGap","{}"])", settings.threads, settings.gap.value_or(defaultGap));
        for (const auto& [name, value] : settings.options)
            options += fmt::format(",[{},{}]", jsonString(name), jsonString(value));
        return ask(fmt::format(R"(["configure",[{}]])", options), nullptr, nullptr);
    }

    /// Returns the rest of the line that ends the answer. Only a solve has a monitor and an outcome.
    std::string ask(std::string request, Monitor* monitor, BackendResult* outcome) {
        if (!python)
            python.emplace(std::vector<std::string>{pythonFor(packages), "-c", script, packages});
        ChildProcess& child = *python;
        request += '\n';
        child.channel().send(request.data(), request.size());
        for (std::string pending;;) {
            if (monitor && monitor->stopRequested())
                child.channel().send("stop\n", 5);
            std::vector<bool> ready = waitForInput(std::array{child.channel(), child.output()}, 0.05);
            if (std::string printed; ready[1] && child.output().receiveSome(printed)) {
                fmt::print("{}", printed);
                continue;
            }
            if (ready[0] && !child.channel().receiveSome(pending))
                throw std::runtime_error("Python ended with " + child.end() + " while running gurobipy");
            for (size_t end = 0; (end = pending.find('\n')) != std::string::npos; pending.erase(0, end + 1)) {
                size_t space = std::min(pending.find(' '), end - 1);
                std::string kind = pending.substr(0, space);
                std::string rest = pending.substr(space + 1, end - space - 1);
                if (kind == "done")
                    return rest;
                handle(kind, rest, monitor, outcome);
            }
        }
    }

    static void handle(const std::string& kind, const std::string& rest, Monitor* monitor, BackendResult* outcome) {
        if (kind == "option")
            throw BadOption(rest);
        if (kind == "licence")
            throw LicenceRefusal(rest);
        if (kind == "error" || !monitor || !outcome)
            throw std::runtime_error(rest);
        std::vector<double> numbers = numbersIn(rest);
        if (kind == "incumbent")
            monitor->incumbent(numbers);
        else if (kind == "search")
            monitor->progress("branch and bound", knownObjective(numbers.at(0)),
                              relativeGap(numbers[0], numbers.at(1)));
        else
            (kind == "values" ? outcome->values : outcome->duals) = std::move(numbers);
    }

    std::filesystem::path packages;
    BackendOptions settings;
    std::optional<ChildProcess> python;
};

} // namespace

std::unique_ptr<Backend> makeGurobipy(const std::string& library) {
    return std::make_unique<Gurobipy>(std::filesystem::path(library).parent_path().parent_path().parent_path());
}

} // namespace gboml::solving
