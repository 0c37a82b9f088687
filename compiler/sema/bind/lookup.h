#pragma once

#include "compiler/sema/model/model.h"

namespace gboml {

/// What a name means.
struct Target {
    bool found() const { return parameter || variable; }
    Key fingerprint() const;

    const Instance* owner = nullptr; ///< The block that the qualifier names, even if the name is not in it.
    const Parameter* parameter = nullptr;
    const Variable* variable = nullptr;
    bool excused = false; ///< Not found, but an error elsewhere may be why.
};

/// Resolves `qualifier.name`, or a bare name when `qualifier` is zero. Knows nothing of `T`, `t` and indices.
/// An internal variable of a sibling is found; refusing it is up to the caller.
Target lookUp(const Instance& from, Usage usage, Key qualifier, Key name);

/// A node's name in an imported hyperedge, after all `Old <- New` changes.
Key renamed(const Instance& hyperedge, Key name);

Key globalKey();

/// Words the error for a reference that `lookUp` did not find.
Problem explainUnknown(const Instance& from, Usage usage, const Section& section, const Reference& reference);

} // namespace gboml
