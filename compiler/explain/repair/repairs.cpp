// One linear program finds the least violation, and its derivatives tell which parameters can lessen it. For a
// parameter that only moves constants, a second one gives the smallest change that is enough. One in a coefficient is
// not linear, and takes Newton's method on the violation. Every answer is rounded away from the fault, and solved.
#include "compiler/explain/repair/repairs.h"

#include "compiler/explain/derive/derivatives.h"
#include "compiler/explain/repair/edits.h"
#include "compiler/explain/repair/elastic.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace gboml {

namespace {

constexpr size_t mostRepairs = 3;
/// Each try that fails costs a solve. Below so many nonzeros that is next to nothing.
constexpr size_t cheapToTry = 10'000;
constexpr int failuresIfCheap = 20, failuresOtherwise = 2;

struct Move {
    size_t parameter;
    double to;
};

/// Four digits of the value and of the change, rounded away from `from` unless the value is on them already.
double roundedOutward(double from, double to, int extraSteps) {
    double change = std::abs(to - from);
    double size = std::abs(to) <= 1e-7 * change ? change : std::min(std::abs(to), change);
    double quantum = std::pow(10, std::floor(std::log10(size) + 1e-6) - 3), sign = to > from ? 1 : -1;
    double rounded = sign * (std::ceil(sign * to / quantum - 0.01) + extraSteps) * quantum;
    return parseNumber(shortNumber(std::abs(rounded), 14)) * (rounded < 0 ? -1 : 1);
}

/// In doublings or halvings; to or from zero counts as ten.
double distanceOf(double from, double to) {
    return from * to > 0 ? std::abs(std::log2(to / from)) : 10;
}

class RepairSearch {
public:
    RepairSearch(const Compiled& compiled, const RepairContext& context, solving::Oracle& oracle, Remedies& remedies)
        : compiled(compiled), context(context), oracle(oracle), remedies(remedies), derivatives(compiled),
          weights(violationWeights(compiled)) {}

    void run() {
        violation = leastViolation(compiled.matrix, weights, false, oracle);
        bool wholeNumbersAtFault =
            violation.total <= solving::feasibilityTolerance &&
            std::ranges::any_of(compiled.matrix.kind, [](ColumnKind kind) { return kind != ColumnKind::Continuous; });
        if (wholeNumbersAtFault)
            violation = leastViolation(compiled.matrix, weights, true, oracle);
        if (!violation.duals.empty())
            slopes = derivatives.of({violation.values, violation.duals, 0});

        std::vector<size_t> candidates = rankCandidates();
        tryAlone(candidates, [&](size_t id) { return isLimit(id) || isEdited(id); });
        if (remedies.repairs.empty())
            tryTogether();
        if (!remedies.repairs.empty())
            return;
        listRelaxations();
        tryAlone(candidates, [&](size_t id) { return !isLimit(id) && !isEdited(id); });
    }

private:
    double valueOf(size_t id) const { return derivatives.parameters()[id].parameter->value.scalar; }
    double scaleOf(size_t id) const { return valueOf(id) == 0 ? 1 : std::abs(valueOf(id)); }
    bool isLimit(size_t id) const { return !derivatives.rolesOf(id).coefficient; }

    std::optional<double> lastGoodValueOf(size_t id) const {
        auto found = context.lastGoodValues.find(derivatives.parameters()[id].path());
        return found == context.lastGoodValues.end() ? std::nullopt : std::optional(found->second);
    }
    bool isEdited(size_t id) const { return lastGoodValueOf(id).value_or(valueOf(id)) != valueOf(id); }

    /// A number that the user wrote. One that is computed from others is changed through them.
    bool isAdjustable(size_t id) const {
        Roles roles = derivatives.rolesOf(id);
        return derivatives.parameters()[id].parameter->value.kind == Value::Scalar && std::isfinite(valueOf(id)) &&
               (roles.limit || roles.coefficient) && !roles.shape && !derivatives.isDerived(id);
    }

    /// A quantity keeps its sign, unless it had the other in the last good run.
    bool maySwitchSign(size_t id) const { return (lastGoodValueOf(id).value_or(valueOf(id)) < 0) != (valueOf(id) < 0); }
    bool keepsSense(size_t id, double to) const {
        return maySwitchSign(id) || (valueOf(id) < 0 ? -to : to) >= -1e-7 * scaleOf(id);
    }

    /// Where the violation would reach zero if it fell in a straight line.
    double estimateOf(size_t id) const { return valueOf(id) - violation.total / slopes[id].value; }

