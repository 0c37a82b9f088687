#pragma once

#include "compiler/solve/backends/backend.h"

class ClpSimplex;

namespace gboml::solving {

/// Clp's simplex methods, with the basis kept from one solve to the next.
class Simplex {
public:
    Simplex();
    ~Simplex();

    /// Starts cold regardless if there is no basis.
    BackendResult solve(const LinearProgram& program, Start start, Monitor& monitor);

    /// Moves from an optimal point inside a face to one of its vertices, and keeps that basis.
    BackendResult crossOver(const LinearProgram& program, const BackendResult& interior, Monitor& monitor);

    bool hasBasis() const { return model != nullptr; }
    void forgetBasis();

private:
    BackendResult finish();

    std::unique_ptr<ClpSimplex> model; ///< Null unless it holds an optimal basis.
};

/// Loads the program without its integrality, and reports to the monitor until the model and its copies are gone.
void loadClp(ClpSimplex& model, const LinearProgram& program, Monitor& monitor);

BackendResult readClp(const ClpSimplex& model);

} // namespace gboml::solving
