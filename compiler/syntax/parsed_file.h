#pragma once

#include "compiler/syntax/section.h"

namespace gboml {

/// A node or hyperedge as written. Absent sections are null.
struct Block {
    bool isNode() const { return head->kind == SectionKind::Node; }

    const Section* head = nullptr;
    const Section* parameters = nullptr;
    const Section* variables = nullptr;
    const Section* expressions = nullptr;
    const Section* constraints = nullptr;
    const Section* objectives = nullptr;
    int32_t parent = -1;
    std::vector<int32_t> children;
    Span extent;             ///< In the file.
    bool incomplete = false; ///< Syntax errors may hide some of its declarations.
};

/// What a comment such as `// gboml: ignore edge-rows` says: not to report a code within one statement.
struct Silence {
    Code code;
    Span statement; ///< In the file.
};

/// One version of a model file. Immutable; it shares its unchanged sections with other versions.
struct ParsedFile {
    Location locate(const Section& section, Span span) const { return {source, span.shifted(offsets[section.slot])}; }
    uint32_t offsetOf(const Section& section) const { return offsets[section.slot]; }
    const Section& sectionAt(uint32_t offset) const;
    const Block& block(int32_t index) const { return blocks[static_cast<size_t>(index)]; }
    /// The block that a section is part of, or null.
    const Block* blockOf(const Section& section) const;
    /// For a problem whose places all lie in this file.
    Diagnostic diagnose(const Problem& problem) const;

    SourcePtr source;
    std::vector<SectionPtr> sections; ///< In order; they cover the text, and the first is the preamble.
    std::vector<uint32_t> offsets;    ///< By slot.

    const Section* horizon = nullptr;
    const Section* globals = nullptr;
    std::vector<Block> blocks;
    std::vector<int32_t> topLevel;
    std::vector<Diagnostic> diagnostics;
    std::vector<Silence> silences;
};

using ParsedPtr = std::shared_ptr<const ParsedFile>;

/// Fills `file.silences`, and reports the codes that cannot be silenced.
void readSilences(ParsedFile& file);
/// What follows `gboml: ignore` in a comment, if it says that.
std::optional<std::string_view> silencedIn(std::string_view comment);

/// Nests the sections into blocks, and collects the syntax errors of the file.
void assemble(ParsedFile& file);

} // namespace gboml
