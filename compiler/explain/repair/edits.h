#pragma once

#include "compiler/sema/model/model.h"

namespace gboml {

/// The edit that gives this parameter of this one instance another value: where it is defined, or in the instance's
/// import if others share that definition. Nothing if a setting gives the value, or if the import is shared too.
std::optional<TextEdit> editToSet(const Model& model, const Instance& owner, const Parameter& parameter,
                                  const std::string& value);

} // namespace gboml
