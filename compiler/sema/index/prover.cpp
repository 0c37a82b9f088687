// A value is enclosed between two straight lines over the run of candidates. Lines keep what plain intervals lose:
// in `sum(x[t-i] for i in [0:t])`, `i` lies between 0 and `t`, and so `t-i` does too.

#include "compiler/sema/index/prover.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace gboml {

namespace {

constexpr double exactLimit = 4e15;

/// A line, by its values at the first and the last candidate.
struct Line {
    double start = 0;
    double end = 0;

    bool operator==(const Line&) const = default;
};

struct Enclosure {
    Line low, high;
    bool whole = false; ///< Always an integer, and so computed without rounding.
    bool fixed = false; ///< One number for all candidates, computed just as the evaluator would.
    bool known = true;  ///< False for anything at all, infinities included.

    double least() const { return std::min(low.start, low.end); }
    double greatest() const { return std::max(high.start, high.end); }
    double magnitude() const { return std::max(std::abs(least()), std::abs(greatest())); }
    bool isLine() const { return known && whole && low == high; }
    /// How far rounding may have carried the true value outside.
    double slack() const { return whole || fixed ? 0 : 1e-7 * (1 + magnitude()); }
};

constexpr Enclosure anything{.known = false};

Enclosure settled(Enclosure e) {
    if (!e.known || !std::isfinite(e.low.start + e.low.end + e.high.start + e.high.end))
        return anything;
    e.whole = (e.fixed ? e.low.start == std::floor(e.low.start) : e.whole) && e.magnitude() < exactLimit;
    e.fixed = e.fixed || (e.whole && e.least() == e.greatest());
    return e;
}

Enclosure point(double value) {
    return settled({{value, value}, {value, value}, false, true});
}

Enclosure box(std::initializer_list<double> corners, bool whole) {
    double least = std::min(corners), greatest = std::max(corners);
    bool anyNan = std::ranges::any_of(corners, [](double corner) { return std::isnan(corner); });
    return anyNan ? anything : settled({{least, least}, {greatest, greatest}, whole});
}

Enclosure plus(const Enclosure& a, const Enclosure& b) {
    return settled({{a.low.start + b.low.start, a.low.end + b.low.end},
                    {a.high.start + b.high.start, a.high.end + b.high.end},
                    a.whole && b.whole,
                    a.fixed && b.fixed,
                    a.known && b.known});
}

/// Multiplies or divides by one number.
Enclosure scaled(const Enclosure& a, Op op, double factor, bool whole) {
    auto line = [&](Line l) { return Line{applyArithmetic(op, l.start, factor), applyArithmetic(op, l.end, factor)}; };
    return settled({line(factor < 0 ? a.high : a.low), line(factor < 0 ? a.low : a.high), whole, a.fixed, a.known});
}

Enclosure negated(const Enclosure& a) {
    return scaled(a, Op::Multiply, -1, a.whole);
}

enum class Truth : uint8_t { No, Yes, Maybe };

class Prover {
public:
    Prover(const Program& program, Run run, const Evaluator& evaluator, bool ignoreFaults, Budget& budget)
        : program(program), run(run), evaluator(evaluator), ignoreFaults(ignoreFaults), budget(budget) {
        Line line{static_cast<double>(run.first), static_cast<double>(run.last())};
        index.reserve(4);
        index.push_back(settled({line, line, true}));
    }

    CandidateStatus status(const StatementRoots& roots) {
        Truth passes = roots.where == noNode ? Truth::Yes : truth(roots.where);
        if (overruns)
            return CandidateStatus::Dropped;
        if (doubt || passes != Truth::Yes)
            return !doubt && passes == Truth::No ? CandidateStatus::Filtered : CandidateStatus::Undecided;
        double above = roots.relation == Relation::AtMost    ? HUGE_VAL
                       : roots.relation == Relation::AtLeast ? -HUGE_VAL
                                                             : 0;
        for (auto [side, harmless] : {std::pair{roots.left, -above}, {roots.right, above}})
            if (side != noNode && !encloseSide(side, harmless).known)
                mayFail(program[side]);
        return overruns ? CandidateStatus::Dropped : doubt ? CandidateStatus::Undecided : CandidateStatus::Kept;
    }

private:
    Enclosure mayFail(const Node& node) {
        doubt = doubt || (!ignoreFaults && !node.hasUnknown);
        return anything;
    }

    /// Leaves out the terms that are the infinity which makes the row always true.
    Enclosure encloseSide(NodeId id, double harmless) {
        const Node& node = program[id];
        if (node.op == Op::Constant && node.value == harmless)
            return point(0);
        if (node.op != Op::Add)
            return enclose(id);
        Enclosure total = point(0);
        for (NodeId operand : program.operandsOf(node))
            total = plus(total, encloseSide(operand, harmless));
        return total;
    }

