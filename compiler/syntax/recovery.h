#pragma once

#include "compiler/syntax/section.h"

namespace gboml {

/// A section as a whole file that the grammar accepts. Byte `i` of it is byte `i - shift` of the section.
struct RecoveredText {
    std::string text; ///< Empty if nothing is left to parse.
    int32_t shift = 0;
};

/// Reports the syntax errors of a section and blanks out the statements that hold them.
///
/// Tree-sitter therefore never sees an error. Its own recovery depends on the edit history, can swallow a whole file,
/// and can loop for ever, whereas valid text has one tree however it came about.
RecoveredText recoverFromErrors(Section& section);

} // namespace gboml
