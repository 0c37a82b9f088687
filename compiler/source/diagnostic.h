#pragma once

#include "compiler/source/hash.h"
#include "compiler/source/source_text.h"

#include <optional>
#include <span>

namespace gboml {

enum class Severity : uint8_t { Error, Warning, Hint, Off };
enum class DiagnosticKind : uint8_t { Syntax, Scope, Affinity, Index, Type, Import, Data, Value, Lint };

enum class Code : uint8_t {
#define CODE(name, ...) name,
#include "compiler/source/codes.def"
#undef CODE
};

struct CodeInfo {
    Code code;
    std::string_view name;
    DiagnosticKind kind;
    Severity severity;
    std::string_view meaning;
    std::string_view example;
};

std::span<const CodeInfo> allCodes();
const CodeInfo& infoOf(Code code);
std::string_view severityName(Severity severity);
std::string_view kindName(DiagnosticKind kind);

struct Note {
    Location location;
    std::string message;
    bool repeats = false; ///< The same fault shows here too.
};

struct TextEdit {
    Location location;
    std::string replacement;
};

/// The text with those of the edits that lie in it. Of two that overlap, the one that starts first is made.
std::string applyEdits(const SourceText& source, std::vector<TextEdit> edits);

struct Fix {
    std::string title;
    std::vector<TextEdit> edits;
    bool keepsMatrix = false; ///< And so may be applied unasked.
    /// Faults of one cause share the fixes that have the same text here, under this title.
    std::string titleForAll;
};

struct Diagnostic {
    Diagnostic(Code code, Location location, std::string message);

    /// The message, followed by the instance it was found in, if that is an imported one, and by how often it repeats.
    std::string fullMessage() const;

    Code code;
    Severity severity;
    Location location;
    std::string message;
    std::string instance; ///< Such as "`HUB.PV`, imported at main.txt:3".
    int otherInstances = 0;
    Key cause = 0; ///< Diagnostics that share one, other than zero, become a single diagnostic.
    std::vector<Note> notes;
    std::vector<Fix> fixes;
    /// For a fault in another file: the imports that lead there, where an editor shows it too. That of a data file
    /// comes first.
    std::vector<Location> imports;
};

/// Sorts by file and position, and leaves one of each fault that several instances or models share. Of those with one
/// cause it keeps the first, by choice in `preferred`, with the others as notes.
void sortAndMerge(std::vector<Diagnostic>& diagnostics, const SourceText* preferred = nullptr);

/// The edits of all fixes that keep the matrix, each once, by file and position.
std::vector<TextEdit> safeEditsOf(std::span<const Diagnostic> diagnostics);

/// The code whose severity and silencing also hold for this one; mostly itself.
Code familyOf(Code code);

int64_t countErrors(const std::vector<Diagnostic>& diagnostics);

} // namespace gboml
