#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace gboml {

// Times are seconds since 1970, in no time zone.

/// `2015-01-01`, perhaps with `T06:00` or ` 06:00:00` behind it.
std::optional<int64_t> parseDate(const std::string& text);

/// `2015-01-01 06:00:00`
std::string formatDate(int64_t time);

} // namespace gboml
