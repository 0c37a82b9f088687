#pragma once

#include <bit>
#include <cstdint>
#include <string_view>

namespace gboml {

/// Names and cached results are told apart by these 64 bits alone.
using Key = uint64_t;

Key hashBytes(std::string_view bytes);

/// Combines keys; the order matters.
inline Key mix(Key a, Key b) {
    Key x = (std::rotl(a, 23) + 0x9E3779B97F4A7C15) ^ (b * 0xD6E8FEB86659FD93);
    x = (x ^ (x >> 32)) * 0xBF58476D1CE4E5B9;
    return x ^ (x >> 29);
}

template <class... Rest>
Key mix(Key a, Key b, Key c, Rest... rest) {
    return mix(mix(a, b), c, rest...);
}

inline Key hashNumber(double value) {
    auto bits = std::bit_cast<Key>(value);
    return mix(bits >> 32, bits);
}

/// A key that no other call returns.
Key freshKey();

} // namespace gboml
