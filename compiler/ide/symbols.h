#pragma once

#include "compiler/ide/snapshot.h"

namespace gboml {

enum class OutlineKind : uint8_t { Globals, Node, Hyperedge, Statement, Variable, Parameter };

struct Outline {
    std::string name;
    OutlineKind kind;
    Span extent;
    Span selection; ///< The name.
    std::vector<Outline> children;
};

std::vector<Outline> outlineOf(const ParsedFile& file);

struct ListedSymbol {
    std::string name;
    OutlineKind kind;
    std::string container; ///< Such as `HUB.PV`.
    Location location;
};

/// The outline without its nesting.
std::vector<ListedSymbol> symbolsOf(const ParsedFile& file);
/// The symbols of all models in whose names the letters of the query occur in order; up to a few thousand.
std::vector<ListedSymbol> findSymbols(Snapshot& snapshot, std::string_view query);

} // namespace gboml
