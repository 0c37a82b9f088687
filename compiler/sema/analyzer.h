#pragma once

#include "compiler/sema/bind/instances.h"

#include <map>

namespace gboml {

struct AnalysisOptions {
    std::optional<int64_t> horizon;
    bool lenient = false;
    std::vector<Override> overrides; ///< Of two with one path, the later wins.
    TreeEdits edits;
    std::map<Code, Severity> severities;
    Limits limits;

    /// Makes the file a library that takes `T` and the globals from this model. Its faults are then warnings.
    ModelPtr context;
    /// Takes a file that uses globals, but has no `#GLOBAL`, for a library without context.
    bool mayBeLibrary = false;
    /// Puts off enumerations that would delay an editor; see `Model::pending`.
    bool quick = false;
    /// Polled during enumerations; a true answer throws Interrupted.
    std::function<bool()> interrupted;
};

/// How much work was really done, for tests of incrementality.
struct WorkCounts {
    int64_t sections = 0;     ///< Sections of instances that were analysed rather than reused.
    int64_t enumerations = 0; ///< Statements and sums that took more than a moment.
};

/// Analyses the successive versions of one main file, and reuses whatever an edit did not touch.
class Analyzer {
public:
    explicit Analyzer(Sources& sources);
    Analyzer(Analyzer&&) noexcept;
    ~Analyzer();

    ModelPtr analyse(FileId main, const AnalysisOptions& options);
    const WorkCounts& counts() const;

    struct Memory;

private:
    Sources& sources;
    std::unique_ptr<Memory> memory;
};

/// Fills `model.unknownOverrides` and `model.unknownBlocks`.
void findUnknownPaths(Model& model, const AnalysisOptions& options);

struct IdleGlobal {
    std::string message;
    bool looksMisspelt;
};

/// Something if a setting added this global, and nothing reads it.
std::optional<IdleGlobal> idleGlobal(const Model& model, const std::string& path);

/// Fills `model.diagnostics` from the problems of all its parts.
void collectDiagnostics(Model& model, const Structure& structure, const SectionAnalysis& horizon,
                        const AnalysisOptions& options);

} // namespace gboml
