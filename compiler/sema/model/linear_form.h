#pragma once

#include "compiler/sema/model/program.h"

namespace gboml {

struct Term {
    NodeId variable; ///< A Variable node, or none for a constant term.
    NodeId coefficient;
};

/// A statement as a list of terms, some of them under sums.
struct LinearForm {
    std::vector<Term> terms;
    std::vector<LinearForm> sums;
    int32_t loop = -1; ///< Of a form in `sums`: its position in the program's loops.
};

/// The terms of `left - right`, or of `left` alone. Adds the nodes of the coefficients to the program.
LinearForm linearise(Program& program, NodeId left, NodeId right);

} // namespace gboml
