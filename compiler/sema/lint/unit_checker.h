#pragma once

#include "compiler/sema/lint/units.h"

namespace gboml {

/// Gives the successive versions of a model their units, and finds the terms whose units differ. It remembers its own
/// results, apart from the analysis: a comment must not make anything else look changed.
class UnitChecker {
public:
    void run(Model& model, std::vector<std::pair<const Instance*, Problem>>& problems);

private:
    struct Part {
        Key key = 0; ///< Of all that it was computed from.
        std::shared_ptr<const UnitTable> units;
        std::vector<Problem> problems;
    };
    struct Parts {
        Part parameters, variables, constraints, objectives;
    };

    /// `outer` is a key over the units of the ancestors' parameters.
    void check(Instance& instance, Key outer);

    std::unordered_map<Key, Parts> remembered; ///< By the instance's path.
    std::vector<std::pair<const Instance*, Problem>>* found = nullptr;
};

} // namespace gboml
