#pragma once

#include "compiler/ide/snapshot.h"

#include <stdexcept>

namespace gboml {

/// Says why a rename cannot be made safely.
struct RenameRefused : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The name that a rename from this place would change. Throws RenameRefused.
Location renamableAt(Snapshot& snapshot, const Cursor& cursor);

/// Every place where `name` must be written, file by file. Throws RenameRefused.
std::vector<Location> placesToRename(Snapshot& snapshot, const Cursor& cursor, const std::string& name);

} // namespace gboml
