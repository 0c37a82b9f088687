#pragma once

#include "compiler/platform/path.h"

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace gboml {

/// The stand-alone HTML pages, built from editors/vscode/views and embedded in the executable.
enum class Page { Report, Sweep };

/// False in a build without Node.js.
bool hasPages();

inline constexpr std::string_view noPagesAdvice =
    "this gbomlc was built without HTML pages; install the wheel, or run editors/vscode/scripts/build "
    "(it needs Node.js) and build again";

/// Writes the page with `data` inside. Throws DiskError, also when there are no pages.
void writePage(Page page, const nlohmann::json& data, const Path& path);

} // namespace gboml
