// The only file that sees CLI11.

#include "cli/commands.h"
#include "compiler/solve/solver.h"
#include "compiler/source/messages.h"
#include "compiler/source/paths.h"
#include "lsp/transport/server_main.h"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

namespace gboml {

namespace {

std::pair<std::string, std::string> splitPair(const std::string& flag, const std::string& text) {
    size_t equals = text.find('=');
    if (equals == std::string::npos || equals == 0 || equals + 1 == text.size())
        throw UsageError(flag + " takes NAME=VALUE, not " + quote(text));
    return {text.substr(0, equals), text.substr(equals + 1)};
}

double numberOf(const std::string& flag, const std::string& text, double least, double greatest, bool whole,
                const std::string& what) {
    char* end = nullptr;
    double number = std::strtod(text.c_str(), &end);
    if (text.empty() || *end != '\0' || !(number >= least && number <= greatest) ||
        (whole && number != std::floor(number)))
        throw UsageError(flag + " takes " + what + ", not " + quote(text));
    return number;
}

/// Adds options to one command.
class Command {
public:
    Command(CLI::App& app, Invocation& invocation) : app(app), invocation(invocation), settings(invocation.settings) {}

    Command(CLI::App& parent, Invocation& invocation, const std::string& name, const std::string& summary,
            int (*run)(const Invocation&))
        : Command(*parent.add_subcommand(name, summary), invocation) {
        app.callback([&invocation, run] { invocation.run = run; });
    }

    /// An option that may be repeated; `take` gets each value in turn.
    CLI::Option* each(const std::string& flag, const std::string& type, const std::string& help,
                      const std::function<void(const std::string&)>& take) {
        auto all = [take](const std::vector<std::string>& values) { std::ranges::for_each(values, take); };
        return app.add_option_function<std::vector<std::string>>(flag, all, help)
            ->type_name(type)
            ->allow_extra_args(false);
    }

    Command& flag(const std::string& name, bool& target, const std::string& help) {
        app.add_flag(name, target, help);
        return *this;
    }

    Command& files(const std::string& help, bool several = false) {
        auto take = [&files = invocation.files](const std::vector<std::string>& paths) {
            files = std::vector<Path>(paths.begin(), paths.end());
        };
        app.add_option_function<std::vector<std::string>>("FILE", take, help)
            ->required()
            ->expected(1, several ? -1 : 1)
            ->type_name("");
        return *this;
    }

    Command& outputs(const std::string& help, bool required) {
        each("-o,--output", "OUT", help, [&list = invocation.outputs](const auto& path) {
            list.emplace_back(path);
        })->required(required);
        return *this;
    }

    Command& format(const std::vector<std::string>& names = {"text", "json"}) {
        each("--format", fmt::format("{}", fmt::join(names, "|")), "With json, one object on standard output",
             [&call = invocation, names](const auto& name) {
                 if (std::ranges::count(names, name) == 0)
                     throw UsageError("--format takes " + listed(names, "or") + ", not " + quote(name));
                 call.format = name;
                 call.json = name == "json";
             });
        return *this;
    }

    Command& modelOptions() {
        Settings& s = settings;
        each("--horizon", "N", "Replace T; a shorter one implies --lenient", [&s](const auto& text) {
            s.horizon =
                static_cast<int64_t>(numberOf("--horizon", text, 0, maxIndex, true, "a whole number from 0 to 1e15"));
        });
        each("--set", "PATH=VALUE", "Replace a parameter: global.wacc=0.05, PV.factor=@other.csv",
             [&s](const auto& text) {
                 auto [path, value] = splitPair("--set", text);
                 s.set.push_back({path, value, Path::current()});
             });
        each("--drop", "PATH", "Leave out a node, hyperedge or labelled constraint: HUB.PV, BATTERY.cycle",
             [&s](const auto& path) { s.drop.push_back({path}); });
        app.add_flag_callback(
            "--lenient", [&s] { s.lenient = true; }, "Drop rows that read outside a vector, as gboml does");
        each("--limit", "NAME=N", "Raise a limit: matrix, work or instances", [&s](const auto& text) {
            auto [name, value] = splitPair("--limit", text);
            s.setLimit(name, numberOf("--limit", value, 1, maxIndex, false, "a positive number"));
        });
        return threads("--threads");
    }

