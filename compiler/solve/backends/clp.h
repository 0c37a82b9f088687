#pragma once

#include "compiler/solve/backend.h"

class ClpSimplex;

namespace gboml::solving {

/// Clp's simplex methods, with the basis kept from one solve to the next.
class Simplex {
public:
    Simplex();
    ~Simplex();

    /// Starts cold regardless if there is no basis.
    Outcome solve(const Program& program, Start start, Monitor& monitor);

    /// Moves from an optimal point inside a face to one of its vertices, and keeps that basis.
    Outcome crossOver(const Program& program, const Outcome& interior, Monitor& monitor);

    bool hasBasis() const { return model != nullptr; }
    void forgetBasis();

private:
    Outcome finish();

    std::unique_ptr<ClpSimplex> model; ///< Null unless it holds an optimal basis.
};

/// Loads the program without its integrality, and reports to the monitor until the model and its copies are gone.
void loadClp(ClpSimplex& model, const Program& program, Monitor& monitor);

Outcome readClp(const ClpSimplex& model);

} // namespace gboml::solving
