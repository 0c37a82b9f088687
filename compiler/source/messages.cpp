#include "compiler/source/messages.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <numeric>

namespace gboml {

namespace {

/// Edit distance in which swapping two neighbours counts once.
size_t editDistance(std::string_view a, std::string_view b) {
    std::vector<size_t> older(b.size() + 1), previous(b.size() + 1), current(b.size() + 1);
    std::iota(previous.begin(), previous.end(), 0);
    for (size_t i = 1; i <= a.size(); i++) {
        current[0] = i;
        for (size_t j = 1; j <= b.size(); j++) {
            current[j] = std::min({previous[j] + 1, current[j - 1] + 1, previous[j - 1] + (a[i - 1] != b[j - 1])});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                current[j] = std::min(current[j], older[j - 2] + 1);
        }
        older.swap(previous);
        previous.swap(current);
    }
    return previous[b.size()];
}

} // namespace

std::string grouped(int64_t number) {
    std::string text = std::to_string(number);
    for (auto at = static_cast<int>(text.size()) - 3; at > (number < 0 ? 1 : 0); at -= 3)
        text.insert(static_cast<size_t>(at), ",");
    return text;
}

std::string counted(int64_t number, std::string_view noun) {
    if (number != 1 && noun.ends_with("ry"))
        return fmt::format("{} {}ies", grouped(number), noun.substr(0, noun.size() - 1));
    return fmt::format("{} {}{}", grouped(number), noun, number == 1 ? "" : "s");
}

std::string shortNumber(double value, int digits) {
    if (value == std::floor(value) && std::abs(value) < 1e15)
        return std::to_string(static_cast<int64_t>(value));
    return fmt::format("{:.{}g}", value, digits);
}

std::string quote(std::string_view text) {
    constexpr size_t longest = 300;
    size_t length = std::min(text.size(), longest);
    while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80)
        length--;
    std::string result = "`";
    for (char c : text.substr(0, length))
        result += (c >= 0 && c < ' ') || c == 0x7F ? ' ' : c;
    return result + (length < text.size() ? "...`" : "`");
}

std::string listed(const std::vector<std::string>& items, std::string_view conjunction) {
    std::string text;
    for (size_t i = 0; i < items.size(); i++) {
        if (i > 0)
            text += i + 1 == items.size() ? fmt::format(" {} ", conjunction) : ", ";
        text += items[i];
    }
    return text;
}

std::string lowered(std::string_view text) {
    std::string result(text);
    for (size_t i = 0; i < result.size(); i++) {
        auto byte = static_cast<unsigned char>(result[i]);
        // The accented capitals of Latin-1 are C3 80 to C3 9E in UTF-8.
        bool accented = i > 0 && result[i - 1] == '\xC3' && byte >= 0x80 && byte <= 0x9E && byte != 0x97;
        if ((byte >= 'A' && byte <= 'Z') || accented)
            result[i] = static_cast<char>(byte + 0x20);
    }
    return result;
}

Nearest::Nearest(std::string_view word) : word(lowered(word)), distance((word.size() + 1) / 3 + 1) {}

void Nearest::consider(std::string_view candidate) {
    constexpr size_t longest = 200;
    size_t gap = std::max(candidate.size(), word.size()) - std::min(candidate.size(), word.size());
    if (gap >= distance || word.size() > longest)
        return;
    if (size_t edits = editDistance(word, lowered(candidate)); edits < distance) {
        distance = edits;
        found = candidate;
    }
}

std::string Nearest::hint() const {
    return found.empty() ? "" : "; did you mean " + quote(found) + "?";
}

} // namespace gboml
