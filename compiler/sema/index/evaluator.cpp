#include "compiler/sema/index/evaluator.h"

#include <algorithm>
#include <utility>

namespace gboml {

bool Budget::holds() {
    constexpr int64_t pollInterval = 20'000;
    if (interrupted && steps < nextPoll) {
        nextPoll = steps - pollInterval;
        if (*interrupted && (*interrupted)())
            throw Interrupted();
    }
    return steps >= 0;
}

void extendReach(std::vector<Reach>& reaches, const Reach& reach) {
    auto known = std::ranges::find(reaches, reach.node, &Reach::node);
    if (known == reaches.end())
        reaches.push_back(reach);
    else
        *known = {reach.node, std::min(known->least, reach.least), std::max(known->greatest, reach.greatest)};
}

Finding Evaluator::finding(Finding::Kind kind, const Node& node, double value, const char* cause) const {
    return {kind, node.key, value, cause, {index.begin(), index.begin() + depth + 1}};
}

bool Evaluator::noted(Finding::Kind kind, const Node& node) const {
    return std::ranges::any_of(notes, [&](const Finding& seen) { return seen.kind == kind && seen.node == node.key; });
}

void Evaluator::note(Finding::Kind kind, const Node& node, double value) {
    // After a fault, values mean nothing.
    if (!overrun && !fault && !noted(kind, node))
        notes.push_back(finding(kind, node, value));
}

double Evaluator::value(NodeId id) {
    const Node& node = program[id];
    budget.steps--;
    switch (node.op) {
    case Op::Constant: return node.value;
    case Op::Index: return index[node.detail];
    case Op::Load:
    case Op::Variable: return node.a == noNode ? variableValue : access(node);
    case Op::Negate: return -value(node.a);
    case Op::Sum: return sum(node);
    case Op::Add: {
        double total = 0;
        for (NodeId operand : program.operandsOf(node))
            total += value(operand);
        return total;
    }
    case Op::Multiply:
    case Op::Divide:
    case Op::Power:
    case Op::Mod: {
        double a = value(node.a), b = value(node.b), result = applyArithmetic(node.op, a, b);
        if (const char* cause = arithmeticFault(node.op, a, b, result); cause && !fault && !node.hasUnknown)
            fault = finding(Finding::BadArithmetic, node, result, cause);
        return result;
    }
    default: return 1;
    }
}

double Evaluator::access(const Node& node) {
    double position = value(node.a), entry = roundIndex(position);
    if (!(entry >= 0 && entry < static_cast<double>(program.lengthOf(node)))) {
        if (reaches) {
            extendReach(*reaches, {node.key, entry, entry});
            return 1;
        }
        // An index that a fault produced is that fault, not a reason to drop the row.
        if (!overrun && (std::isfinite(position) || !fault))
            overrun = finding(Finding::Overrun, node, entry);
        return 1;
    }
    if (position - entry > wholeTolerance)
        note(Finding::Fraction, node, position);
    return node.op == Op::Load ? program.seriesOf(node).values[static_cast<size_t>(entry)] : variableValue;
}

bool Evaluator::holds(NodeId condition) {
    const Node& node = program[condition];
    if (node.op == Op::Compare) {
        double a = value(node.a);
        return compare(node.relation, a, value(node.b));
    }
    if (node.op == Op::Not)
        return !holds(node.a);
    for (NodeId operand : program.operandsOf(node))
        if (holds(operand) == (node.op == Op::Or))
            return node.op == Op::Or;
    return node.op == Op::And;
}

Run Evaluator::range(const BoundLoop& loop) {
    bool usable = true;
    auto bound = [&](NodeId id, bool isStep) -> int64_t {
        double exact = value(id), rounded = std::rint(exact);
        if (!(std::abs(rounded) <= maxIndex) || (isStep && rounded < 1)) {
            if (!fault)
                fault = finding(Finding::BadRange, program[id], exact,
                                isStep && rounded < 1 ? "a step must be at least 1" : "a range stays within ±1e15");
            usable = false;
            return 1;
        }
        if (!isWhole(exact))
            note(Finding::RoundedRange, program[id], exact);
        return static_cast<int64_t>(rounded);
    };
    int64_t first = bound(loop.first, false), step = bound(loop.step, true), last = bound(loop.last, false);
    return {first, step, usable && last >= first ? (last - first) / step + 1 : 0};
}

double Evaluator::sum(const Node& node) {
    const BoundLoop& loop = program.loops[node.detail];
    Run run = range(loop);
    int32_t outerDepth = std::exchange(depth, loop.slot);
    double total = 0;
    for (int64_t i = 0; i < run.count && !overrun && budget.holds(); i++) {
        if (constexpr int64_t end = 64; reaches && i == end)
            i = std::max(i, run.count - end);
        index[loop.slot] = static_cast<double>(run.at(i));
        if (loop.where == noNode || holds(loop.where))
            total += value(node.a);
    }
    depth = outerDepth;
    return total;
}

} // namespace gboml
