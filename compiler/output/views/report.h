#pragma once

#include "compiler/output/results/results.h"

namespace gboml {

bool isReportPath(const Path& path);

/// Writes the views of a solution as one HTML file that needs nothing else. Throws DiskError.
void writeReport(const Results& results, const Path& path);

} // namespace gboml
