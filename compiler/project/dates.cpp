#include "compiler/project/dates.h"

#include <chrono>
#include <fmt/core.h>

namespace gboml {

std::optional<int64_t> parseDate(const std::string& text) {
    constexpr std::string_view pattern = "0000-00-00 00:00:00";
    if (text.size() != 10 && text.size() != 16 && text.size() != pattern.size())
        return std::nullopt;
    for (size_t i = 0; i < text.size(); ++i)
        if (pattern[i] == '0' ? text[i] < '0' || text[i] > '9' : text[i] != pattern[i] && (i != 10 || text[i] != 'T'))
            return std::nullopt;
    auto part = [&](size_t at, size_t digits = 2) { return at < text.size() ? std::stoi(text.substr(at, digits)) : 0; };
    std::chrono::year_month_day day = std::chrono::year(part(0, 4)) / part(5) / part(8);
    if (!day.ok() || part(11) > 23 || part(14) > 59 || part(17) > 59)
        return std::nullopt;
    int64_t days = std::chrono::sys_days(day).time_since_epoch().count();
    return ((days * 24 + part(11)) * 60 + part(14)) * 60 + part(17);
}

std::string formatDate(int64_t time) {
    std::chrono::sys_seconds moment{std::chrono::seconds(time)};
    auto midnight = std::chrono::floor<std::chrono::days>(moment);
    std::chrono::year_month_day day(midnight);
    int64_t seconds = (moment - midnight).count();
    return fmt::format("{:04}-{:02}-{:02} {:02}:{:02}:{:02}", static_cast<int>(day.year()),
                       static_cast<unsigned>(day.month()), static_cast<unsigned>(day.day()), seconds / 3600,
                       seconds / 60 % 60, seconds % 60);
}

} // namespace gboml
