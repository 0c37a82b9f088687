#pragma once

#include "compiler/sema/index/index_set.h"
#include "compiler/sema/model/program.h"
#include "compiler/source/limits.h"

#include <array>
#include <functional>

namespace gboml {

/// Thrown out of an analysis whose caller lost interest.
struct Interrupted {};

/// Evaluation steps that may still be taken.
struct Budget {
    /// Whether there is anything left. Polls `interrupted` now and then, and throws Interrupted.
    bool holds();

    int64_t steps = INT64_MAX;
    const std::function<bool()>* interrupted = nullptr;
    int64_t nextPoll = INT64_MAX;
};

/// Something that evaluation ran into. It names its node by key, so that it can be cached apart from the program.
struct Finding {
    enum Kind : uint8_t { Overrun, Fraction, RoundedRange, BadRange, BadArithmetic, NotFinite };

    Kind kind;
    Key node;
    double value = 0;
    const char* cause = nullptr;
    std::vector<double> indices; ///< By slot.
};

/// The lowest and highest entry that one access reads outside its vector.
struct Reach {
    Key node;
    double least;
    double greatest;
};

/// Adds to a list that has one entry for each access.
void extendReach(std::vector<Reach>& reaches, const Reach& reach);

/// Evaluates a program for one candidate at a time. A variable counts as 1, so that a coefficient's infinity shows.
class Evaluator {
public:
    Evaluator(const Program& program, Budget& budget) : program(program), budget(budget) {}

    double value(NodeId id);
    bool holds(NodeId condition);
    /// Empty after a fault.
    Run range(const BoundLoop& loop);

    Finding finding(Finding::Kind kind, const Node& node, double value, const char* cause = nullptr) const;
    bool noted(Finding::Kind kind, const Node& node) const;

    std::array<double, maxSumDepth + 1> index{};
    /// The first of each; the caller clears them between candidates.
    std::optional<Finding> overrun, fault;
    /// What deserves a warning, once per node.
    std::vector<Finding> notes;
    double variableValue = 1;
    /// If set, overruns are gathered here instead of ending a sum, and of a long sum only the ends are evaluated.
    std::vector<Reach>* reaches = nullptr;

private:
    double access(const Node& node);
    double sum(const Node& node);
    void note(Finding::Kind kind, const Node& node, double value);

    const Program& program;
    Budget& budget;
    int32_t depth = 0;
};

} // namespace gboml
