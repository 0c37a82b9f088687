#pragma once

#include "compiler/ide/snapshot.h"

namespace gboml {

enum class CompletionKind : uint8_t { Variable, Block, Globals, Keyword, Snippet, File, Folder, Column, Parameter };

struct CompletionItem {
    std::string label;
    CompletionKind kind;
    std::string detail; ///< For a snippet, the word that finds it.
    std::string text; ///< Takes the place of `replaced`. Empty for a plain name, which replaces the word at the cursor.
    Span replaced;
    std::optional<TextEdit>
        indentation; ///< Puts a heading in its place. The further lines of `text` are indented to match.
    std::string documentation;
};

/// What is valid at the cursor, the likeliest first. A snippet's text has tab stops such as `${1:NAME}`.
std::vector<CompletionItem> completionsAt(Snapshot& snapshot, const Cursor& cursor);

} // namespace gboml
