#pragma once

#include "compiler/sema/lookup.h"
#include "compiler/source/files.h"

namespace gboml {

/// What the stages of one analysis share.
struct Context {
    /// Runs a computation that may enumerate, or finds its cached result. An incomplete survey was either put off,
    /// which marks the stage as pending, or passed the work limit, which is reported at `place`.
    std::shared_ptr<const Survey> measure(Key key, Stage& stage, Place place,
                                          const std::function<Survey(Budget&)>& compute);

    Files& files;
    SurveyCache& cache;
    Limits limits;
    const std::function<bool()>& interrupted;
    std::optional<int64_t> quickSteps; ///< What this analysis may still enumerate before it puts the rest off.
    std::optional<int64_t> horizon;
    bool lenient = false;
    bool limitPassed = false;
    int64_t enumerations = 0;
};

Problem& report(Stage& stage, Code code, Place place, std::string message);

/// Looks a name up, and records that the stage depends on the answer.
Target readName(Stage& stage, const Instance& from, Usage usage, Key qualifier, Key name);

/// Reports a name that is `t` or `T`.
void checkNotTime(Stage& stage, const Section& section, const Name& name);

/// Reports `later` as a second declaration of a `what`.
Problem& reportDuplicate(Stage& stage, std::string_view what, Place later, Place earlier);

} // namespace gboml
