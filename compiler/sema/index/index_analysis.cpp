#include "compiler/sema/index/index_analysis.h"

#include <algorithm>
#include <cassert>
#include <numeric>

namespace gboml {

namespace {

/// The period after which all remainders that decide whether a row is kept repeat; 1 if there are none.
int64_t periodOf(const Program& program, Run candidates) {
    constexpr int64_t longest = 1 << 20;
    int64_t period = 1;
    for (const Node& node : program.nodes) {
        if (node.op != Op::Mod || !(program[node.a].uses & 1) || !program.isConstant(node.b))
            continue;
        double divisor = std::abs(program[node.b].value);
        if (divisor < 1 || divisor > longest || divisor != std::floor(divisor))
            continue;
        auto modulus = static_cast<int64_t>(divisor);
        int64_t longer = std::lcm(period, modulus / std::gcd(modulus, candidates.step));
        // Where few periods fit, halving the run is cheaper than a pass for each remainder.
        if (longer <= longest && longer * longer <= 16 * candidates.count && 2 * longer <= candidates.count)
            period = longer;
    }
    return period;
}

class IndexAnalyser {
public:
    IndexAnalyser(const Program& program, const StatementRoots& roots, Budget& budget)
        : program(program), roots(roots), budget(budget), evaluator(program, budget) {
        bool hasSum = std::ranges::any_of(program.nodes, &Node::hasSum);
        enumerateBelow = hasSum ? 2 : 12;
    }

    IndexAnalysis run(Run candidates) {
        int64_t period = periodOf(program, candidates);
        if (period == 1 || !decide(candidates))
            for (int64_t i = 0; i < period; i++)
                split({candidates.at(i), candidates.step * period, (candidates.count - i + period - 1) / period});
        if (!result.dropped.empty()) {
            explainDrops(candidates);
            result.causes = findDropCauses(program, roots, candidates, result.dropped, !result.kept.empty());
        }
        result.findings.insert(result.findings.end(), evaluator.notes.begin(), evaluator.notes.end());
        result.complete = budget.holds();
        assert(result.kept.size() + result.dropped.size() <= candidates.count);
        return std::move(result);
    }

private:
    bool decide(Run run) {
        CandidateStatus status = prove(program, roots, run, evaluator, !result.findings.empty(), budget);
        record(status, run);
        return status != CandidateStatus::Undecided;
    }

    void record(CandidateStatus status, Run run) {
        if (status == CandidateStatus::Kept || status == CandidateStatus::Dropped)
            (status == CandidateStatus::Kept ? result.kept : result.dropped).add(run);
    }

    void split(Run run) {
        if (run.count == 0 || !budget.holds() || decide(run))
            return;
        if (run.count < enumerateBelow) {
            for (int64_t i = 0; i < run.count; i++)
                record(evaluate(run.at(i)), {run.at(i), run.step, 1});
            return;
        }
        int64_t half = run.count / 2;
        split({run.first, run.step, half});
        split({run.at(half), run.step, run.count - half});
    }

    CandidateStatus evaluate(int64_t candidate) {
        evaluator.index[0] = static_cast<double>(candidate);
        evaluator.overrun.reset();
        evaluator.fault.reset();
        bool passes = roots.where == noNode || evaluator.holds(roots.where);
        for (NodeId side : {roots.left, roots.right}) {
            if (side == noNode || !passes || evaluator.overrun)
                continue;
            // A long sum need not be added up to learn that the other side overruns.
            if (program[side].hasSum && prove(program, {.left = side}, {candidate, 1, 1}, evaluator,
                                              !result.findings.empty(), budget) == CandidateStatus::Kept)
                continue;
            double value = evaluator.value(side);
            if (!std::isfinite(value) && !evaluator.fault && !program[side].hasUnknown && !isNoLimit())
                evaluator.fault = blame(side, value);
        }
        if (evaluator.overrun)
            return CandidateStatus::Dropped;
        if (evaluator.fault && result.findings.empty())
            result.findings.push_back(*evaluator.fault);
        return passes ? CandidateStatus::Kept : CandidateStatus::Filtered;
    }

