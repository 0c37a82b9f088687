#include "compiler/driver/sweep/numbers.h"

#include "compiler/driver/sweep/csv.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fmt/core.h>
#include <regex>
#include <stdexcept>

namespace gboml::sweep {

namespace {

/// No number is longer, and std::regex recurses on the length of its input.
constexpr size_t longestNumber = 80;

/// The cell's value if `mark` is its decimal mark and the other one, or a space or apostrophe, groups thousands.
std::optional<double> readWith(std::string_view cell, char mark) {
    static const std::regex withPoint(R"([-+]?([1-9]\d{0,2}([, ']\d{3})+|\d*)(\.\d*)?([eE][-+]?\d+)?)");
    static const std::regex withComma(R"([-+]?([1-9]\d{0,2}([. ']\d{3})+|\d*)(,\d*)?([eE][-+]?\d+)?)");
    static const std::regex minus("\u2212|\u2013");
    static const std::regex space("\u00A0|\u202F|\u2009|\u2019");
    if (cell.size() > longestNumber)
        return std::nullopt;
    bool percent = cell.ends_with('%');
    std::string text(trimmed(cell.substr(0, cell.size() - percent)));
    text = std::regex_replace(std::regex_replace(text, minus, "-"), space, " ");
    if (!std::regex_match(text, mark == '.' ? withPoint : withComma))
        return std::nullopt;
    std::erase_if(text,
                  [&](char c) { return c != mark && std::string_view(".,' +").find(c) != std::string_view::npos; });
    std::ranges::replace(text, ',', '.');
    // Shifting the exponent gives exactly the number that 0.07 is, which dividing 7 by 100 does not.
    return plainNumber(percent ? text + "e-2" : text);
}

bool isDate(std::string_view cell) {
    static const std::regex date(R"((\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/]\d\d?[-/]\d{4})([ T].*)?)");
    return cell.size() <= longestNumber && std::regex_match(cell.begin(), cell.end(), date);
}

} // namespace

std::optional<double> plainNumber(std::string_view text) {
    double value = 0;
    auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value))
        return std::nullopt;
    return value;
}

void NumberStyle::observe(std::string_view cell) {
    bool point = readWith(cell, '.').has_value();
    bool comma = readWith(cell, ',').has_value();
    sawDecimalPoint |= point && !comma;
    sawDecimalComma |= comma && !point;
}

std::string NumberStyle::normalise(std::string_view cell) const {
    // As an expression, a date would pass for a subtraction or a division.
    if (isDate(cell))
        throw std::invalid_argument(quote(cell) + " is a date; format the cell as a number");
    if (cell.starts_with('(') && cell.ends_with(')') && readWith(cell.substr(1, cell.size() - 2), '.'))
        throw std::invalid_argument(quote(cell) +
                                    " is negative to a spreadsheet but not to a model; write a minus sign");
    std::optional<double> point = readWith(cell, '.');
    std::optional<double> comma = readWith(cell, ',');
    if (point && comma && *point != *comma) {
        // Such as 1,250. Only a decimal mark that the rest of the table agrees on is trusted, never a grouping.
        bool commaIsDecimal = !sawDecimalPoint && (sawDecimalComma || semicolons);
        bool pointIsDecimal = !sawDecimalComma && (sawDecimalPoint || !semicolons);
        bool hasComma = cell.find(',') != std::string_view::npos;
        if (hasComma ? !commaIsDecimal : !pointIsDecimal)
            throw std::invalid_argument(fmt::format(
                "{} could mean {} or {}; save the table without thousands separators, or add a 0 to the decimals",
                quote(cell), *point, *comma));
        return fmt::format("{}", hasComma ? *comma : *point);
    }
    std::optional<double> value = point ? point : comma;
    return value ? fmt::format("{}", *value) : std::string(cell);
}

} // namespace gboml::sweep
