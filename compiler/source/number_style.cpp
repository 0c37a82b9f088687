#include "compiler/source/number_style.h"

#include "compiler/source/csv.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fmt/core.h>
#include <regex>
#include <stdexcept>

namespace gboml {

namespace {

/// No number is longer, and std::regex recurses on the length of its input.
constexpr size_t longestNumber = 80;

/// Whether the digits before the decimal mark are plain, or in groups of three.
bool isWholePart(std::string_view text, char mark) {
    constexpr std::string_view digits = "0123456789";
    size_t lead = text.find_first_not_of(digits);
    if (lead == std::string_view::npos)
        return true;
    if (lead == 0 || lead > 3 || text[0] == '0' || (text.size() - lead) % 4 != 0)
        return false;
    for (size_t at = lead; at < text.size(); at++) {
        bool groups = text[at] != mark && std::string_view(".,' ").find(text[at]) != std::string_view::npos;
        if ((at - lead) % 4 == 0 ? !groups : digits.find(text[at]) == std::string_view::npos)
            return false;
    }
    return true;
}

/// The cell's value if `mark` is its decimal mark and the other one, or a space or apostrophe, groups thousands.
std::optional<double> readWith(std::string_view cell, char mark) {
    constexpr std::pair<std::string_view, std::string_view> typographic[] = {
        {"\u2212", "-"}, {"\u2013", "-"}, {"\u00A0", " "}, {"\u202F", " "}, {"\u2009", " "}, {"\u2019", " "}};
    if (cell.size() > longestNumber)
        return std::nullopt;
    bool percent = cell.ends_with('%');
    std::string text(trimmed(cell.substr(0, cell.size() - percent)));
    if (std::ranges::any_of(text, [](char c) { return (c & 0x80) != 0; }))
        for (auto [written, plain] : typographic)
            for (size_t at = 0; (at = text.find(written)) != std::string::npos;)
                text.replace(at, written.size(), plain);
    size_t first = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
    size_t end = std::min({text.find(mark), text.find_first_of("eE"), text.size()});
    if (end < first || !isWholePart(std::string_view(text).substr(first, end - first), mark) ||
        text.find_first_not_of("0123456789eE+-", end + (text[end] == mark ? 1 : 0)) != std::string::npos)
        return std::nullopt;
    text.erase(0, text.starts_with('+') ? 1 : 0);
    std::erase_if(text,
                  [&](char c) { return c != mark && std::string_view(".,' ").find(c) != std::string_view::npos; });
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

std::optional<double> NumberStyle::read(std::string_view cell) const {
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
        return hasComma ? comma : point;
    }
    return point ? point : comma;
}

std::string NumberStyle::normalise(std::string_view cell) const {
    // As an expression, a date would pass for a subtraction or a division.
    if (isDate(cell))
        throw std::invalid_argument(quote(cell) + " is a date; format the cell as a number");
    if (cell.starts_with('(') && cell.ends_with(')') && readWith(cell.substr(1, cell.size() - 2), '.'))
        throw std::invalid_argument(quote(cell) +
                                    " is negative to a spreadsheet but not to a model; write a minus sign");
    std::optional<double> value = read(cell);
    return value ? fmt::format("{}", *value) : std::string(cell);
}

} // namespace gboml
