#pragma once

#include <string_view>

namespace gboml {

struct KeywordHelp {
    std::string_view word;
    std::string_view meaning;
    std::string_view example;
};

/// For a heading, a keyword, `inf` or `<-`; null for anything else.
const KeywordHelp* helpOn(std::string_view word);

} // namespace gboml
