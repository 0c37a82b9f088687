#pragma once

#include "compiler/syntax/parsed_file.h"

namespace gboml {

/// The one edit that formats a file; nothing if it is formatted already, or has syntax errors.
std::optional<std::pair<Span, std::string>> formattingEdit(const ParsedFile& file, std::string_view indentStep);

/// The indentation that a heading of this kind should have at an offset. It follows the headings above, since files
/// differ in whether they indent a block's sections.
std::string headingIndentation(const ParsedFile& file, uint32_t offset, SectionKind kind, std::string_view indentStep);

/// Puts a heading that was just typed in its place. After a line break, that is one on the line above.
std::vector<TextEdit> indentHeading(const ParsedFile& file, uint32_t offset, bool afterLineBreak,
                                    std::string_view indentStep);

} // namespace gboml
