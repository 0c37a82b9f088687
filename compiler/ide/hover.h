#pragma once

#include "compiler/ide/snapshot.h"

namespace gboml {

struct HoverText {
    std::string text;
    Location subject;
};

/// Nothing where there is nothing to say.
std::optional<HoverText> hoverAt(Snapshot& snapshot, const Cursor& cursor, bool markdown);

} // namespace gboml
