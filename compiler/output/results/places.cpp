#include "compiler/output/results/places.h"

#include "compiler/source/paths.h"

#include <fmt/core.h>
#include <sstream>

namespace gboml {

std::string placeOf(const Location& location) {
    return fmt::format("{}:{}", displayPath(location.source->path), location.line());
}

std::string textOf(const Location& location) {
    constexpr size_t longest = 160;
    std::istringstream words{std::string(location.span.in(location.source->text))};
    std::string text;
    for (std::string word; words >> word;) {
        if (text.size() > longest)
            return text + " ...";
        text += (text.empty() ? "" : " ") + word;
    }
    return text;
}

} // namespace gboml