    std::vector<size_t> rankCandidates() const {
        std::vector<size_t> candidates;
        for (size_t id = 0; id < derivatives.parameters().size(); ++id) {
            if (!isAdjustable(id))
                continue;
            // The violation is convex in a limit, so that the estimate falls short, if anything.
            if (slopes.empty()
                    ? isLimit(id)
                    : std::abs(slopes[id].beyond(1e-6)) * std::max(scaleOf(id), 1.0) > 1e-6 * violation.total &&
                          (!isLimit(id) || keepsSense(id, estimateOf(id))))
                candidates.push_back(id);
        }
        std::ranges::stable_sort(candidates, {}, [&](size_t id) {
            return std::tuple(!isEdited(id), !isLimit(id),
                              slopes.empty() ? 0 : distanceOf(valueOf(id), estimateOf(id)));
        });
        return candidates;
    }

    template <class Choose>
    void tryAlone(const std::vector<size_t>& candidates, Choose choose) {
        int failures = compiled.matrix.nonzeros() < cheapToTry ? failuresIfCheap : failuresOtherwise;
        for (size_t id : candidates) {
            if (remedies.repairs.size() == mostRepairs || failures == 0)
                break;
            if (choose(id) && !verify(isLimit(id) ? moveLimits({id}) : moveCoefficient(id)))
                --failures;
        }
    }

    /// For faults that have no parameter in common.
    void tryTogether() {
        std::vector<size_t> limits;
        for (size_t id = 0; id < derivatives.parameters().size(); ++id)
            if (isAdjustable(id) && isLimit(id))
                limits.push_back(id);
        if (!limits.empty())
            verify(moveLimits(limits));
    }

    std::vector<ParameterChange> changesOf(std::span<const Move> moves) const {
        std::vector<ParameterChange> changes;
        for (const Move& move : moves)
            changes.push_back({derivatives.parameters()[move.parameter].path(), valueOf(move.parameter), move.to});
        return changes;
    }

    std::optional<Compiled> compileWith(Move move) const {
        oracle.announce("looking for repairs");
        std::optional<Compiled> other = context.recompile(changesOf({&move, 1}));
        return other && other->matrix.rows() == compiled.matrix.rows() ? std::move(other) : std::nullopt;
    }

    /// Its unit is the parameter's own size.
    Lever leverOf(size_t id) const {
        constexpr double trial = 1.0 / 64;
        Lever lever;
        if (!maySwitchSign(id))
            (valueOf(id) < 0 ? lever.most : lever.least) = -valueOf(id) / scaleOf(id);
        if (std::optional<Compiled> other = compileWith({id, valueOf(id) + trial * scaleOf(id)}))
            for (size_t row = 0; row < compiled.matrix.rows(); ++row)
                if (double shift = other->matrix.rhs[row] - compiled.matrix.rhs[row];
                    shift != 0 && std::isfinite(shift))
                    lever.shifts.emplace_back(row, shift / trial);
        return lever;
    }

    /// The value that moves the lever so far, by secants: a constant may be `1 / p`, or `p ** 2`.
    std::optional<double> valueFor(size_t id, const Lever& lever, double move) const {
        constexpr int mostRounds = 30;
        auto [row, shift] =
            std::ranges::max(lever.shifts, {}, [](const auto& entry) { return std::abs(entry.second); });
        double last = valueOf(id), lastMiss = -move, value = last + move * scaleOf(id);
        for (int round = 0; round < mostRounds && std::isfinite(value); ++round) {
            std::optional<Compiled> other = keepsSense(id, value) ? compileWith({id, value}) : std::nullopt;
            if (!other) {
                value = (value + last) / 2;
                continue;
            }
            double miss = (other->matrix.rhs[row] - compiled.matrix.rhs[row]) / shift - move;
            if (std::abs(miss) <= 1e-8 * std::abs(move))
                return value;
            double next = value - miss * (value - last) / (miss - lastMiss);
            last = std::exchange(value, next);
            lastMiss = miss;
        }
        return std::nullopt;
    }

    std::vector<Move> moveLimits(const std::vector<size_t>& ids) {
        std::vector<Lever> levers;
        levers.reserve(ids.size());
        for (size_t id : ids)
            levers.push_back(leverOf(id));
        std::optional<std::vector<double>> found = leastMoves(compiled.matrix, levers, oracle);
        std::vector<Move> moves;
        for (size_t k = 0; found && k < ids.size(); ++k) {
            if ((*found)[k] == 0 || levers[k].shifts.empty())
                continue;
            std::optional<double> to = valueFor(ids[k], levers[k], (*found)[k]);
            if (!to)
                return {};
            moves.push_back({ids[k], *to});
        }
        return moves;
    }

