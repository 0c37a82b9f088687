#pragma once

#include "compiler/project/settings.h"
#include "compiler/sema/model/model.h"

namespace gboml {

// What a result was solved under, beyond what the model's text says.

/// One phrase for each, such as `global.wacc = 0.05` and `without BATTERY.cycle`. Long values are cut short.
std::vector<std::string> describeOverrides(const Settings& settings);

/// `168 steps`, or `168 steps, in place of 43,800`.
std::string describeHorizon(int64_t horizon, int64_t written);
std::string describeHorizon(const Model& model);

} // namespace gboml
