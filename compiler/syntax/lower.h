#pragma once

#include "compiler/syntax/section.h"

struct TSTree;

namespace gboml {

/// Fills a section from the tree of its recovered text, whose offsets are `shift` bytes ahead of the section's.
void lower(const TSTree* tree, int32_t shift, Section& section);

} // namespace gboml
