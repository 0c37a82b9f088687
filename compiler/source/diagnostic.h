#pragma once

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
};

struct Fix {
    std::string title;
    Location location;
    std::string replacement;
};

struct Diagnostic {
    Diagnostic(Code code, Location location, std::string message);

    /// The message, followed by the instance it was found in, if that is an imported one.
    std::string fullMessage() const;

    Code code;
    Severity severity;
    Location location;
    std::string message;
    std::string instance; ///< Such as "`HUB.PV`, imported at main.txt:3".
    int otherInstances = 0;
    std::vector<Note> notes;
    std::vector<Fix> fixes;
    /// For a fault in another file: the imports that lead there, where an editor shows it too. That of a data file
    /// comes first.
    std::vector<Location> imports;
};

/// Sorts by file and position, and leaves one of each fault that several instances or models share.
void sortAndMerge(std::vector<Diagnostic>& diagnostics);

int64_t countErrors(const std::vector<Diagnostic>& diagnostics);

} // namespace gboml
