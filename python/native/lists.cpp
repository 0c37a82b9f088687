#include "python/native/lists.h"

#include <atomic>
#include <bit>
#include <cstdint>
#include <memory>
#include <span>
#include <system_error>
#include <thread>
#include <vector>

namespace gboml::python {

namespace {

/// Hands CPython arenas that were allocated beforehand, so that their addresses are known before they are used. They
/// come from its own allocator, which therefore releases them as it does any other.
class ArenaStock {
public:
    explicit ArenaStock(const Interpreter& python) : python(python) {
        python.getArenaAllocator(&usual);
        ArenaAllocator stocked{usual.context, take, usual.release};
        current = this;
        python.setArenaAllocator(&stocked);
    }
    ArenaStock(const ArenaStock&) = delete;
    ArenaStock& operator=(const ArenaStock&) = delete;
    ~ArenaStock() {
        python.setArenaAllocator(&usual);
        current = nullptr;
        for (void* arena : std::span(arenas).subspan(taken))
            usual.release(usual.context, arena, python.arenaBytes);
    }

    size_t bytes() const { return arenas.size() * python.arenaBytes; }
    std::span<std::byte> add() {
        void*& arena = arenas.emplace_back();
        arena = usual.allocate(usual.context, python.arenaBytes);
        if (!arena) {
            arenas.pop_back();
            throw std::bad_alloc();
        }
        return {static_cast<std::byte*>(arena), python.arenaBytes};
    }

private:
    static void* take(void* context, size_t bytes) {
        if (current && bytes == current->python.arenaBytes && current->taken < current->arenas.size())
            return current->arenas[current->taken++];
        return usual.allocate(context, bytes);
    }

    static inline ArenaAllocator usual;
    /// A subinterpreter with a GIL of its own may ask for an arena meanwhile.
    static inline thread_local ArenaStock* current;
    const Interpreter& python;
    std::vector<void*> arenas;
    size_t taken = 0;
};

/// Has the system supply fresh pages, on a thread of its own, ahead of the thread that will use them.
class PageToucher {
public:
    explicit PageToucher(std::vector<std::span<std::byte>> inOrder) : ranges(std::move(inOrder)) {
        try {
            thread = std::jthread([this] {
                for (size_t range = next++; range < ranges.size(); range = next++)
                    touch(ranges[range]);
            });
        } catch (const std::system_error&) { // NOLINT(bugprone-empty-catch)
            // It only saves time.
        }
    }
    /// The user has come to these ranges, and two threads would only wait for the same pages.
    void skipTo(size_t range) {
        if (next < range)
            next = range;
    }

private:
    /// Changes no byte, as the user may be writing already.
    static void touch(std::span<std::byte> range) {
        constexpr size_t page = 4096;
        for (size_t at = 0; at < range.size(); at += page) {
            std::byte zero{};
            std::atomic_ref(range[at]).compare_exchange_strong(zero, std::byte{}, std::memory_order_relaxed);
        }
    }

    std::vector<std::span<std::byte>> ranges;
    std::atomic<size_t> next = 0;
    std::jthread thread;
};

/// Unlike `==`, this keeps -0.0 apart from 0.0.
bool sameBits(double a, double b) {
    return std::bit_cast<uint64_t>(a) == std::bit_cast<uint64_t>(b);
}

/// An estimate, from a sample. The step is a prime, to stay out of phase with days and weeks.
size_t bytesOfFloats(std::span<const double> numbers) {
    constexpr size_t step = 61, floatBytes = 32;
    size_t changes = 0;
    for (size_t i = step; i < numbers.size(); i += step)
        changes += !sameBits(numbers[i], numbers[i - 1]);
    return changes * step * floatBytes;
}

template <class T>
T* checked(T* made) {
    return made ? made : throw std::bad_alloc();
}

void fill(const Interpreter& python, std::span<const double> numbers, List& list) {
    for (size_t first = 0, end = 0; first < numbers.size(); first = end) {
        auto* number = new (checked(python.allocateObject(sizeof(Float)))) Float{{0, python.floatType}, numbers[first]};
        do
            list.items[end++] = number;
        while (end < numbers.size() && sameBits(numbers[end], numbers[first]));
        number->references = end - first;
        list.size = end;
    }
}

} // namespace

Object* makeLists(const Interpreter& python, const double* const* arrays, const size_t* lengths, size_t count) try {
    // A new list can start a collection, and with it any Python code, so all are made before the allocator changes.
    std::unique_ptr<List, void (*)(Object*)> all(checked(python.newList(count)), python.release);
    for (size_t i = 0; i < count; ++i)
        all->items[i] = checked(python.newList(0));

    ArenaStock stock(python);
    std::vector<std::span<std::byte>> fresh;
    std::vector<size_t> rangesUsed;
    for (size_t i = 0, needed = 0; i < count; ++i) {
        // CPython would clear the items, which is a first touch too.
        auto& list = static_cast<List&>(*all->items[i]);
        list.items = static_cast<Object**>(checked(python.allocateItems(lengths[i] * sizeof(Object*))));
        list.capacity = lengths[i];
        fresh.push_back(std::as_writable_bytes(std::span(list.items, lengths[i])));
        for (needed += bytesOfFloats({arrays[i], lengths[i]}); stock.bytes() < needed;)
            fresh.push_back(stock.add());
        rangesUsed.push_back(fresh.size());
    }
    PageToucher toucher(std::move(fresh));
    for (size_t i = 0; i < count; ++i) {
        toucher.skipTo(rangesUsed[i]);
        fill(python, {arrays[i], lengths[i]}, static_cast<List&>(*all->items[i]));
    }
    return all.release();
} catch (const std::bad_alloc&) {
    return python.noMemory();
}

} // namespace gboml::python
