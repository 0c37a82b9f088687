#include "cli/console.h"
#include "cli/interactive.h"
#include "compiler/driver/sweep/slurm.h"
#include "compiler/platform/disk.h"
#include "compiler/platform/terminal.h"

namespace gboml {

namespace {

int fail(const Invocation& invocation, int status, std::span<const Diagnostic> diagnostics, const std::string& error) {
    if (invocation.json) {
        printJson(diagnostics, [&](JsonWriter& json) {
            if (invocation.run != runStats && invocation.run != runExport && invocation.run != runCheck &&
                invocation.run != runFormat)
                json.member("status", "error").member("objective", std::optional<double>());
            if (!error.empty())
                json.member("error", error);
        });
    } else {
        printDiagnostics(stderr, diagnostics, Severity::Warning);
    }
    if (!error.empty())
        printError(error);
    return status;
}

int run(std::vector<std::string> arguments) {
    Invocation invocation;
    try {
        parseArguments(std::move(arguments), invocation);
        int status = invocation.run ? invocation.run(invocation) : Done;
        if (std::fflush(stdout) != 0 && errno != EPIPE)
            throw DiskError("cannot write to standard output");
        return status;
    } catch (const Rejected& rejected) {
        return fail(invocation, rejected.cause == Rejected::Cause::Settings ? WrongUsage : ModelErrors,
                    rejected.diagnostics, rejected.context);
    } catch (const sweep::SlurmError& error) {
        return fail(invocation, NoSolution, {}, error.what());
    } catch (const UsageError& error) {
        return fail(invocation, WrongUsage, {}, error.what());
    } catch (const DiskError& error) {
        return fail(invocation, ModelErrors, {}, error.what());
    } catch (const std::bad_alloc&) {
        return fail(invocation, ModelErrors, {}, "there is not enough memory for this model");
    }
}

} // namespace

} // namespace gboml

int main(int count, char** arguments) {
    try {
        gboml::prepareStandardStreams();
        if (count == 2 && arguments[1] == gboml::solverProcessArgument)
            return gboml::runSolverProcess();
        return gboml::run(gboml::programArguments(count, arguments));
    } catch (const std::exception& error) {
        std::fprintf(stderr, "gbomlc: error: %s\n", error.what());
        return gboml::ModelErrors;
    }
}
