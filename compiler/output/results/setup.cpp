#include "compiler/output/results/setup.h"

#include "compiler/source/messages.h"

#include <fmt/core.h>

namespace gboml {

namespace {

std::string shortValue(const Assignment& given) {
    if (given.series)
        return "an array of " + grouped(std::ssize(given.series->values));
    size_t end = 80;
    if (given.value.size() <= end)
        return given.value;
    while (end > 0 && (given.value[end] & 0xC0) == 0x80)
        --end;
    return given.value.substr(0, end) + "...";
}

} // namespace

std::vector<std::string> describeOverrides(const Settings& settings) {
    std::vector<std::string> phrases;
    auto add = [&](const std::string& phrase, bool stored) {
        phrases.push_back(stored ? fmt::format("{} ({})", phrase, settingsFileName) : phrase);
    };
    for (const Assignment& given : settings.set)
        add(given.path + " = " + shortValue(given), given.stored);
    for (const Drop& dropped : settings.drop)
        add("without " + dropped.path, dropped.stored);
    for (const Addition& addition : settings.additions)
        add("blocks added" + (addition.parent.empty() ? "" : " to " + addition.parent), false);
    if (settings.lenient.value_or(false))
        add("lenient", false);
    return phrases;
}

std::string describeHorizon(int64_t horizon, int64_t written) {
    return counted(horizon, "step") + (written != horizon ? ", in place of " + grouped(written) : "");
}

std::string describeHorizon(const Model& model) {
    int64_t horizon = model.horizon.value_or(0);
    return describeHorizon(horizon, model.writtenHorizon.value_or(horizon));
}

} // namespace gboml
