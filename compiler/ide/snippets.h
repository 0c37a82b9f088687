#pragma once

#include "compiler/syntax/tokens.h"

#include <span>

namespace gboml {

/// A tab in a body is one step of indentation.
struct Snippet {
    std::string_view label, filter, body;
};

/// Each starts with a heading. With their defaults, `model`, `plant`, `storage` and `balance` make a whole model.
std::span<const Snippet> blockSnippets();

inline constexpr Snippet sumSnippet{"sum over a range", "sum", "sum(${3:x[$1]} for ${1:i} in [0:${2:T-1}])$0"};

} // namespace gboml
