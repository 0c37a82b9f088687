#include "compiler/output/views/series.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

namespace gboml {

namespace {

constexpr size_t durationPoints = 401;

size_t dividedUp(size_t a, size_t b) {
    return (a + b - 1) / b;
}

template <class Number>
std::string base64(const std::vector<Number>& numbers) {
    static_assert(std::endian::native == std::endian::little);
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text;
    uint32_t bits = 0;
    int pending = 0;
    for (std::byte byte : std::as_bytes(std::span(numbers))) {
        bits = bits << 8 | std::to_integer<uint32_t>(byte);
        for (pending += 8; pending >= 6; pending -= 6)
            text += digits[bits >> (pending - 6) & 63];
    }
    if (pending > 0)
        text += digits[bits << (6 - pending) & 63];
    text.resize(4 * dividedUp(text.size(), 4), '=');
    return text;
}

std::vector<float> durationCurve(std::span<const double> values) {
    std::vector<float> sorted(values.begin(), values.end());
    std::erase_if(sorted, [](float value) { return !std::isfinite(value); });
    std::ranges::sort(sorted, std::greater());
    std::vector<float> curve;
    for (size_t i = 0; i < durationPoints && !sorted.empty(); ++i)
        curve.push_back(sorted[i * (sorted.size() - 1) / (durationPoints - 1)]);
    return curve;
}

} // namespace

size_t strideFor(size_t length, size_t entries) {
    size_t needed = dividedUp(length, entries);
    for (size_t stride : {1, 2, 3, 4, 6, 8, 12})
        if (stride >= needed)
            return stride;
    return 24 * dividedUp(needed, 24);
}

size_t encodedSize(size_t length, size_t stride) {
    return stride == 1 ? length : 3 * dividedUp(length, stride) + durationPoints;
}

nlohmann::json encodeSeries(std::span<const double> values, size_t stride) {
    nlohmann::json series{{"length", values.size()}, {"stride", stride}};
    if (stride == 1) {
        series["mean"] = base64(std::vector<float>(values.begin(), values.end()));
        return series;
    }
    std::vector<float> means;
    std::vector<float> minima;
    std::vector<float> maxima;
    for (size_t first = 0; first < values.size(); first += stride) {
        std::span<const double> run = values.subspan(first, std::min(stride, values.size() - first));
        means.push_back(std::accumulate(run.begin(), run.end(), 0.0) / run.size());
        minima.push_back(std::ranges::min(run));
        maxima.push_back(std::ranges::max(run));
    }
    series["mean"] = base64(means);
    series["min"] = base64(minima);
    series["max"] = base64(maxima);
    series["duration"] = base64(durationCurve(values));
    return series;
}

nlohmann::json encodeRounded(std::span<const double> values) {
    constexpr double intervals = 65534; // One level is spare, for shifting the grid.
    auto [least, most] = std::ranges::minmax(values);
    double quantum = (most - least) / intervals;
    // Zero lies on the grid, so that an idle hour stays idle.
    double offset = least < 0 && most >= 0 ? quantum * std::floor(least / quantum) : least;
    std::vector<uint16_t> levels;
    for (double value : values)
        levels.push_back(quantum > 0 ? static_cast<uint16_t>(std::lround((value - offset) / quantum)) : 0);
    return {
        {"length", values.size()}, {"stride", 1}, {"mean", base64(levels)}, {"quantum", quantum}, {"offset", offset}};
}

} // namespace gboml
