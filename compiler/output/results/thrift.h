#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace gboml {

/// Seven bits to a byte, lowest first.
inline void appendVarint(std::string& out, uint64_t number) {
    for (; number >= 0x80; number >>= 7)
        out += static_cast<char>(number | 0x80);
    out += static_cast<char>(number);
}

/// Makes numbers near zero small, whatever their sign.
inline uint64_t zigzag(int64_t number) {
    return (static_cast<uint64_t>(number) << 1) ^ static_cast<uint64_t>(number >> 63);
}

/// Writes one struct in Thrift's compact protocol, as far as Parquet's metadata needs it. Field numbers ascend, by at
/// most 15 at a time.
class ThriftWriter {
public:
    enum Type : uint8_t { False = 2, Int32 = 5, Int64 = 6, Binary = 8, List = 9, Struct = 12 };

    ThriftWriter& int32(int id, int64_t number) { return field(id, Int32).item(number); }
    ThriftWriter& int64(int id, int64_t number) { return field(id, Int64).item(number); }
    ThriftWriter& text(int id, std::string_view text) { return field(id, Binary).item(text); }
    ThriftWriter& no(int id) { return field(id, False); }
    ThriftWriter& begin(int id) { return field(id, Struct).beginItem(); }

    /// Follow it by `size` items.
    ThriftWriter& list(int id, Type type, size_t size) {
        field(id, List).bytes += static_cast<char>((size < 15 ? size : 15) << 4 | type);
        if (size >= 15)
            appendVarint(bytes, size);
        return *this;
    }
    ThriftWriter& item(int64_t number) {
        appendVarint(bytes, zigzag(number));
        return *this;
    }
    ThriftWriter& item(std::string_view text) {
        appendVarint(bytes, text.size());
        bytes += text;
        return *this;
    }
    ThriftWriter& beginItem() {
        lastIds.push_back(0);
        return *this;
    }
    /// Of any struct, the outermost too.
    ThriftWriter& end() {
        bytes += '\0';
        lastIds.pop_back();
        return *this;
    }

    std::string bytes;

private:
    ThriftWriter& field(int id, Type type) {
        bytes += static_cast<char>((id - lastIds.back()) << 4 | type);
        lastIds.back() = id;
        return *this;
    }

    std::vector<int> lastIds{0};
};

} // namespace gboml
