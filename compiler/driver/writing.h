// Every file that a front end writes for a model goes through here, or through a sweep's folder.
#pragma once

#include "compiler/driver/open_model.h"
#include "compiler/output/results/results.h"

namespace gboml {

enum class OutputKind : uint8_t { Matrix, Results };

/// By the extension; nothing if no writer knows it.
std::optional<OutputKind> outputKindOf(const Path& path);

/// Throws UsageError unless such a file could be written there, so that no long solve is lost.
void requireWritable(const Path& path, OutputKind kind);

struct ResultFormat {
    DetailNames details;
    CsvLayout layout = CsvLayout::Rows;
    std::optional<Presentation> presentation; ///< In place of the one that the model was compiled under.
    std::function<Sensitivity()> sensitivity; ///< Optional. Only a report asks for it.
};

// These throw UsageError rather than replace an input, and DiskError.

void exportMatrix(const CompiledModel& model, const Path& path, const std::stop_token& stop = {});
/// The solution has values.
void exportResults(const CompiledModel& model, const Solution& solution, const Path& path,
                   const ResultFormat& format = {});

} // namespace gboml
