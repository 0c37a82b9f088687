// The licence in Gurobi's pip package holds only for its Python interface. With no other licence, we use that.
#include "compiler/platform/disk.h"
#include "compiler/platform/process.h"
#include "compiler/solve/backends/gurobi.h"

#include <array>
#include <fmt/format.h>
#include <sstream>

namespace gboml::solving {

namespace {

/// Takes a line of JSON for each request. Each answer is a line that starts with its kind; numbers are plain text.
constexpr const char* script = R"(
import json, os, queue, sys, threading
sys.path.insert(0, sys.argv[1])
sys.stdout.reconfigure(line_buffering=True)
ends = 3, 3
if os.name == "nt":
    import msvcrt
    ends = [msvcrt.open_osfhandle(int(handle), 0) for handle in os.environ["GBOMLC_CHANNEL"].split(",")]
reader = open(ends[0], encoding="utf-8", closefd=False)
writer = open(ends[1], "w", encoding="utf-8", newline="\n", closefd=False)
requests, stopping, basis = queue.Queue(), threading.Event(), None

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

def typed(name, text):
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.Model(env=env) as model:
        kind = (model.getParamInfo(name) or [name, str])[1]
    return int(float(text)) if kind is int else kind(text)

def version():
    gurobipy.Env().dispose()
    say("done", ".".join(map(str, gurobipy.gurobi.version())))

def solve(options, threads, gap, default_gap, cost, lower, upper, integers, start, index, value, senses, sides, offset, method):
    with gurobipy.Env(params={name: typed(name, text) for name, text in options}) as env, gurobipy.Model(env=env) as model:
        chosen = {name.lower() for name, _ in options}
        if "threads" not in chosen and not 0 < model.Params.Threads <= threads:
            model.Params.Threads = threads
        if "mipgap" not in chosen and (gap >= 0 or model.Params.MIPGap == 1e-4):
            model.Params.MIPGap = gap if gap >= 0 else default_gap
        run(model, cost, lower, upper, integers, start, index, value, senses, sides, offset, method)

def run(model, cost, lower, upper, integers, start, index, value, senses, sides, offset, method):
    global basis
    earlier, basis = basis if method >= 0 and model.Params.Method <= 1 else None, None
    whole = set(integers)
    kinds = ["I" if j in whole else "C" for j in range(len(cost))]
    x = [model.addVar(*column) for column in zip(lower, upper, cost, kinds)]
    for begin, end, sense, side in zip(start, start[1:], senses, sides):
        model.addLConstr(gurobipy.LinExpr(value[begin:end], [x[j] for j in index[begin:end]]), sense, side)
    model.ObjCon = offset
    model.update()
    if earlier:
        model.setAttr("VBasis", x, earlier[0])
        model.setAttr("CBasis", model.getConstrs(), earlier[1])
        if model.Params.Method < 0:
            model.Params.Method = method
    model.optimize(watch)
    if model.SolCount > 0:
        say("values", *model.getAttr("X", x))
    if model.Status == GRB.OPTIMAL and not integers:
        say("duals", *model.getAttr("Pi", model.getConstrs()))
        try:
            basis = model.getAttr("VBasis", x), model.getAttr("CBasis", model.getConstrs())
        except gurobipy.GurobiError:
            pass
    say("done", model.Status, int(bool(earlier)), getattr(model, "ObjBound", 1e100) if integers else 1e100)

threading.Thread(target=listen, daemon=True).start()
import gurobipy
from gurobipy import GRB
while True:
    name, *arguments = requests.get()
    try:
        {"version": version, "solve": solve}[name](*arguments)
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
Path pythonFor(const Path& packages) {
    Path above = packages.parent().parent();
    for (const Path& own : {above.parent() / "bin/python3", above / "Scripts/python.exe", above / "python.exe"})
        if (isProgram(own))
            return own;
    if (std::optional<Path> found = findProgram(onWindows ? "python" : "python3"))
        return *found;
    throw LicenceRefusal("the licence of gurobipy holds only in Python, and there is no python3");
}

/// The library lies in `gurobipy/.libs`, or on Windows in `gurobipy` itself.
Path packagesAround(const Path& library) {
    for (const Path& folder : library.ancestors())
        if (folder.name() == "gurobipy")
            return folder.parent();
    return library.parent();
}

class Gurobipy final : public Backend {
public:
    explicit Gurobipy(Path packages) : packages(std::move(packages)) {}

    std::string version() override { return ask(R"(["version"])", nullptr, nullptr); }

    void configure(const BackendOptions& wanted) override { settings = wanted; }

    BackendResult solve(const LinearProgram& program, Start start, Monitor& monitor) override {
        // Known ahead, which saves starting Python on every larger model.
        if (std::max(program.rows(), program.columns()) > sizeLimit)
            throw LicenceRefusal(fmt::format("the licence of gurobipy is limited to {} rows and columns", sizeLimit));
        std::vector<std::string> options;
        options.reserve(settings.options.size());
        for (const auto& [name, value] : settings.options)
            options.push_back(fmt::format("[{},{}]", jsonString(name), jsonString(value)));
        auto [senses, sides] = sensesAndSides(program, "=<>");
        auto list = [](const auto& items) { return fmt::format("[{}]", fmt::join(items, ",")); };
        int method = start == Start::Cold ? -1 : start == Start::CostsChanged ? 0 : 1;
        BackendResult outcome;
        std::vector<double> result = numbersIn(
            ask(fmt::format(R"(["solve",{},{},{},{},{},{},{},{},{},{},{},"{}",{},{},{}])", list(options),
                            settings.threads, settings.gap.value_or(-1), defaultGap, list(program.cost),
                            list(withInfinity(program.lower, 1e100)), list(withInfinity(program.upper, 1e100)),
                            list(program.integers), list(program.matrix.start), list(program.matrix.index),
                            list(program.matrix.value), fmt::join(senses, ""), list(sides), program.offset, method),
                &monitor, &outcome));
        outcome.bound = knownObjective(result.at(2));
        applyGurobiStatus(static_cast<int>(result.at(0)), outcome, monitor);
        outcome.warmStarted = result.at(1) != 0;
        return outcome;
    }

private:
    /// Returns the rest of the line that ends the answer. Only a solve has a monitor and an outcome.
    std::string ask(std::string request, Monitor* monitor, BackendResult* outcome) {
        if (!python)
            // It runs where `gurobi.env` may lie; `-I` keeps it from importing anything there.
            python.emplace(
                std::vector<std::string>{pythonFor(packages).native(), "-I", "-c", script, packages.native()},
                Path::current());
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
        if (kind == "licence")
            throw LicenceRefusal(rest);
        if (kind == "error" || !monitor || !outcome)
            throw std::runtime_error(rest);
        std::vector<double> numbers = numbersIn(rest);
        if (kind == "incumbent")
            monitor->incumbent(numbers);
        else if (kind == "search")
            reportSearch(*monitor, numbers.at(0), numbers.at(1));
        else
            (kind == "values" ? outcome->values : outcome->duals) = std::move(numbers);
    }

    Path packages;
    BackendOptions settings;
    std::optional<ChildProcess> python;
};

} // namespace

std::unique_ptr<Backend> makeGurobipy(const std::string& library) {
    return std::make_unique<Gurobipy>(packagesAround(Path(library)));
}

} // namespace gboml::solving
