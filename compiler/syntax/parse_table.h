#pragma once

#include "compiler/syntax/tokens.h"

struct TSLanguage;
extern "C" const TSLanguage* tree_sitter_gboml();

namespace gboml {

/// Steps through the LR table that tree-sitter generated, without building a tree. The runtime cannot tell which
/// token failed or what would have fitted; its table can.
class TableWalk {
public:
    /// After a false answer the walk is spoilt, so ask a copy.
    bool feed(const Token& token);
    bool accepts(std::string_view literal) const;
    bool accepts(TokenKind kind) const;

    /// What may follow, in words.
    std::string expected() const;
    size_t depth() const { return states.size(); }

private:
    bool feedSymbol(uint16_t symbol);

    std::vector<uint16_t> states{1};
};

} // namespace gboml
