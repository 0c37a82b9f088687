#include "compiler/driver/writing.h"

#include "compiler/output/matrix/matrix_files.h"
#include "compiler/output/results/setup.h"
#include "compiler/output/views/page.h"
#include "compiler/output/views/report.h"
#include "compiler/platform/disk.h"
#include "compiler/source/messages.h"

#include <cassert>

namespace gboml {

namespace {

void requireKind(const Path& path, OutputKind kind) {
    if (outputKindOf(path) != kind)
        throw UsageError("cannot tell the format of " + quote(path.native()) +
                         (kind == OutputKind::Matrix ? "; `export` writes .mps and .lp"
                                                     : "; `solve` writes .json, .csv, .parquet and .html"));
    if (isReportPath(path) && !hasPages())
        throw UsageError(std::string(noPagesAdvice));
}

} // namespace

std::optional<OutputKind> outputKindOf(const Path& path) {
    if (isMatrixPath(path))
        return OutputKind::Matrix;
    return isResultPath(path) ? std::optional(OutputKind::Results) : std::nullopt;
}

void requireWritable(const Path& path, OutputKind kind) {
    requireKind(path, kind);
    try {
        AtomicFile trial(path);
    } catch (const DiskError& error) {
        throw UsageError(error.what());
    }
}

void exportMatrix(const CompiledModel& model, const Path& path, const std::stop_token& stop) {
    requireKind(path, OutputKind::Matrix);
    model.inputs.refuseReplacing(path);
    writeMatrixFile(model.compiled, path, stop);
}

void exportResults(const CompiledModel& model, const Solution& solution, const Path& path, const ResultFormat& format) {
    assert(solution.values.size() == model.compiled.matrix.columns());
    requireKind(path, OutputKind::Results);
    model.inputs.refuseReplacing(path);
    writeResultFile({model.compiled, solution, format.details, describeOverrides(model.settings),
                     format.presentation.value_or(model.settings.presentation), format.sensitivity},
                    path, format.layout);
}

} // namespace gboml
