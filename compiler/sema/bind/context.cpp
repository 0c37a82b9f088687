#include "compiler/sema/bind/context.h"

#include "compiler/source/messages.h"

#include <fmt/core.h>

namespace gboml {

std::shared_ptr<const IndexAnalysis> Context::measure(Key key, SectionAnalysis& analysis, Place place,
                                                      const std::function<IndexAnalysis(Budget&)>& compute) {
    constexpr int64_t cheap = 10'000;
    key = mix(key, static_cast<Key>(limits.work));
    std::shared_ptr<const IndexAnalysis> result = cache.find(key);
    if (!result) {
        // Once one statement has used up the limit the model is rejected anyway, so the others get little time.
        int64_t limit = limitPassed ? limits.work / 100 : limits.work;
        int64_t allowed = quickSteps ? std::min(limit, std::max(*quickSteps, cheap)) : limit;
        Budget budget{allowed, &interrupted};
        result = std::make_shared<const IndexAnalysis>(compute(budget));
        bool costly = allowed - budget.steps > cheap;
        if (costly && quickSteps)
            *quickSteps -= allowed - budget.steps;
        if (!result->complete && allowed < limits.work) {
            analysis.pending = !limitPassed;
            analysis.reusable = analysis.sound = false;
            return result;
        }
        enumerations += costly ? 1 : 0;
        if (costly)
            cache.keep(key, result);
    }
    if (!result->complete) {
        limitPassed = true;
        analysis.reusable = false;
        report(analysis, Code::WorkLimit, place,
               fmt::format("this takes more than {} steps to analyse; simplify its ranges and filters, or raise the "
                           "limit with `--limit work=N`",
                           grouped(limits.work)));
    }
    return result;
}

Problem& report(SectionAnalysis& analysis, Code code, Place place, std::string message) {
    analysis.sound = analysis.sound && infoOf(code).severity != Severity::Error;
    return analysis.problems.emplace_back(Problem{code, place, std::move(message)});
}

Target readName(SectionAnalysis& analysis, const Instance& from, Usage usage, Key qualifier, Key name) {
    Target target = lookUp(from, usage, qualifier, name);
    analysis.reads.push_back({qualifier, name, target.fingerprint(), target.found() ? target.owner->pathKey : 0, usage,
                              target.variable != nullptr});
    return target;
}

void checkNotTime(SectionAnalysis& analysis, const Section& section, const Name& name) {
    if (name.text == "t" || name.text == "T")
        report(analysis, Code::ReservedName, {&section, name.span},
               fmt::format("`{}` is {}; choose another name", name.text,
                           name.text == "t" ? "the time index" : "the horizon"));
}

Problem& reportDuplicate(SectionAnalysis& analysis, std::string_view what, Place later, Place earlier) {
    Problem& problem =
        report(analysis, Code::DuplicateName, later,
               fmt::format("there is already a {} called {}", what, quote(later.section->textOf(later.span))));
    problem.note = {earlier, "the first one is here"};
    return problem;
}

} // namespace gboml
