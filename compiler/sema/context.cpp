#include "compiler/sema/context.h"

#include "compiler/source/wording.h"

#include <fmt/core.h>

namespace gboml {

std::shared_ptr<const Survey> Context::measure(Key key, Stage& stage, Place place,
                                               const std::function<Survey(Budget&)>& compute) {
    constexpr int64_t cheap = 10'000;
    key = mix(key, static_cast<Key>(limits.work));
    std::shared_ptr<const Survey> result = cache.find(key);
    if (!result) {
        // Once one statement has used up the limit the model is rejected anyway, so the others get little time.
        int64_t limit = limitPassed ? limits.work / 100 : limits.work;
        int64_t allowed = quickSteps ? std::min(limit, std::max(*quickSteps, cheap)) : limit;
        Budget budget{allowed, &interrupted};
        result = std::make_shared<const Survey>(compute(budget));
        bool costly = allowed - budget.steps > cheap;
        if (costly && quickSteps)
            *quickSteps -= allowed - budget.steps;
        if (!result->complete && allowed < limits.work) {
            stage.pending = !limitPassed;
            stage.reusable = stage.sound = false;
            return result;
        }
        enumerations += costly ? 1 : 0;
        if (costly)
            cache.keep(key, result);
    }
    if (!result->complete) {
        limitPassed = true;
        stage.reusable = false;
        report(stage, Code::WorkLimit, place,
               fmt::format("this takes more than {} steps to analyse; simplify its ranges and filters, or raise the "
                           "limit with `--limit work=N`",
                           grouped(limits.work)));
    }
    return result;
}

Problem& report(Stage& stage, Code code, Place place, std::string message) {
    stage.sound = stage.sound && infoOf(code).severity != Severity::Error;
    return stage.problems.emplace_back(Problem{code, place, std::move(message)});
}

Target readName(Stage& stage, const Instance& from, Usage usage, Key qualifier, Key name) {
    Target target = lookUp(from, usage, qualifier, name);
    stage.reads.push_back({qualifier, name, target.fingerprint(), target.found() ? target.owner->pathKey : 0, usage,
                           target.variable != nullptr});
    return target;
}

void checkNotTime(Stage& stage, const Section& section, const Name& name) {
    if (name.text == "t" || name.text == "T")
        report(stage, Code::ReservedName, {&section, name.span},
               fmt::format("`{}` is {}; choose another name", name.text,
                           name.text == "t" ? "the time index" : "the horizon"));
}

Problem& reportDuplicate(Stage& stage, std::string_view what, Place later, Place earlier) {
    Problem& problem =
        report(stage, Code::DuplicateName, later,
               fmt::format("there is already a {} called {}", what, quote(later.section->textOf(later.span))));
    problem.note = {earlier, "the first one is here"};
    return problem;
}

} // namespace gboml
