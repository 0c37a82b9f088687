#pragma once

#include "compiler/syntax/parsed_file.h"

namespace gboml {

// Edits that add text to a model in the layout that it already has.

std::string_view lineEndIn(const SourceText& source);
/// The white space that the line of an offset starts with.
std::string_view indentationAt(const SourceText& source, uint32_t offset);
bool startsItsLine(const SourceText& source, uint32_t offset);
/// One step of indentation, as the file takes it.
std::string_view indentStepIn(const ParsedFile& file);
/// The end of the line, if only a comment follows the offset there; else nothing.
std::optional<uint32_t> endOfLineAfter(const SourceText& source, uint32_t offset);

/// The definition, declaration or statement at an offset, in the file.
std::optional<Span> statementAround(const ParsedFile& file, uint32_t offset);

/// Above the statement that starts at the offset, and above its comments.
TextEdit insertAbove(const ParsedFile& file, uint32_t offset, const std::string& statement);
TextEdit appendTo(const ParsedFile& file, const Section& section, const std::string& statement);
/// Adds a definition where a use at `user` can see it, with its heading if need be. Without a block it is a global.
TextEdit addParameter(const ParsedFile& file, const Block* block, const std::string& definition,
                      std::optional<uint32_t> user = {});

} // namespace gboml
