#include "compiler/sema/index/drop_causes.h"

#include <algorithm>

namespace gboml {

namespace {

/// Finds the accesses whose entry moves by one with each time step: `x[t+1]`, and `x[i]` for `i` in `[t:t+5]`.
class ShiftFinder {
public:
    ShiftFinder(const Program& program, int64_t horizon) : program(program), horizon(horizon) { slopes[0] = 1; }

    /// By how much a value grows with each step; NaN if that varies.
    double visit(NodeId id) {
        if (id == noNode)
            return 0;
        const Node& node = program[id];
        switch (node.op) {
        case Op::Index: return slopes[node.detail];
        case Op::Negate: return -visit(node.a);
        case Op::Add:
        case Op::And:
        case Op::Or: {
            double total = 0;
            for (NodeId operand : program.operandsOf(node))
                total += visit(operand);
            return total;
        }
        case Op::Sum: {
            const BoundLoop& loop = program.loops[node.detail];
            double first = visit(loop.first), last = visit(loop.last);
            slopes[loop.slot] = first == last ? first : NAN;
            visit(loop.where);
            return visit(node.a) == 0 && node.uses == 0 ? 0 : NAN;
        }
        default: break;
        }
        double a = visit(node.a), b = visit(node.b);
        if ((node.op == Op::Load || node.op == Op::Variable) && a == 1 && program.lengthOf(node) >= horizon)
            shifts.push_back(node.key);
        if (node.op == Op::Multiply && (program.isConstant(node.a) || program.isConstant(node.b)))
            return program.isConstant(node.a) ? program[node.a].value * b : a * program[node.b].value;
        return a == 0 && b == 0 ? 0 : NAN;
    }

    std::vector<Key> shifts;

private:
    const Program& program;
    int64_t horizon;
    std::array<double, maxSumDepth + 1> slopes{};
};

/// The candidates at both ends of each run's part within the limits. A period of a week in hours fits in.
std::vector<int64_t> sampleOf(const IndexSet& set, int64_t least, int64_t greatest, int64_t perEnd) {
    constexpr size_t most = 1000;
    std::vector<int64_t> sample;
    for (const Run& run : set.runs()) {
        if (run.first > greatest || sample.size() > most)
            continue;
        int64_t first = std::max<int64_t>(0, (least - run.first + run.step - 1) / run.step);
        int64_t last = std::min(run.count - 1, (greatest - run.first) / run.step);
        for (int64_t i = first; i <= last; i = i + 1 == first + perEnd ? std::max(i + 1, last + 1 - perEnd) : i + 1)
            sample.push_back(run.at(i));
    }
    if (greatest >= least && set.contains(greatest))
        sample.push_back(greatest);
    return sample;
}

} // namespace

DropCauses findDropCauses(const Program& program, const StatementRoots& roots, Run candidates, const IndexSet& dropped,
                          bool anyKept) {
    ShiftFinder finder(program, candidates.count);
    if (roots.overTime)
        for (NodeId root : {roots.where, roots.left, roots.right})
            finder.visit(root);
    auto isShift = [&](const Reach& reach) { return std::ranges::count(finder.shifts, reach.node) > 0; };
    auto lengthOf = [&](const Reach& reach) { return static_cast<double>(program.lengthOf(program.find(reach.node))); };

    Budget budget{500'000};
    auto reachesAt = [&](int64_t candidate) {
        std::vector<Reach> reaches;
        Evaluator evaluator(program, budget);
        evaluator.reaches = &reaches;
        evaluator.index[0] = static_cast<double>(candidate);
        if (roots.where == noNode || evaluator.holds(roots.where))
            for (NodeId side : {roots.left, roots.right})
                if (side != noNode)
                    evaluator.value(side);
        return reaches;
    };
    // How far a shift overruns at an end tells how many rows it drops there.
    int64_t least = dropped.first(), greatest = dropped.last();
    for (int64_t end : {dropped.first(), dropped.last()})
        for (const Reach& reach : reachesAt(end)) {
            auto beyond = [](double entries) { return static_cast<int64_t>(std::clamp(entries, 0.0, maxIndex)); };
            if (isShift(reach) && reach.least < 0)
                least = std::max(least, end + beyond(-reach.least));
            if (isShift(reach) && reach.greatest >= 0)
                greatest = std::min(greatest, end - beyond(reach.greatest - lengthOf(reach) + 1));
        }
    DropCauses causes{anyKept};
    for (int64_t candidate : sampleOf(dropped, least, greatest, program.loops.empty() ? 170 : 2)) {
        std::vector<Reach> reaches = reachesAt(candidate);
        if (std::ranges::any_of(reaches, isShift))
            continue;
        causes.onlyEdges = false;
        for (const Reach& reach : reaches)
            if (program.find(reach.node).op == Op::Load && reach.greatest >= lengthOf(reach) &&
                reach.greatest < maxIndex)
                extendReach(causes.shortSeries, reach);
    }
    return causes;
}

} // namespace gboml
