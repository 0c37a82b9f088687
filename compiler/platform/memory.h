#pragma once

#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

namespace gboml {

/// Zeroed memory, in huge pages when it is large: first touch is the floor of compile time. Throws std::bad_alloc.
void* allocateZeroed(size_t bytes);
void releaseZeroed(void* memory, size_t bytes);

/// A fixed-size array that starts as zeros without being written to.
template <class T>
class Buffer {
    static_assert(std::is_trivially_copyable_v<T>);

public:
    Buffer() = default;
    explicit Buffer(size_t size) : items(static_cast<T*>(allocateZeroed(size * sizeof(T)))), count(size) {}
    Buffer(Buffer&& other) noexcept
        : items(std::exchange(other.items, nullptr)), count(std::exchange(other.count, 0)) {}
    Buffer& operator=(Buffer&& other) noexcept {
        std::swap(items, other.items);
        std::swap(count, other.count);
        return *this;
    }
    ~Buffer() { releaseZeroed(items, count * sizeof(T)); }

    size_t size() const { return count; }
    bool empty() const { return count == 0; }
    T* data() { return items; }
    const T* data() const { return items; }
    T* begin() { return items; }
    T* end() { return items + count; }
    const T* begin() const { return items; }
    const T* end() const { return items + count; }
    T& operator[](size_t index) { return items[index]; }
    const T& operator[](size_t index) const { return items[index]; }

private:
    T* items = nullptr;
    size_t count = 0;
};

} // namespace gboml
