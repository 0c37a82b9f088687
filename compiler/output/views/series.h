#pragma once

#include <nlohmann/json_fwd.hpp>
#include <span>

namespace gboml {

/// The smallest stride that leaves at most `entries` of `length` steps. It divides a day of hours, or is whole days.
size_t strideFor(size_t length, size_t entries);

/// How many floats `encodeSeries` writes.
size_t encodedSize(size_t length, size_t stride);

/// An `EncodedSeries`. With a stride above 1, each run of that many steps keeps its mean and both extremes.
nlohmann::json encodeSeries(std::span<const double> values, size_t stride);

/// Every step in half a float, on an even grid over the range of the values. There are some, and all are finite.
nlohmann::json encodeRounded(std::span<const double> values);

} // namespace gboml
