#include "compiler/platform/memory.h"

#include <cstdlib>
#include <new>

namespace gboml {

// Large pages need a privilege that users lack, and a large block comes fresh from the system anyway.
void* allocateZeroed(size_t bytes) {
    void* memory = std::calloc(bytes + 1, 1);
    if (!memory)
        throw std::bad_alloc();
    return memory;
}

void releaseZeroed(void* memory, size_t) {
    std::free(memory);
}

} // namespace gboml
