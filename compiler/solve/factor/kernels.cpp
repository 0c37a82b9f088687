#include "compiler/solve/factor/kernel_bodies.h"

#ifdef __x86_64__
#include <cpuid.h>
#endif

namespace gboml::solving {

#ifdef __x86_64__
namespace {

/// zig's runtime lacks what `__builtin_cpu_supports` needs.
bool hasAvx2AndFma() {
    constexpr unsigned needed = bit_FMA | bit_AVX | bit_OSXSAVE, wideRegistersAreSaved = 6;
    unsigned a = 0, b = 0, c = 0, d = 0;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & needed) != needed)
        return false;
    __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    return (a & wideRegistersAreSaved) == wideRegistersAreSaved && __get_cpuid_count(7, 0, &a, &b, &c, &d) &&
           (b & bit_AVX2) != 0;
}

} // namespace
#endif

const Kernels portableKernels = theseKernels;

const Kernels& fastestKernels() {
#ifdef __x86_64__
    if (static const bool wide = hasAvx2AndFma(); wide)
        return avx2Kernels;
#endif
    return portableKernels;
}

} // namespace gboml::solving
