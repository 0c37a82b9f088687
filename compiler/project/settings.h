#pragma once

#include "compiler/source/diagnostic.h"
#include "compiler/source/limits.h"
#include "compiler/source/series.h"

#include <map>
#include <stdexcept>

namespace gboml {

/// A flag, setting or command argument that makes no sense; commands exit with status 2.
struct UsageError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// `PATH=VALUE`, as `--set` takes it.
struct Assignment {
    std::string path;
    std::string value;
    Path folder;           ///< Where a relative `@file` starts.
    bool stored = false;   ///< From a `gboml.json`.
    bool optional = false; ///< Meant for several models, so one that lacks the path only gets a warning.
    SeriesPtr series;      ///< Numbers from a program, in place of `value`.
};

/// A path, as `--drop` takes it. The flags are those of an `Assignment`.
struct Drop {
    std::string path;
    bool stored = false;
    bool optional = false;
};

/// Nodes and hyperedges that a program adds to a model, or puts in place of their namesakes.
struct Addition {
    std::string parent; ///< The path of a node; empty for the top level.
    std::string text;
    Path folder; ///< Where relative paths in the text start.
};

/// How results are shown. None of it changes a solution.
struct Presentation {
    void overlay(const Presentation& stronger);

    std::optional<std::string> per; ///< As `--per` takes it.
    std::optional<int64_t> start;   ///< When step 0 begins, in seconds since 1970.
    std::optional<double> stepHours;
};

/// What flags, a `gboml.json` or a command's arguments ask for.
struct Settings {
    /// Takes over whatever `stronger` sets.
    void overlay(const Settings& stronger);
    /// Whether it sets or drops this path.
    bool names(const std::string& path) const;
    Limits effectiveLimits() const;
    /// Throws UsageError.
    void setLimit(const std::string& name, double value);

    std::optional<int64_t> horizon;
    std::optional<bool> lenient;
    std::vector<Assignment> set;
    std::vector<Drop> drop;
    std::vector<Addition> additions;

    std::optional<std::string> solver;
    std::optional<double> timeLimit;
    std::optional<double> gap;
    std::optional<int> threads;
    std::vector<std::pair<std::string, std::string>> solverOptions;

    Presentation presentation;
    std::optional<double> runsMegabytes; ///< What the runs without a name may take.

    std::vector<Path> entries; ///< Canonical paths.
    std::map<Code, Severity> severities;
    std::map<std::string, int64_t> limits;
};

inline constexpr std::string_view settingsFileName = "gboml.json";

struct SettingsFile {
    Settings settings; ///< Empty when there is a fault.
    std::optional<Diagnostic> fault;
};

SettingsFile readSettings(const SourcePtr& source, const Path& folder);

/// Reads the members of a JSON object that are spelt as in `gboml.json`. Throws UsageError.
Settings settingsFromJson(std::string_view json, const Path& folder);

} // namespace gboml
