#ifdef __x86_64__

// Under its own name, the linker would mix this copy of Eigen's templates with the portable one.
#define Eigen EigenAvx2
#include "compiler/solve/factor/kernel_bodies.h"

namespace gboml::solving {

const Kernels avx2Kernels = theseKernels;

} // namespace gboml::solving

#endif
