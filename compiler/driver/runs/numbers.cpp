#include "compiler/driver/runs/numbers.h"

#include "compiler/output/results/thrift.h"
#include "compiler/source/limits.h"

#include <bit>
#include <cmath>
#include <cstring>

namespace gboml {

namespace {

// An array is its length, and then entries. Each is a varint with one of these in its two lowest bits.
enum Packing : uint8_t { Zeros, Repeats, Millionths, Doubles };

bool isIdentical(double a, double b) {
    return std::bit_cast<uint64_t>(a) == std::bit_cast<uint64_t>(b);
}

Packing packingAt(std::span<const double> numbers, size_t i) {
    double number = numbers[i];
    if (isIdentical(number, 0))
        return Zeros;
    if (i > 0 && isIdentical(number, numbers[i - 1]))
        return Repeats;
    bool isShort = std::abs(number) < 1e6 && isIdentical(static_cast<double>(std::llround(number * 1e6)) / 1e6, number);
    return isShort ? Millionths : Doubles;
}

std::optional<uint64_t> takeVarint(std::string_view& bytes) {
    uint64_t number = 0;
    for (int shift = 0; shift < 64 && !bytes.empty(); shift += 7) {
        auto byte = static_cast<uint8_t>(bytes.front());
        bytes.remove_prefix(1);
        number |= uint64_t{byte & 0x7FU} << shift;
        if (byte < 0x80)
            return number;
    }
    return std::nullopt;
}

} // namespace

void packNumbers(std::string& out, std::span<const double> numbers) {
    static_assert(std::endian::native == std::endian::little);
    appendVarint(out, numbers.size());
    for (size_t i = 0, count = 1; i < numbers.size(); i += count) {
        Packing packing = packingAt(numbers, i);
        count = 1;
        while (packing != Millionths && i + count < numbers.size() && packingAt(numbers, i + count) == packing)
            ++count;
        appendVarint(out, (packing == Millionths ? zigzag(std::llround(numbers[i] * 1e6)) : count) << 2 | packing);
        if (packing == Doubles)
            out.append(reinterpret_cast<const char*>(&numbers[i]), count * sizeof(double));
    }
}

std::optional<std::vector<double>> unpackNumbers(std::string_view& bytes) {
    std::optional<uint64_t> size = takeVarint(bytes);
    if (!size || *size > static_cast<uint64_t>(Limits::largestMatrix))
        return std::nullopt;
    std::vector<double> numbers;
    numbers.reserve(*size);
    while (numbers.size() < *size) {
        std::optional<uint64_t> entry = takeVarint(bytes);
        if (!entry)
            return std::nullopt;
        uint64_t packing = *entry & 3, count = *entry >> 2;
        if (packing == Millionths) {
            numbers.push_back(static_cast<double>(static_cast<int64_t>((count >> 1) ^ -(count & 1))) / 1e6);
            continue;
        }
        size_t done = numbers.size();
        if (count == 0 || count > *size - done || (packing == Repeats && done == 0) ||
            (packing == Doubles && count > bytes.size() / sizeof(double)))
            return std::nullopt;
        numbers.resize(done + count, packing == Repeats ? double{numbers.back()} : 0.0);
        if (packing == Doubles) {
            std::memcpy(&numbers[done], bytes.data(), count * sizeof(double));
            bytes.remove_prefix(count * sizeof(double));
        }
    }
    return numbers;
}

} // namespace gboml
