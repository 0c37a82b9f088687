#pragma once

#include "compiler/output/results/summary.h"

#include <chrono>
#include <cstdio>

namespace gboml {

/// Control characters from users' files become spaces, so that they cannot steer the terminal.
void print(std::FILE* stream, std::string_view text);
void printError(std::string_view message);

/// Each with its source line and a caret; those milder than `mildest` are left out.
void printDiagnostics(std::FILE* stream, std::span<const Diagnostic> diagnostics, Severity mildest);

/// The one object of `--format json`: whatever `members` writes, and the diagnostics.
void printJson(std::span<const Diagnostic> diagnostics, const std::function<void(JsonWriter&)>& members = {});

/// The first column is aligned left, the others right.
void printTable(const std::vector<std::vector<std::string>>& rows);

/// Shows a solver's progress on standard error: in a terminal on one line, elsewhere as an occasional new one.
class ProgressLine {
public:
    explicit ProgressLine(bool withLog);
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine();

    SolveObserver observer;

private:
    void show(const SolveProgress& progress);

    bool inPlace;
    std::string phase;
    double shownAt = 0;
};

} // namespace gboml