    /// Whether the row holds whatever its variables are. With those at zero, an infinite coefficient shows as NaN.
    bool isNoLimit() {
        if (roots.relation == Relation::Equal)
            return false;
        evaluator.variableValue = 0;
        double left = evaluator.value(roots.left), excess = left - evaluator.value(roots.right);
        evaluator.variableValue = 1;
        return excess == (roots.relation == Relation::AtMost ? -HUGE_VAL : HUGE_VAL);
    }

    /// Finds the smallest part of a side that is not finite.
    Finding blame(NodeId id, double value) {
        const Node& node = program[id];
        std::vector<NodeId> parts;
        if (node.op == Op::Add)
            parts.assign(program.operandsOf(node).begin(), program.operandsOf(node).end());
        else if (node.op == Op::Negate || node.op == Op::Multiply || node.op == Op::Divide)
            parts = {node.a, node.b};
        for (NodeId part : parts)
            if (double own = part == noNode ? 0 : evaluator.value(part); !std::isfinite(own))
                return blame(part, own);
        return evaluator.finding(Finding::NotFinite, node, value);
    }

    void explainDrops(Run candidates) {
        std::optional<int64_t> before, after;
        for (const Run& run : result.dropped.runs()) {
            if (!result.kept.empty() && run.first < result.kept.first()) {
                int64_t nearest = run.at(std::min(run.count - 1, (result.kept.first() - run.first) / run.step));
                before = std::max(before.value_or(nearest), nearest);
            }
            if (result.kept.empty() || run.last() > result.kept.first()) {
                bool straddles = !result.kept.empty() && run.first < result.kept.first();
                int64_t nearest = run.at(straddles ? (result.kept.first() - run.first) / run.step + 1 : 0);
                after = std::min(after.value_or(nearest), nearest);
            }
        }
        for (auto candidate : {before, after})
            if (candidate && evaluate(*candidate) == CandidateStatus::Dropped && evaluator.overrun)
                result.overruns.push_back(*evaluator.overrun);
        if (candidates.count > 1)
            return;
        evaluator.overrun.reset();
        if (roots.where != noNode && (!evaluator.holds(roots.where) || evaluator.overrun))
            return;
        for (size_t id = 0; id < program.nodes.size(); id++)
            if (const Node& node = program.nodes[id];
                node.op == Op::Sum && node.hasVariable && program.loops[node.detail].slot == 1)
                evaluator.value(static_cast<NodeId>(id));
        result.overrunsInVariableSum = evaluator.overrun.has_value();
    }

    const Program& program;
    const StatementRoots& roots;
    Budget& budget;
    Evaluator evaluator;
    int64_t enumerateBelow;
    IndexAnalysis result;
};

} // namespace

IndexAnalysis analyseIndices(const Program& program, const StatementRoots& roots, Run candidates, Budget& budget) {
    return IndexAnalyser(program, roots, budget).run(candidates);
}

std::shared_ptr<const IndexAnalysis> IndexAnalysisCache::find(Key key) {
    if (auto found = recent.find(key); found != recent.end())
        return found->second;
    auto found = older.find(key);
    if (found == older.end())
        return nullptr;
    std::shared_ptr<const IndexAnalysis> indexAnalysis = found->second;
    keep(key, indexAnalysis);
    return indexAnalysis;
}

void IndexAnalysisCache::keep(Key key, const std::shared_ptr<const IndexAnalysis>& indexAnalysis) {
    constexpr size_t capacity = size_t{4} << 20, overhead = 8192;
    if (recentBytes > capacity) {
        older = std::move(recent);
        recent.clear();
        recentBytes = 0;
    }
    recentBytes += overhead + (indexAnalysis->kept.runs().size() + indexAnalysis->dropped.runs().size()) * sizeof(Run);
    recent[key] = indexAnalysis;
}

} // namespace gboml
