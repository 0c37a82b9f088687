// The command line of the Python compiler, with its result files and exit statuses.

#include "cli/console.h"
#include "cli/interactive.h"
#include "cli/legacy_dumps.h"
#include "compiler/driver/writing.h"
#include "compiler/platform/disk.h"
#include "compiler/platform/terminal.h"
#include "compiler/source/messages.h"

#include <ctime>
#include <fmt/core.h>
#include <sstream>

namespace gboml {

namespace {

std::string solverOf(const std::string& flag) {
    if (flag == "linprog")
        return "auto";
    if (flag == "clp" || flag == "cbc")
        return "cbc";
    if (flag == "highs" || flag == "gurobi" || flag == "cplex" || flag == "xpress")
        return flag;
    throw UsageError(
        fmt::format("--{} is not supported; use --highs, --cbc, --gurobi, --cplex or --xpress, or write the matrix for "
                    "another solver with `gbomlc export FILE -o model.mps`",
                    flag));
}

std::vector<std::vector<std::string>> wordsByLine(const std::string& path) {
    DecodedText decoded;
    try {
        decoded = decodeText(readDiskFile(Path(path), maxModelBytes));
    } catch (const DiskError& error) {
        decoded.fault = error.what();
    }
    if (!decoded.fault.empty())
        throw UsageError(fmt::format("cannot read {}: {}", quote(path), decoded.fault));
    std::vector<std::vector<std::string>> lines;
    std::istringstream text(decoded.text);
    for (std::string line; std::getline(text, line);) {
        std::istringstream words(line.substr(0, line.find('#')));
        auto& list = lines.emplace_back();
        for (std::string word; words >> word;)
            list.push_back(word);
    }
    return lines;
}

/// Lines are `NAME VALUE`, or for HiGHS `TYPE NAME VALUE`.
void readOptions(const std::string& path, Settings& settings) {
    size_t number = 0;
    for (const auto& words : wordsByLine(path)) {
        number++;
        if (words.size() == 2 || words.size() == 3)
            settings.solverOptions.emplace_back(words[words.size() == 3 && words[1] != "=" ? 1 : 0], words.back());
        else if (!words.empty())
            throw UsageError(fmt::format("{}:{}: expected an option's name and its value", path, number));
    }
}

DetailNames detailsOf(const Invocation& invocation) {
    if (!invocation.detailed)
        return {};
    if (invocation.legacy.detailFile.empty())
        return invocation.legacy.solverFlag == "gurobi" ? DetailNames{"Pi", "Slack", "RC"} : DetailNames::usual();
    DetailNames names;
    for (const auto& words : wordsByLine(invocation.legacy.detailFile))
        for (const std::string& word : words) {
            std::string name = lowered(word);
            if (name == "dual" || name == "pi")
                names.dual = word;
            else if (name == "slack")
                names.slack = word;
            else if (name == "reduced_cost" || name == "rc")
                names.reducedCost = word;
            else
                print(stderr,
                      fmt::format("warning: the attribute {} is not available; there are `dual` (`Pi`), `slack` "
                                  "(`Slack`) and `reduced_cost` (`RC`)\n",
                                  quote(word)));
        }
    return names;
}

std::string stemOf(const Invocation& invocation) {
    if (!invocation.legacy.stem.empty())
        return invocation.legacy.stem;
    std::time_t now = std::time(nullptr);
    char stamp[32];
    std::strftime(stamp, sizeof stamp, "_%Y_%m_%d_%H_%M_%S", std::gmtime(&now));
    return invocation.files[0].withExtension("").text() + stamp;
}

std::string_view verdictOf(const Solution& solution) {
    switch (solution.status) {
    case Status::Optimal: return "Optimal solution found";
    case Status::Feasible: return "Feasible solution found";
    case Status::Infeasible: return "Problem is infeasible";
    case Status::Unbounded: return "Problem is unbounded";
    case Status::Error: return "An error occurred";
    default:
        return solution.objective ? "Sub-optimal solution as solver was stopped"
                                  : "Solver returned with unknown status";
    }
}

int solveAndWrite(const Invocation& invocation, const CompiledModel& model, const DetailNames& details) {
    const LegacyFlags& flags = invocation.legacy;
    Solution solution = solveInteractively(invocation, model);
    for (const std::string& note : solution.notes)
        print(stderr, "note: " + note + "\n");
    if (!solution.error.empty())
        printError(solution.error);
    print(stdout, fmt::format("{}\n", verdictOf(solution)));
    if (!solution.objective)
        return Done;
    print(stdout, fmt::format("Objective: {}\n", shortNumber(*solution.objective, 10)));
    if (solution.integer)
        print(stdout, fmt::format("With integers: {}\n", describeGap(solution)));
    for (const Path& path : invocation.outputs) {
        exportResults(model, solution, path, {details, flags.columnCsv ? CsvLayout::Columns : CsvLayout::Rows});
        print(stdout, "File saved: " + path.native() + "\n");
    }
    return Done;
}

/// The files that only this command line reads are inputs too, and its log is an output.
void prepareOutputs(const Invocation& invocation) {
    const LegacyFlags& flags = invocation.legacy;
    InputFiles inputs;
    for (const std::string& file : {flags.optionFile, flags.detailFile})
        if (!file.empty())
            inputs.add(Path(file));
    for (const Path& output : invocation.outputs)
        inputs.refuseReplacing(output);
    if (!flags.log)
        return;
    inputs.add(currentInputsOf(invocation.files[0]));
    for (const Assignment& given : invocation.settings.set)
        if (given.value.starts_with('@'))
            inputs.add(given.folder / given.value.substr(1));
    Path log = invocation.files[0].withExtension(".out");
    inputs.refuseReplacing(log);
    if (!redirectOutput(log))
        throw UsageError("cannot write the log " + quote(log.native()));
}

} // namespace

int runLegacy(const Invocation& given) {
    Invocation invocation = given;
    const LegacyFlags& flags = invocation.legacy;
    invocation.settings.lenient = true;
    if (!flags.solverFlag.empty())
        invocation.settings.solver = solverOf(flags.solverFlag);
    // The Python compiler reads the file for these solvers only.
    if (!flags.optionFile.empty() && invocation.settings.solver == flags.solverFlag && flags.solverFlag != "cbc")
        readOptions(flags.optionFile, invocation.settings);
    else if (!flags.optionFile.empty())
        print(stderr, "warning: --opt applies to --highs, --gurobi, --cplex and --xpress, and is ignored\n");
    if (invocation.settings.solver == "cbc" || invocation.settings.solver == "auto")
        invocation.solverLibrary.clear();
    DetailNames details = detailsOf(invocation);
    std::string stem = stemOf(invocation);
    for (auto [wanted, extension] :
         {std::pair(flags.json, ".json"), std::pair(flags.rowCsv || flags.columnCsv, ".csv")})
        if (wanted && !flags.solverFlag.empty())
            requireWritable(invocation.outputs.emplace_back(stem + extension), OutputKind::Results);

    CompiledModel model;
    try {
        prepareOutputs(invocation);
        model = compileInteractively(invocation);
    } catch (const Rejected& rejected) {
        printDiagnostics(stdout, rejected.diagnostics, Severity::Warning);
        return rejected.cause == Rejected::Cause::Model ? LegacyModelErrors : WrongUsage;
    }
    if (flags.tokens)
        printTokens(*model.compiled.model->main);
    if (flags.tree)
        printTree(*model.compiled.model->main);
    if (flags.matrix)
        printMatrix(model.compiled);
    print(stdout, fmt::format("Compiled in {:.3f} s\n", model.seconds));
    if (!flags.solverFlag.empty())
        return solveAndWrite(invocation, model, details);
    print(stdout, "No solver was chosen\n");
    return Done;
}

} // namespace gboml
