#pragma once

#include "compiler/solve/conflict/row_graph.h"

namespace gboml::solving {

/// Looks for a minimal set of rows that cannot all hold. Its steps throw whatever the oracle does, and `conflict` is
/// then still infeasible.
class ConflictSearch {
public:
    ConflictSearch(const Matrix& matrix, std::span<const int> suspects, Oracle& oracle);

    /// Returns whether the rows are infeasible even without integrality, and notes where.
    bool locateFault();

    /// Takes the whole matrix as infeasible, and shrinks `conflict` until it is minimal.
    void shrink();

    Rows conflict;
    bool undecided = false; ///< Some row stayed only because its trial took too long.

private:
    struct Certificate {
        Rows rows;
        bool isVertex;
    };

    Rows findBrokenBounds() const;
    bool findViolatedRows(const Rows& rows);
    void narrowToWindow();
    bool narrowByCertificate();
    Certificate findCertificate(bool exactEquations, bool needsVertex);
    void deleteRows();
    bool adopt(const Rows& rows);
    bool hasIntegers(const Rows& rows) const;

    const Matrix& matrix;
    Oracle& oracle;
    RowGraph graph;
    Rows candidates; ///< All rows that can be part of a conflict.
    Rows seeds;
    double patience = infinity; ///< For one trial with integer columns; without their bounds it may never end.
    bool linear = false;        ///< Integrality is not needed for the conflict.
};

} // namespace gboml::solving