    Command& threads(const std::string& name) {
        each(name, "N", "Cores to use; all by default", [&s = settings, name](const auto& text) {
            s.threads = static_cast<int>(numberOf(name, text, 1, 1024, true, "a whole number from 1 to 1024"));
        });
        return *this;
    }

    Command& solverLibrary(const std::string& name) {
        each(name, "PATH", "The solver's shared library",
             [&library = invocation.solverLibrary](const auto& path) { library = Path(path).canonical().text(); });
        return *this;
    }

    Command& solverLimits() {
        Settings& s = settings;
        each("--time-limit", "SECONDS", "Stop after this much wall-clock time", [&s](const auto& text) {
            s.timeLimit = numberOf("--time-limit", text, 1e-9, 1e9, false, "a positive number of seconds");
        });
        each("--gap", "G", "Relative gap at which an integer model counts as solved",
             [&s](const auto& text) { s.gap = numberOf("--gap", text, 0, 1e9, false, "a number of at least 0"); });
        each("--solver-option", "K=V", "An option in the solver's own terms",
             [&s](const auto& text) { s.solverOptions.push_back(splitPair("--solver-option", text)); });
        return flag("-v,--verbose", invocation.verbose, "Show the solver's log");
    }

    Command& solverOptions() {
        each("--solver", "NAME", listed(solverNames(), "or"), [&s = settings](const auto& name) {
            if (std::ranges::count(solverNames(), name) == 0)
                throw UsageError("--solver takes " + listed(solverNames(), "or") + ", not " + quote(name));
            s.solver = name;
        });
        return solverLibrary("--solver-library").solverLimits();
    }

    Command& per() {
        each("--per", "PATH[*FACTOR [UNIT]]", "Give the cost per unit of this variable or parameter",
             [&s = settings](const auto& text) { s.presentation.per = text; });
        return *this;
    }

    Command& resultFiles() {
        return outputs("A .json, .csv, .parquet or .html file for the full solution", false)
            .flag("--detailed", invocation.detailed, "Add duals, slacks and reduced costs to result files")
            .flag("--column-csv", invocation.columnCsv, "Write each series of a .csv as a column, not a row")
            .flag("--tidy", invocation.tidyCsv, "Write a .csv with one row for each value")
            .flag("--series", invocation.withSeries, "Also give each series' total, peak, full-load hours and cycles")
            .per();
    }

    Command& saving() {
        each("--save", "NAME", "Keep this run, for `runs` and `compare`",
             [&name = invocation.save](const auto& text) { name = text; });
        return *this;
    }

    /// Where runs are looked for.
    Command& runsPlace() {
        files("A model, or a folder of models; the current one by default");
        app.get_option("FILE")->required(false);
        return *this;
    }

