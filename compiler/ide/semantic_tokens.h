#pragma once

#include "compiler/ide/snapshot.h"

namespace gboml {

enum class TokenRole : uint8_t {
    Keyword,
    Comment,
    String,
    Number,
    Operator,
    Function,
    Globals,
    Block,
    Parameter,
    Variable,
    Label,
    Index
};

struct SemanticToken {
    TokenRole role;
    bool declares = false;
    bool builtIn = false;
    Span span;
};

/// In the order of the text. No token crosses a line end.
std::vector<SemanticToken> semanticTokensIn(Snapshot& snapshot, const ParsedFile& file, Span range);

} // namespace gboml
