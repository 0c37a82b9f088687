#include "compiler/source/hash.h"

#include <atomic>

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace gboml {

Key hashBytes(std::string_view bytes) {
    return XXH3_64bits(bytes.data(), bytes.size());
}

Key freshKey() {
    static std::atomic<Key> counter;
    return ++counter;
}

} // namespace gboml
