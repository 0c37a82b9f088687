#pragma once

#include "compiler/syntax/parsed_file.h"

namespace gboml {

/// The one edit that formats a file; nothing if it is formatted already, or has syntax errors.
std::optional<std::pair<Span, std::string>> formattingEdit(const ParsedFile& file);

} // namespace gboml
