#pragma once

#include "compiler/solve/backends/backend.h"

namespace gboml::solving {

/// Bounds such as 1e12 or 1e15, which people write for "no limit", and which swamp a solver's arithmetic.
/// A program is solved without them; any that the answer then breaks is put back.
class HugeBounds {
public:
    /// The program must outlive this.
    explicit HugeBounds(const LinearProgram& program);

    bool any() const { return !leftOut.empty(); }

    /// The program without the bounds that are still left out, and without the rows that have no other.
    LinearProgram relaxed() const;

    /// Takes an answer for `relaxed()`. Returns true after making it one for the program, or false after putting
    /// bounds back.
    bool accept(BackendResult& answer);

private:
    struct Omitted {
        int node; ///< A column, or a row counted on from the last column.
        bool upper;
    };

    std::vector<char> freeRows() const;

    const LinearProgram& program;
    std::vector<Omitted> leftOut;
    int rounds = 0;
};

} // namespace gboml::solving
