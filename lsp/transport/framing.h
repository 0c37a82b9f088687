#pragma once

#include <optional>
#include <string>

namespace gboml {

/// Cuts a byte stream into messages. A header without a usable length is skipped, up to the next one that has it.
class Framing {
public:
    /// Append what was read here.
    std::string input;

    /// The next complete message. An empty one stands for a broken header.
    std::optional<std::string> next();

    static std::string frame(std::string_view body);

private:
    size_t consumed = 0;
};

} // namespace gboml
