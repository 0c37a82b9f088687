#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace gboml {

struct ChangedLine {
    bool added;
    size_t line; ///< From one, in the text that has it.
    std::string_view text;
};

/// The lines to remove from `before` and to add, for `after`. Blank lines and indentation do not count.
std::vector<ChangedLine> changedLines(std::string_view before, std::string_view after);

} // namespace gboml