    Enclosure enclose(NodeId id) {
        const Node& node = program[id];
        budget.steps -= 4;
        switch (node.op) {
        case Op::Constant: return point(node.value);
        case Op::Index: return index[node.detail];
        case Op::Load:
        case Op::Variable: return node.a == noNode ? point(1) : access(node);
        case Op::Negate: return negated(enclose(node.a));
        case Op::Sum: return sum(node);
        case Op::Add: {
            Enclosure total = point(0);
            for (NodeId operand : program.operandsOf(node))
                total = plus(total, enclose(operand));
            return total;
        }
        case Op::Multiply:
        case Op::Divide:
        case Op::Power:
        case Op::Mod: {
            Enclosure a = enclose(node.a);
            return arithmetic(node, a, enclose(node.b));
        }
        default: return point(1);
        }
    }

    Enclosure arithmetic(const Node& node, const Enclosure& a, const Enclosure& b) {
        if (!a.known || !b.known)
            return node.op == Op::Multiply ? anything : mayFail(node);
        if (a.fixed && b.fixed) {
            double result = applyArithmetic(node.op, a.least(), b.least());
            return arithmeticFault(node.op, a.least(), b.least(), result) ? mayFail(node) : point(result);
        }
        auto corners = [&](bool whole) {
            auto at = [&](double x, double y) { return applyArithmetic(node.op, x, y); };
            return box({at(a.least(), b.least()), at(a.least(), b.greatest()), at(a.greatest(), b.least()),
                        at(a.greatest(), b.greatest())},
                       whole);
        };
        if (node.op == Op::Multiply) {
            bool whole = a.whole && b.whole;
            return a.fixed   ? scaled(b, node.op, a.least(), whole)
                   : b.fixed ? scaled(a, node.op, b.least(), whole)
                             : corners(whole);
        }
        if (node.op == Op::Power) {
            bool natural = b.fixed && b.whole && b.least() >= 0;
            Enclosure result = a.least() > a.slack() ? corners(false) : anything;
            if (a.least() >= 0 && natural)
                result = corners(a.whole);
            else if (!result.known && natural)
                result = box({-std::pow(a.magnitude(), b.least()), std::pow(a.magnitude(), b.least())}, a.whole);
            return result.known ? result : mayFail(node);
        }
        if (b.least() <= b.slack() && b.greatest() >= -b.slack())
            return mayFail(node);
        if (node.op == Op::Mod)
            return remainder(a, b);
        if (!b.fixed)
            return corners(false);
        return scaled(a, node.op, b.least(), stepsByMultiples(a, b) && flooredMod(a.low.start, b.least()) == 0);
    }

    /// Whether `a` grows by a multiple of `b` from each candidate to the next.
    bool stepsByMultiples(const Enclosure& a, const Enclosure& b) const {
        return a.isLine() && b.fixed && b.whole && run.count > 1 &&
               flooredMod((a.low.end - a.low.start) / static_cast<double>(run.count - 1), b.least()) == 0;
    }

    Enclosure remainder(const Enclosure& a, const Enclosure& b) const {
        if (stepsByMultiples(a, b))
            return point(flooredMod(a.low.start, b.least()));
        if (a.whole && b.whole && b.fixed) {
            double quotient = std::floor(a.least() / b.least());
            if (quotient == std::floor(a.greatest() / b.least()))
                return plus(a, point(-b.least() * quotient));
        }
        bool whole = a.whole && b.whole;
        double gap = whole ? 1 : 0;
        return box({0, b.least() > 0 ? b.greatest() - gap : b.least() + gap}, whole);
    }

    Enclosure access(const Node& node) {
        Enclosure at = enclose(node.a);
        auto length = static_cast<double>(program.lengthOf(node));
        bool inside =
            at.known && roundIndex(at.least() - at.slack()) >= 0 && roundIndex(at.greatest() + at.slack()) < length;
        if (!inside) {
            doubt = true;
            if (certain && at.known &&
                (roundIndex(at.greatest() + at.slack()) < 0 || roundIndex(at.least() - at.slack()) >= length))
                overruns = true;
            return anything;
        }
        if (!at.whole && !(at.fixed && isWhole(at.least())) && !evaluator.noted(Finding::Fraction, node))
            doubt = true;
        if (node.op == Op::Variable)
            return point(1);
        const Series& series = program.seriesOf(node);
        if (at.fixed)
            return point(series.values[static_cast<size_t>(roundIndex(at.least()))]);
        if (!series.finite)
            return anything;
        return series.least == series.greatest ? point(series.least)
                                               : box({series.least, series.greatest}, series.whole);
    }

    Truth truth(NodeId id) {
        const Node& node = program[id];
        if (node.op == Op::Compare) {
            Enclosure a = enclose(node.a);
            return comparison(node.relation, a, enclose(node.b));
        }
        if (node.op == Op::Not) {
            Truth inner = truth(node.a);
            return inner == Truth::Maybe ? inner : inner == Truth::Yes ? Truth::No : Truth::Yes;
        }
        Truth decisive = node.op == Op::Or ? Truth::Yes : Truth::No;
        Truth result = node.op == Op::Or ? Truth::No : Truth::Yes;
        bool wasCertain = certain;
        for (NodeId operand : program.operandsOf(node)) {
            Truth part = truth(operand);
            if (part == decisive || part == Truth::Maybe)
                result = part;
            if (part == decisive)
                break;
            certain = certain && part != Truth::Maybe;
        }
        certain = wasCertain;
        return result;
    }

