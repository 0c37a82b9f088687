#include "compiler/platform/memory.h"

#include <cstdint>
#include <cstdlib>
#include <new>
#include <sys/mman.h>

namespace gboml {

namespace {

constexpr size_t hugePage = size_t{2} << 20;

size_t wholePages(size_t bytes) {
    return (bytes + hugePage - 1) / hugePage * hugePage;
}

} // namespace

void* allocateZeroed(size_t bytes) {
    if (bytes < hugePage) {
        void* memory = std::calloc(bytes + 1, 1);
        if (!memory)
            throw std::bad_alloc();
        return memory;
    }
    // Huge pages need an aligned range, so map one page more and trim both ends.
    size_t size = wholePages(bytes);
    void* mapped = mmap(nullptr, size + hugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        throw std::bad_alloc();
    auto address = reinterpret_cast<uintptr_t>(mapped);
    size_t lead = wholePages(address) - address;
    char* memory = static_cast<char*>(mapped) + lead;
    if (lead > 0)
        munmap(mapped, lead);
    munmap(memory + size, hugePage - lead);
#ifdef MADV_HUGEPAGE
    madvise(memory, size, MADV_HUGEPAGE);
#endif
    return memory;
}

void releaseZeroed(void* memory, size_t bytes) {
    if (bytes < hugePage)
        std::free(memory);
    else
        munmap(memory, wholePages(bytes));
}

} // namespace gboml
