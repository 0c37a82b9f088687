#pragma once

#include "compiler/sema/model/model.h"

#include <functional>
#include <nlohmann/json_fwd.hpp>

namespace gboml {

// The JSON of the views follows editors/vscode/views/data.ts.

/// Words a location as a `Place`. An editor and a report name files differently.
using PlaceWriter = std::function<nlohmann::json(const Location&)>;

/// The name of the model's main file.
std::string titleOf(const Model& model);

/// Where a click on a block leads: its name in the heading.
Location locationOf(const Model& model, const Instance& block);

/// The `Graph` of a model, which may have errors.
nlohmann::json graphView(const Model& model, const PlaceWriter& place);

} // namespace gboml
