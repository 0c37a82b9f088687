// The messages for what evaluation finds.

#include "compiler/sema/bind/binder.h"
#include "compiler/source/messages.h"

#include <fmt/core.h>

namespace gboml {

std::string describeIndices(const Program& program, const Finding& finding, std::string_view index) {
    const Node& node = program.find(finding.node);
    std::string text;
    for (size_t slot = 0; slot < finding.indices.size(); slot++) {
        std::string_view name = slot == 0 ? index : "";
        for (const BoundLoop& loop : program.loops)
            if (static_cast<size_t>(loop.slot) == slot && loop.syntax->scope.touches(node.span.begin))
                name = loop.syntax->index.text;
        if (!name.empty())
            text += fmt::format("{}{} = {}", text.empty() ? " at " : ", ", name, shortNumber(finding.indices[slot]));
    }
    return text;
}

std::string describeOverrun(const Program& program, const Section& section, const Finding& finding,
                            std::string_view index) {
    const Node& node = program.find(finding.node);
    std::string_view access = section.textOf(node.span);
    int64_t length = program.lengthOf(node);
    return fmt::format("{} reads entry {}{}, but {} has {} ({})", quote(access), shortNumber(finding.value),
                       describeIndices(program, finding, index), quote(access.substr(0, access.find('['))),
                       counted(length, "entry"), length == 1 ? "index 0" : fmt::format("0 to {}", length - 1));
}

void Binder::reportFinding(const Finding& finding, std::string_view index) {
    Span span = program.find(finding.node).span;
    std::string at = describeIndices(program, finding, index), value = shortNumber(finding.value, 12);
    auto say = [&](Code code, const std::string& rest) { report(analysis, code, {&section, span}, text(span) + rest); };
    switch (finding.kind) {
    case Finding::Overrun:
        report(analysis, Code::IndexOutOfRange, {&section, span}, describeOverrun(program, section, finding, index));
        break;
    case Finding::Fraction:
        if (usage == Usage::Statement)
            say(Code::IndexRounded, fmt::format(" has the index {}{}, which is rounded down", value, at));
        else
            say(Code::IndexNotWhole, fmt::format(" has the index {}{}, but here an index must be whole", value, at));
        break;
    case Finding::RoundedRange:
        say(Code::RangeRounded,
            fmt::format(" is {}{}, and is rounded to {}", value, at, shortNumber(std::rint(finding.value))));
        break;
    case Finding::BadRange: say(Code::BadRange, fmt::format(" is {}{}, but {}", value, at, finding.cause)); break;
    case Finding::BadArithmetic: say(Code::BadArithmetic, fmt::format(" {}{}", finding.cause, at)); break;
    case Finding::NotFinite:
        say(Code::NotFinite, fmt::format(" is {}{}; rows and objectives need finite numbers",
                                         std::isnan(finding.value) ? "not a number (NaN)" : "infinite", at));
        break;
    }
}

} // namespace gboml
