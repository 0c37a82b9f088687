#pragma once

#include "compiler/ide/snapshot.h"
#include "compiler/sema/bind/lookup.h"

namespace gboml {

enum class SymbolKind : uint8_t { Block, Parameter, Variable, Index, Label, Horizon, Time, Globals };

/// A name in the text, and what it means in one instance.
struct Occurrence {
    bool declares() const { return declaration.section == place.section && declaration.span == place.span; }

    SymbolKind kind;
    Place place;
    Place declaration; ///< Without a section for what is built in or unknown.
    Target target;     ///< For a block, only `owner`, and only if it has an instance in this model.
    const Loop* loop = nullptr;
};

using OccurrenceVisitor = std::function<void(const Occurrence&)>;

/// Visits the names of one of an instance's sections that touch `within`, in no particular order.
void visitOccurrences(const View& view, const Section& section, const OccurrenceVisitor& visit,
                      Span within = {0, UINT32_MAX});

struct Meaning {
    View view;
    Occurrence occurrence;
};

/// The name at the cursor, once for each instance in which it means something.
std::vector<Meaning> meaningsAt(Models& models, const Cursor& cursor);

/// The file name that a section has at an offset, if any.
std::optional<PathLiteral> pathAt(const Section& section, uint32_t offset);
std::vector<PathLiteral> pathsIn(const Section& section);

struct Mention {
    Location location;
    bool declares;
};

/// Every mention of the symbol at the cursor, sorted. A name in a library can mean a different declaration in each
/// importer, as `global.rate` does; those count as one symbol. With `here`, other files are not searched.
std::vector<Mention> mentionsAt(Models& models, const Cursor& cursor, bool here = false);

} // namespace gboml
