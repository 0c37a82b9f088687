#pragma once

#include <cstddef>
#include <functional>

namespace gboml {

/// Calls `task(0)` to `task(count - 1)` on up to `threads` threads (zero: all cores). Rethrows the first exception.
void parallelFor(size_t count, int threads, const std::function<void(size_t)>& task);

} // namespace gboml
