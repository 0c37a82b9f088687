#pragma once

#include "compiler/ide/snapshot.h"

namespace gboml {

/// A scalar parameter, with a range around its value to start from.
struct Sweepable {
    /// Five values, as `--grid` takes them.
    std::string grid() const;

    std::string path;
    double value, from, to;
};

std::vector<Sweepable> sweepablesOf(const Model& model);

/// The parameter at the cursor, by its name or within its definition, in each copy that the entry model has of it.
std::vector<Sweepable> sweepablesAt(Snapshot& snapshot, const Cursor& cursor);

} // namespace gboml
