#pragma once

#include "compiler/expand/compiled.h"

namespace gboml {

// What `--lex`, `--parse` and `--matrix` print.
void printTokens(const ParsedFile& file);
void printTree(const ParsedFile& file);
void printMatrix(const Compiled& compiled);

} // namespace gboml
