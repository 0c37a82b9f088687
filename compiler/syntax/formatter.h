#pragma once

#include "compiler/syntax/parsed_file.h"

namespace gboml {

/// The file with uniform spacing and indentation; nothing if it has syntax errors. Only white space changes.
std::optional<std::string> format(const ParsedFile& file, std::string_view indentStep = "    ");

} // namespace gboml
