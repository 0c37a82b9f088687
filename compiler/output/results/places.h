#pragma once

#include "compiler/source/source_text.h"

namespace gboml {

/// `models/hub.txt:23`
std::string placeOf(const Location& location);

/// On one line, and cut short if it is long.
std::string textOf(const Location& location);

} // namespace gboml
