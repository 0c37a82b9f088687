#include "compiler/driver/runs/line_diff.h"

#include "compiler/source/csv.h"

#include <algorithm>
#include <span>

namespace gboml {

namespace {

std::vector<ChangedLine> filledLines(std::string_view text, bool added) {
    std::vector<ChangedLine> lines;
    for (size_t number = 1; !text.empty(); ++number) {
        size_t end = std::min(text.find_first_of("\r\n"), text.size());
        if (std::string_view line = trimmed(text.substr(0, end)); !line.empty())
            lines.push_back({added, number, line});
        text.remove_prefix(std::min(text.size(), end + (text.substr(end, 2) == "\r\n" ? 2 : 1)));
    }
    return lines;
}

} // namespace

std::vector<ChangedLine> changedLines(std::string_view before, std::string_view after) {
    std::vector<ChangedLine> old = filledLines(before, false), now = filledLines(after, true), changed;
    std::span<const ChangedLine> a = old, b = now;
    for (; !a.empty() && !b.empty() && a.front().text == b.front().text; b = b.subspan(1))
        a = a.subspan(1);
    for (; !a.empty() && !b.empty() && a.back().text == b.back().text; b = b.first(b.size() - 1))
        a = a.first(a.size() - 1);

    // The longest common subsequence of what is left. Beyond this size, all of it counts as changed.
    constexpr size_t mostCells = 25'000'000;
    size_t width = b.size() + 1, i = 0, j = 0;
    if ((a.size() + 1) * width <= mostCells) {
        std::vector<uint16_t> common((a.size() + 1) * width);
        auto at = [&](size_t row, size_t column) -> uint16_t& { return common[row * width + column]; };
        for (size_t row = a.size(); row-- > 0;)
            for (size_t column = b.size(); column-- > 0;)
                at(row, column) = a[row].text == b[column].text ? at(row + 1, column + 1) + 1
                                                                : std::max(at(row + 1, column), at(row, column + 1));
        while (i < a.size() && j < b.size())
            if (a[i].text == b[j].text) {
                ++i;
                ++j;
            } else {
                changed.push_back(at(i + 1, j) >= at(i, j + 1) ? a[i++] : b[j++]);
            }
    }
    std::ranges::copy(a.subspan(i), std::back_inserter(changed));
    std::ranges::copy(b.subspan(j), std::back_inserter(changed));
    return changed;
}

} // namespace gboml
