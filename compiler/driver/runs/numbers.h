#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace gboml {

/// Appends the numbers without loss. Zeros and repeats, of which a solution mostly consists, take next to no room,
/// and short decimals, as data has them, about three bytes.
void packNumbers(std::string& out, std::span<const double> numbers);

/// Takes one such array from the start of `bytes`; nothing if there is none.
std::optional<std::vector<double>> unpackNumbers(std::string_view& bytes);

} // namespace gboml