    CLI::App& app;

private:
    Invocation& invocation;
    Settings& settings;
};

void addSweepOptions(Command& command, SweepFlags& sweep) {
    command.app.add_option("--scenarios", sweep.table, "A table with the column `scenario`, and one per --set path")
        ->type_name("TABLE.csv");
    command.each("--grid", "PATH=VALUES", "Solve for each of 1,2,5 or FIRST:STEP:LAST",
                 [&sweep](const auto& text) { sweep.grids.push_back(text); });
    command.each("-j,--jobs", "N", "Solves at once", [&sweep](const auto& text) {
        sweep.jobs = static_cast<int>(numberOf("--jobs", text, 1, 4096, true, "a whole number from 1 to 4096"));
    });
    command.flag("--slurm", sweep.slurm, "Submit to Slurm; run again to collect")
        .flag("--wait", sweep.wait, "Stay until Slurm is done");
    auto passOn = [&](const std::string& flag, const std::string& type, const std::string& help,
                      const std::string& prefix) {
        command.each(flag, type, help,
                     [&sweep, prefix](const auto& text) { sweep.sbatchOptions.push_back(prefix + text); });
    };
    passOn("--partition", "NAME", "Slurm's partition", "--partition=");
    passOn("--time", "H:MM:SS", "Slurm's time limit per scenario", "--time=");
    passOn("--memory,--mem", "SIZE", "Slurm's memory per scenario, such as 16G", "--mem=");
    passOn("--sbatch-option", "OPTION", "Any other, as in --sbatch-option=--account=x", "");
    command.app.add_option("--slurm-task", sweep.batch)->group("");
}

void addRunsOptions(Command command, RunFlags& runs) {
    command.runsPlace()
        .app.add_option("--show", runs.shown, "Print a run as `solve` did; with -o, write it")
        ->type_name("RUN");
    command.each("--name", "RUN=NAME", "Name a run, so that the size cap spares it",
                 [&runs](const auto& text) { runs.names.push_back(splitPair("--name", text)); });
    command.each("--remove", "RUN", "Remove a run", [&runs](const auto& run) { runs.removed.push_back(run); });
    command.resultFiles().format();
}

void addCompareOptions(Command command, RunFlags& runs) {
    command.app.add_option("FIRST", runs.first, "A run's name or id")->required()->type_name("");
    command.app.add_option("SECOND", runs.second, "Another's")->required()->type_name("");
    command.runsPlace().outputs("A .html file for the comparison", false).format();
}

void addCommands(CLI::App& app, Invocation& invocation) {
    auto add = [&](const std::string& name, const std::string& summary, int (*run)(const Invocation&)) {
        return Command(app, invocation, name, summary, run);
    };
    add("check", "Report all diagnostics, without solving", runCheck)
        .files("Main files, or folders of models", true)
        .flag("--fix", invocation.fix, "Apply the fixes that leave the matrix unchanged")
        .format({"text", "json", "sarif", "github"})
        .modelOptions();
    add("stats", "Build the matrix and print its sizes", runStats).files("The model").format().modelOptions();
    add("export", "Write the matrix for other solvers", runExport)
        .files("The model")
        .outputs("A .mps or .lp file", true)
        .format()
        .modelOptions();
    add("solve", "Solve, and print the objective, costs and capacities", runSolve)
        .files("The model")
        .resultFiles()
        .saving()
        .format()
        .modelOptions()
        .solverOptions();
    addRunsOptions(add("runs", "List the saved runs, or show, name or remove one", runRuns), invocation.runs);
    addCompareOptions(add("compare", "Tell what differs between two saved runs", runCompare), invocation.runs);
    addSweepOptions(add("sweep", "Solve once per scenario, and summarise", runSweep)
                        .files("The model")
                        .outputs("The folder for the results; a sweep goes on from what is in it", true)
                        .flag("--detailed", invocation.detailed, "Add duals, slacks and reduced costs to result files")
                        .per()
                        .format()
                        .modelOptions()
                        .solverOptions(),
                    invocation.sweep);
    add("explain", "Tell why the model is infeasible or unbounded, and its numerical ranges", runExplain)
        .files("The model")
        .format()
        .modelOptions()
        .solverOptions();
    add("sensitivity", "Solve, and rank the parameters by their effect on the optimal cost", runSensitivity)
        .files("The model")
        .flag("--all", invocation.all, "Print every parameter, not only the twenty with the most effect")
        .format()
        .modelOptions()
        .solverOptions();
    add("fmt", "Format models in place", runFormat)
        .files("Models, or folders of models", true)
        .flag("--check", invocation.checkOnly, "Change nothing; exit with 1 if a file would change")
        .format();
    add("lsp", "Run the language server on standard input and output",
        [](const Invocation&) { return runLanguageServer(); })
        .app.allow_extras()
        ->add_flag("--stdio")
        ->description("Accepted for the editors that pass it");
    add("solvers", "List the solvers that were found, and how to get the others", runSolvers)
        .format()
        .solverLibrary("--solver-library");
    add("codes", "Describe every diagnostic code", runCodes).format();
}

void addLegacyFlags(CLI::App& app, Invocation& invocation) {
    LegacyFlags& legacy = invocation.legacy;
    Command command(app, invocation);
    command.files("The model");
    // In the order of precedence that the Python compiler gives them.
    for (std::string name :
         {"linprog", "clp", "cbc", "cplex_benders", "cplex", "gurobi", "xpress", "dsp_dw", "dsp_de", "highs"})
        app.add_flag_callback(
            "--" + name, [&legacy, name] { legacy.solverFlag = legacy.solverFlag.empty() ? name : legacy.solverFlag; },
            "Solver");
    command.flag("--json", legacy.json, "Write STEM.json")
        .flag("--row_csv", legacy.rowCsv, "Write STEM.csv, a row per series")
        .flag("--col_csv", legacy.columnCsv, "Write STEM.csv, a column per series")
        .flag("--lex", legacy.tokens, "Print the tokens")
        .flag("--parse", legacy.tree, "Print the tree")
        .flag("--matrix", legacy.matrix, "Print the matrix")
        .flag("--log", legacy.log, "Print to FILE with the extension .out");
    app.add_option("--output", legacy.stem, "The result files' path without extension")->type_name("STEM");
    app.add_option("--opt", legacy.optionFile, "A file of solver options")->type_name("FILE");
    command
        .each("--detailed", "[FILE]", "Add duals and the like; FILE lists the wanted ones",
              [&invocation](const auto& path) {
                  invocation.detailed = true;
                  invocation.legacy.detailFile = path;
              })
        ->expected(0, 1);
    command.solverLibrary("--solver_lib").threads("--nb_processes").modelOptions().solverLimits();
    app.callback([&invocation] { invocation.run = runLegacy; });
}

/// The Python compiler's command line has a file where ours has a command.
bool isLegacy(CLI::App& app, const std::vector<std::string>& arguments) {
    const std::string& first = arguments[0];
    Nearest nearest(first);
    for (const CLI::App* command : app.get_subcommands({})) {
        if (command->get_name() == first)
            return false;
        nearest.consider(command->get_name());
    }
    if (first == "-h" || first == "--help" || first == "--version")
        return false;
    if (first.find_first_of("./") == std::string::npos && !first.starts_with("--") &&
        !findPath(Path::current(), first).exists)
        throw UsageError("unknown command " + quote(first) + nearest.hint());
    return true;
}

} // namespace

void parseArguments(std::vector<std::string> arguments, Invocation& invocation) {
    CLI::App modern("Compiler and language server for GBOML models.", "gbomlc");
    CLI::App legacy("The command line of the Python compiler, gboml.", "gbomlc");
    modern.set_version_flag("--version", "gbomlc " GBOMLC_VERSION);
    modern.footer("`gbomlc FILE --cbc --json` takes the flags of the Python compiler; see `gbomlc FILE --help`.\n"
                  "Exit status: 0 done, 1 errors in the model, 2 wrong usage, 3 no solution.");
    modern.require_subcommand(1);
    addCommands(modern, invocation);
    addLegacyFlags(legacy, invocation);
    if (arguments.empty())
        throw UsageError("a command is missing\n\n" + modern.help());
    // Known ahead, so that even wrong usage is answered in JSON.
    for (size_t i = 0; i < arguments.size(); i++)
        if (arguments[i] == "--format=json" || (i > 0 && arguments[i - 1] == "--format" && arguments[i] == "json"))
            invocation.json = true;
    CLI::App& app = isLegacy(modern, arguments) ? legacy : modern;
    invocation.sweep.arguments = arguments;
    std::ranges::reverse(arguments);
    try {
        app.parse(arguments);
    } catch (const CLI::Success& request) {
        app.exit(request);
    } catch (const CLI::ParseError& error) {
        // The value of an unknown option passes for one file too many.
        for (const std::string& extra : app.remaining(true))
            if (extra.starts_with('-'))
                throw UsageError("this command has no option " + quote(extra) + "; see `gbomlc --help`");
        throw UsageError(std::string(error.what()) + "; see `gbomlc --help`");
    }
}

} // namespace gboml
