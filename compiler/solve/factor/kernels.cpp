#include "compiler/solve/factor/kernel_bodies.h"

namespace gboml::solving {

const Kernels portableKernels = theseKernels;

const Kernels& fastestKernels() {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return avx2Kernels;
#endif
    return portableKernels;
}

} // namespace gboml::solving
