#pragma once

#include "compiler/sema/bind/lookup.h"
#include "compiler/source/files.h"

namespace gboml {

/// What the sections of one analysis share.
struct Context {
    /// Runs a computation that may enumerate, or finds its cached result. An incomplete result was either put off,
    /// which marks the section as pending, or passed the work limit, which is reported at `place`.
    std::shared_ptr<const IndexAnalysis> measure(Key key, SectionAnalysis& analysis, Place place,
                                                 const std::function<IndexAnalysis(Budget&)>& compute);

    Files& files;
    IndexAnalysisCache& cache;
    Limits limits;
    const std::function<bool()>& interrupted;
    std::optional<int64_t> quickSteps; ///< What this analysis may still enumerate before it puts the rest off.
    std::optional<int64_t> horizon;
    bool lenient = false;
    bool limitPassed = false;
    int64_t enumerations = 0;
};

Problem& report(SectionAnalysis& analysis, Code code, Place place, std::string message);

/// Looks a name up, and records that the section depends on the answer.
Target readName(SectionAnalysis& analysis, const Instance& from, Usage usage, Key qualifier, Key name);

/// Reports a name that is `t` or `T`.
void checkNotTime(SectionAnalysis& analysis, const Section& section, const Name& name);

/// Reports `later` as a second declaration of a `what`.
Problem& reportDuplicate(SectionAnalysis& analysis, std::string_view what, Place later, Place earlier);

} // namespace gboml