    static Truth comparison(Relation relation, const Enclosure& a, const Enclosure& b) {
        if (a.known && b.known && a.fixed && b.fixed)
            return compare(relation, a.least(), b.least()) ? Truth::Yes : Truth::No;
        Enclosure difference = plus(a, negated(b));
        if (!difference.known)
            return Truth::Maybe;
        double slack = a.slack() + b.slack() + difference.slack();
        double least = difference.least() - slack, greatest = difference.greatest() + slack;
        bool atLeast = compare(relation, least, 0);
        bool passesZero = least < 0 && greatest > 0;
        if (passesZero || atLeast != compare(relation, greatest, 0))
            return Truth::Maybe;
        return atLeast ? Truth::Yes : Truth::No;
    }

    /// A bound of a range, after rounding.
    Enclosure bound(NodeId id) {
        Enclosure e = enclose(id);
        if (!e.known || e.magnitude() >= maxIndex) {
            doubt = true;
            return anything;
        }
        if (e.whole)
            return e;
        doubt = doubt || !evaluator.noted(Finding::RoundedRange, program[id]);
        return box({std::rint(e.least() - e.slack()), std::rint(e.greatest() + e.slack())}, true);
    }

    /// Narrows a sum's index by the parts of its filter that compare it with something whole, as in `where i > 0`.
    void narrow(NodeId condition, int32_t slot) {
        const Node& node = program[condition];
        if (node.op == Op::And)
            for (NodeId operand : program.operandsOf(node))
                narrow(operand, slot);
        if (node.op != Op::Compare)
            return;
        bool onLeft = program[node.a].op == Op::Index && program[node.a].detail == slot;
        bool onRight = program[node.b].op == Op::Index && program[node.b].detail == slot;
        Enclosure other = onLeft != onRight ? enclose(onLeft ? node.b : node.a) : anything;
        if (!other.known || !other.whole || node.relation == Relation::NotEqual)
            return;
        bool below = node.relation == Relation::Less || node.relation == Relation::AtMost;
        double gap = node.relation == Relation::Less || node.relation == Relation::Greater ? 1 : 0;
        Enclosure& own = index[slot];
        if (Line high = plus(other, point(-gap)).high; (node.relation == Relation::Equal || below == onLeft) &&
                                                       high.start <= own.high.start && high.end <= own.high.end)
            own.high = high;
        if (Line low = plus(other, point(gap)).low; (node.relation == Relation::Equal || below != onLeft) &&
                                                    low.start >= own.low.start && low.end >= own.low.end)
            own.low = low;
    }

    Enclosure sum(const Node& node) {
        const BoundLoop& loop = program.loops[node.detail];
        Enclosure first = bound(loop.first), step = bound(loop.step), last = bound(loop.last);
        Enclosure length = plus(last, negated(first));
        if (!length.known || !step.known || step.least() < 1 || !budget.holds()) {
            doubt = true;
            return anything;
        }
        if (length.greatest() < 0)
            return point(0);
        index.resize(std::max<size_t>(index.size(), loop.slot + 1));
        index[loop.slot] = {first.low, last.high, true};
        bool wasCertain = certain, doubtedBefore = std::exchange(doubt, false);
        certain = certain && length.least() >= 0;
        Truth passes = loop.where == noNode ? Truth::Yes : truth(loop.where);
        certain = certain && passes == Truth::Yes;
        if (passes == Truth::Maybe)
            narrow(loop.where, loop.slot);
        Enclosure term = passes == Truth::No ? point(0) : enclose(node.a);
        // One term that always overruns drops every row; the two ends are the ones to suspect.
        for (const Enclosure* end : {&first, &last})
            if (doubt && certain && !overruns && (end == &first || step.greatest() == 1)) {
                index[loop.slot] = *end;
                enclose(node.a);
            }
        certain = wasCertain;
        doubt = doubt || doubtedBefore;
        if (!term.known)
            return anything;
        double most = length.greatest() + 1;
        return box({0, term.least() * most, term.greatest() * most}, term.whole);
    }

    const Program& program;
    Run run;
    const Evaluator& evaluator;
    bool ignoreFaults;
    Budget& budget;
    std::vector<Enclosure> index;
    bool certain = true;   ///< What is being looked at is evaluated for every candidate.
    bool doubt = false;    ///< Some candidate may overrun, fail or deserve a warning.
    bool overruns = false; ///< Every candidate does.
};

} // namespace

CandidateStatus prove(const Program& program, const StatementRoots& roots, Run run, const Evaluator& evaluator,
                      bool ignoreFaults, Budget& budget) {
    assert(run.step >= 1);
    return Prover(program, run, evaluator, ignoreFaults, budget).status(roots);
}

} // namespace gboml
