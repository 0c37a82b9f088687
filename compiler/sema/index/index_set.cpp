#include "compiler/sema/index/index_set.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <cassert>
#include <fmt/core.h>

namespace gboml {

void IndexSet::add(Run run) {
    if (run.count <= 0)
        return;
    assert(run.step >= 1);
    least = empty() ? run.first : std::min(least, run.first);
    greatest = empty() ? run.last() : std::max(greatest, run.last());
    total += run.count;
    if (!parts.empty() && parts.back().step == run.step && parts.back().last() + run.step == run.first)
        parts.back().count += run.count;
    else
        parts.push_back(run);
}

bool IndexSet::contains(int64_t value) const {
    return std::ranges::any_of(parts, [&](const Run& run) {
        return value >= run.first && value <= run.last() && (value - run.first) % run.step == 0;
    });
}

std::vector<int64_t> IndexSet::values() const {
    std::vector<int64_t> all;
    all.reserve(static_cast<size_t>(total));
    for (const Run& run : parts)
        for (int64_t i = 0; i < run.count; i++)
            all.push_back(run.at(i));
    if (!std::ranges::is_sorted(all))
        std::ranges::sort(all);
    return all;
}

std::string IndexSet::describe() const {
    constexpr size_t mostRuns = 4;
    std::vector<Run> shown(std::min(parts.size(), mostRuns));
    std::ranges::partial_sort_copy(parts, shown, {}, &Run::first, &Run::first);
    if (greatest - least + 1 == total)
        shown = {{least, 1, total}};
    std::string text;
    int64_t rest = total;
    for (const Run& run : shown) {
        text += (text.empty() ? "" : ", ") + std::to_string(run.first);
        if (run.count > 1)
            text += fmt::format("{}{}", run.count == 2 ? ", " : " to ", run.last());
        if (run.count > 2 && run.step > 1)
            text += fmt::format(" in steps of {}", run.step);
        rest -= run.count;
    }
    return rest > 0 ? text + " and " + grouped(rest) + " more" : text;
}

IndexSet foldIndices(const std::vector<int64_t>& values) {
    IndexSet set;
    for (size_t first = 0, end = 0; first < values.size(); first = end) {
        int64_t step = first + 1 < values.size() ? values[first + 1] - values[first] : 1;
        for (end = first + 1; end < values.size() && values[end] - values[end - 1] == step;)
            ++end;
        if (step > 1 && end - first == 2)
            end = first + 1;
        set.add({values[first], end - first > 1 ? step : 1, static_cast<int64_t>(end - first)});
    }
    return set;
}

} // namespace gboml
