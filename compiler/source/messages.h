#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace gboml {

/// `43,799`
std::string grouped(int64_t number);

/// `1 constraint`, `43,799 constraints`
std::string counted(int64_t number, std::string_view noun);

/// A number for people, to `digits` significant digits.
std::string shortNumber(double value, int digits = 7);

/// Users' text in backticks, cut to a readable length and without control characters.
std::string quote(std::string_view text);

/// `a, b or c`
std::string listed(const std::vector<std::string>& items, std::string_view conjunction);

std::string lowered(std::string_view text);

/// Finds the candidate that a misspelt word most likely meant.
class Nearest {
public:
    explicit Nearest(std::string_view word);
    void consider(std::string_view candidate);

    /// Empty when nothing is close.
    const std::string& best() const { return found; }

    /// "; did you mean `best`?", or nothing.
    std::string hint() const;

private:
    std::string word;
    std::string found;
    size_t distance;
};

} // namespace gboml
