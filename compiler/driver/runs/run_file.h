// One run is one file of four parts: a line with the format's version and the other parts' sizes and checksums, a
// summary and the details, both as JSON, and packed numbers. A list of runs reads only the summaries.
#pragma once

#include "compiler/platform/path.h"

#include <nlohmann/json.hpp>
#include <optional>

namespace gboml {

struct SavedRun {
    Path file;
    std::string id;
    std::string name;        ///< Empty if it has none.
    bool superseded = false; ///< A later run has this name too.
    std::string fault;       ///< Why the file cannot be read; all that follows is then unknown.
    Path model;              ///< Not absolute for a text without a file.
    int64_t time = 0;        ///< In milliseconds since 1970.
    std::string version;     ///< Of gbomlc.
    std::string status;
    std::optional<double> objective, bound, gap;
    std::string solver;
    double seconds = 0;
    int64_t horizon = 0;
    std::vector<std::string> overrides;
    std::vector<std::string> notes;
    std::string error;

    /// Its name, or else its id.
    const std::string& label() const { return name.empty() || superseded ? id : name; }
};

struct RunContent { // NOLINT(bugprone-exception-escape)
    nlohmann::json details;
    std::vector<std::vector<double>> arrays;
};

/// The positions in `RunContent::arrays`. The model's data follow.
enum RunArray : uint8_t { RunValues, RunDuals, RunReducedCosts, RunAmbiguousDuals, RunData };

/// For people and programs, as `gbomlc runs` lists it.
nlohmann::json describeRun(const SavedRun& run);

/// Never throws; it sets `fault`.
SavedRun readRunSummary(const Path& file);

// These throw DiskError, also for a damaged or newer file.

RunContent readRunContent(const SavedRun& run, bool withArrays = true);
/// `numbers` are the packed arrays.
void writeRunFile(const SavedRun& run, const nlohmann::json& details, std::string_view numbers);
/// Replaces only the summary.
void rewriteRunSummary(const SavedRun& run);
[[noreturn]] void failAsDamaged(const SavedRun& run);

} // namespace gboml
