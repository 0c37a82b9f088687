#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace gboml {

/// The value of a finite number in the language's own spelling, with an optional minus.
std::optional<double> plainNumber(std::string_view text);

/// Reads the numbers of one table as its spreadsheet wrote them: `0,05`, `1 200,5`, `1,200.5`, `7%`.
class NumberStyle {
public:
    /// Spreadsheets separate by semicolons where the comma is the decimal mark.
    explicit NumberStyle(char separator) : semicolons(separator == ';') {}

    /// Shows it a cell, from which it may learn the decimal mark. Do so for all cells first.
    void observe(std::string_view cell);

    /// Nothing if the cell is no number. Throws std::invalid_argument for one that could mean two things.
    std::optional<double> read(std::string_view cell) const;

    /// A number in the language's spelling, or the cell as it is if it is no number.
    /// Throws std::invalid_argument for a number that could mean two things, and for a date.
    std::string normalise(std::string_view cell) const;

private:
    bool semicolons;
    bool sawDecimalComma = false;
    bool sawDecimalPoint = false;
};

} // namespace gboml