    std::vector<Move> moveCoefficient(size_t id) {
        constexpr int mostRounds = 16;
        constexpr double precision = 2e-3;
        double from = valueOf(id), bad = from, newton = estimateOf(id);
        // A share, such as an efficiency, stays one.
        double ceiling = from > 0 && from < 1 ? std::max(1.0, lastGoodValueOf(id).value_or(1)) : solving::infinity;
        std::optional<double> good;
        bool triedJustShort = false;
        for (int round = 0; round < mostRounds; ++round) {
            double next = keepsSense(id, newton) ? std::min(newton, ceiling) : bad / 2;
            if (good) {
                double justShort = *good - precision * (*good - from);
                if ((justShort - bad) * (*good - from) <= 0)
                    break;
                if (!((next - bad) * (justShort - next) > 0))
                    next = std::exchange(triedJustShort, true) ? (bad + *good) / 2 : justShort;
            }
            std::optional<Compiled> other = std::isfinite(next) && next != bad ? compileWith({id, next}) : std::nullopt;
            if (!other)
                break;
            Violation there = leastViolation(other->matrix, weights, false, oracle);
            if (there.total <= 1e-6 * violation.total) {
                good = next;
            } else if (!there.duals.empty()) {
                bad = next;
                newton = bad - there.total / Derivatives(*other).of({there.values, there.duals, 0})[id].value;
            }
        }
        return good ? std::vector<Move>{{id, *good}} : std::vector<Move>{};
    }

    bool verify(const std::vector<Move>& exact) {
        // The exact value leaves no room at all, which a solver may take for none. Only an equation needs it.
        for (std::optional<int> extraSteps : {std::optional(0), std::optional(1), std::optional<int>()}) {
            std::vector<Move> moves = exact;
            for (Move& move : moves)
                move.to = extraSteps ? roundedOutward(valueOf(move.parameter), move.to, *extraSteps)
                                     : std::copysign(parseNumber(shortNumber(std::abs(move.to), 12)), move.to);
            Repair repair{changesOf(moves)};
            std::optional<Compiled> other = moves.empty() ? std::nullopt : context.recompile(repair.changes);
            if (!other)
                return false;
            Solution solution = oracle.solveUncleaned(other->matrix);
            if (solution.objective || solution.status == Status::Unbounded) {
                repair.objective = solution.objective;
                keep(std::move(repair), moves);
                return true;
            }
        }
        return false;
    }

    void keep(Repair repair, const std::vector<Move>& moves) {
        double distance = 0;
        for (const Move& move : moves) {
            const auto& [owner, parameter] = derivatives.parameters()[move.parameter];
            repair.places.push_back(editablePlaceOf(*compiled.model, *parameter));
            repair.undoesEdit = repair.undoesEdit || isEdited(move.parameter);
            distance += distanceOf(valueOf(move.parameter), move.to);
            if (auto edit = editToSet(*compiled.model, *owner, *parameter, shortNumber(move.to, 14)))
                repair.edits.push_back(*edit);
        }
        if (repair.edits.size() != moves.size())
            repair.edits.clear();
        Rank rank{!repair.undoesEdit, !isLimit(moves[0].parameter), distance, moves[0].parameter};
        auto position = std::ranges::upper_bound(ranks, rank) - ranks.begin();
        ranks.insert(ranks.begin() + position, rank);
        remedies.repairs.insert(remedies.repairs.begin() + position, std::move(repair));
    }

    void listRelaxations() {
        for (const RowBlock& block : compiled.rowBlocks) {
            Relaxation entry{block.instance, block.statement, {}, 0, 0};
            std::vector<int64_t> indices;
            for (size_t k = 0; k < block.count; ++k)
                if (double shift = violation.shifts[block.row(k)]; shift != 0) {
                    indices.push_back(block.indices[static_cast<int64_t>(k)]);
                    entry.largest = std::abs(shift) > std::abs(entry.largest) ? shift : entry.largest;
                    entry.total += std::abs(shift);
                }
            if (!block.statement->indexName().empty())
                entry.indices = foldIndices(indices);
            if (!indices.empty())
                remedies.relaxations.push_back(std::move(entry));
        }
    }

    const Compiled& compiled;
    const RepairContext& context;
    solving::Oracle& oracle;
    Remedies& remedies;
    Derivatives derivatives;
    std::vector<double> weights;
    Violation violation;
    std::vector<Slope> slopes; ///< Of the violation. Empty if it has none.
    using Rank = std::tuple<bool, bool, double, size_t>;
    std::vector<Rank> ranks; ///< Beside the repairs.
};

} // namespace

Remedies findRemedies(const Compiled& compiled, const RepairContext& context, const SolveOptions& options,
                      const std::stop_token& stop) {
    Remedies remedies;
    SolveObserver quiet;
    solving::Oracle oracle(options, quiet, stop);
    try {
        RepairSearch(compiled, context, oracle, remedies).run();
    } catch (const solving::SearchEnded&) {
        remedies.notes.emplace_back("the search for repairs was cut short");
    } catch (const Interrupted&) {
        remedies.notes.emplace_back("the search for repairs was cut short");
    } catch (const std::exception& error) {
        remedies.notes.push_back(std::string("the search for repairs failed: ") + error.what());
    }
    return remedies;
}

} // namespace gboml
