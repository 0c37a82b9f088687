#include "compiler/source/series.h"

#include <charconv>
#include <cmath>
#include <cstdlib>
#include <string>

namespace gboml {

Series::Series(std::vector<double> entries) : values(std::move(entries)), least(HUGE_VAL), greatest(-HUGE_VAL) {
    for (double value : values) {
        least = value < least ? value : least;
        greatest = value > greatest ? value : greatest;
        finite = finite && std::isfinite(value);
        whole = whole && value == std::floor(value);
    }
    key = hashBytes({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)});
}

double parseNumber(std::string_view token) {
    double value = 0;
    if (std::from_chars(token.data(), token.data() + token.size(), value).ec == std::errc::result_out_of_range)
        return std::strtod(std::string(token).c_str(), nullptr);
    return value;
}

} // namespace gboml
