// A node costs a good part of a whole solve, so the search spends its effort on needing few steps for few nodes:
//  - All nodes share one ordering and symbolic factor, and each starts from a point that its parent passed.
//  - A node ends as soon as its dual bound cuts it off, or it is clear that it will have to be split.
//  - The root's rounding gives a solution to cut off with.
//  - The duals of any node bound the cost as a linear function of the integers, as a cut of Benders does, and so
//    discard other nodes unsolved.
#include "compiler/solve/branch/search.h"

#include "compiler/solve/branch/bound.h"

#include <cassert>
#include <cmath>
#include <fmt/core.h>
#include <set>

namespace gboml::solving {

namespace {

using Ending = BarrierResult::Ending;

/// A value this far from whole is worth branching on before its node is solved to the end.
constexpr double clearlyFractional = 0.02;
/// The starting points of waiting nodes may take this many bytes. Further nodes start from those of the root.
constexpr size_t historyBudget = size_t{1} << 30;

/// Limits on the integers, in the order of `LinearProgram::integers`.
struct Box {
    std::vector<double> lower, upper;

    bool isPoint() const { return lower == upper; }
};

struct Subproblem {
    Box box;
    double bound = -infinity;
    IterateHistory history;
    int branched = -1;   ///< The integer whose limit made this node,
    double distance = 0; ///< and how far that lies from its value in the parent.
};

/// No solution costs less than `constant + slopes * integers`.
struct Cut {
    double constant;
    std::vector<double> slopes;

    double leastIn(const Box& box) const {
        double least = constant;
        for (size_t k = 0; k < slopes.size(); ++k)
            least += slopes[k] == 0 ? 0 : slopes[k] * (slopes[k] > 0 ? box.lower[k] : box.upper[k]);
        return least;
    }
};

double fraction(double value) {
    return std::abs(value - std::round(value));
}

class Search {
public:
    Search(LinearProgram relaxed, InteriorSolver& solver, const SearchOptions& options, Monitor& monitor)
        : program(std::move(relaxed)), integers(std::exchange(program.integers, {})), solver(solver), options(options),
          monitor(monitor), gains(integers.size()), trials(integers.size()) {}

    BackendResult run() {
        Subproblem root;
        for (int column : integers) {
            root.box.lower.push_back(program.lower[column]);
            root.box.upper.push_back(program.upper[column]);
        }
        fmt::print("Node  Steps  Waiting              Bound           Solution\n");
        open.push_back(std::move(root));
        while (!open.empty() && !ended) {
            auto next = std::ranges::min_element(open, {}, &Subproblem::bound);
            Subproblem node = std::move(*next);
            open.erase(next);
            current = node.bound;
            process(std::move(node));
            current = infinity;
            report();
        }
        if (ended == Status::Unbounded)
            return {.status = Status::Unbounded};
        best.status = ended ? Status::Stopped : best.values.empty() ? Status::Infeasible : Status::Optimal;
        best.proven = true;
        best.warmStarted = false;
        best.bound = knownObjective(globalBound());
        return std::move(best);
    }

private:
    /// Passes on the stop request, and shows the search instead of the steps of a node.
    class NodeMonitor final : public Monitor {
    public:
        explicit NodeMonitor(const Search& search) : search(search) {}
        bool stopRequested() const override { return search.monitor.stopRequested(); }
        void progress(std::string_view, std::optional<double>, std::optional<double>) override { search.report(); }
        void incumbent(std::span<const double>) override {}

    private:
        const Search& search;
    };

    double globalBound() const {
        double least = std::min({objective, discarded, current});
        for (const Subproblem& node : open)
            least = std::min(least, node.bound);
        return least;
    }

    void report() const {
        monitor.bound(globalBound());
        monitor.progress("branch and bound", knownObjective(objective), relativeGap(objective, globalBound()));
    }

    /// A node with a bound from here on cannot improve the solution by more than the gap.
    double cutoff() const {
        double allowed = std::max(options.gap, 10 * options.barrier.tolerance);
        return objective == infinity ? infinity : objective - std::max(allowed * std::abs(objective), 1e-9);
    }

    bool isCutOff(Subproblem& node) {
        for (const Cut& cut : cuts)
            node.bound = std::max(node.bound, cut.leastIn(node.box));
        if (node.bound < cutoff())
            return false;
        discarded = std::min(discarded, node.bound);
        return true;
    }

    void process(Subproblem node) {
        double inherited = node.bound;
        if (isCutOff(node))
            return;
        std::vector<double> values = solve(node);
        if (ended) {
            open.push_back(std::move(node));
            return;
        }
        current = node.bound;
        if (node.branched >= 0 && std::isfinite(node.bound - inherited)) {
            gains[node.branched] += (node.bound - inherited) / std::max(node.distance, clearlyFractional);
            ++trials[node.branched];
        }
        if (isCutOff(node))
            return;
        if (node.box.isPoint()) {
            discarded = std::min(discarded, node.bound);
            return;
        }
        bool looksWhole = std::ranges::all_of(values, [](double value) { return fraction(value) < clearlyFractional; });
        if (looksWhole || objective == infinity)
            round(node, values);
        if (!isCutOff(node))
            split(std::move(node), values);
    }

    /// Raises the node's bound, and returns the values of its integers.
    std::vector<double> solve(Subproblem& node) {
        for (size_t k = 0; k < integers.size(); ++k) {
            program.lower[integers[k]] = node.box.lower[k];
            program.upper[integers[k]] = node.box.upper[k];
        }
        solver.update(program, false);
        BarrierOptions barrier = options.barrier;
        barrier.quiet = true;
        barrier.exact &= node.box.isPoint();
        barrier.isEnough = [&](const Quality& now, std::span<const double> unknowns) {
            return provesCutOff(now, unknowns) || (!node.box.isPoint() && mustBeSplit(now, unknowns));
        };
        NodeMonitor quiet(*this);
        BarrierResult result = solver.run(program, barrier, quiet, &node.history);
        if (result.ending == Ending::Stalled && node.box.isPoint())
            throw Stall(std::move(result));
        if (result.ending == Ending::Stopped || result.ending == Ending::Unbounded) {
            ended = result.ending == Ending::Stopped ? Status::Stopped : Status::Unbounded;
            return {};
        }

        std::vector<double> values;
        for (size_t k = 0; k < integers.size() && result.ending != Ending::Infeasible; ++k)
            values.push_back(std::clamp(result.values[integers[k]], node.box.lower[k], node.box.upper[k]));
        if (result.ending == Ending::Infeasible)
            node.bound = infinity;
        else if (result.ending != Ending::Stalled)
            learn(node, result);
        int steps = result.iterations;
        if (result.ending == Ending::Optimal && node.box.isPoint())
            offer(std::move(result));
        fmt::print("{:4} {:6} {:8} {:18.9e} {:18.9e}\n", solved++, steps, open.size(), node.bound, objective);
        return values;
    }

    bool provesCutOff(const Quality& now, std::span<const double> unknowns) const {
        if (estimatedBound(now) < cutoff())
            return false;
        BackendResult point = solver.kkt().unscale(unknowns);
        return safeBound(program, solver.kkt(), point.values, point.duals) >= cutoff();
    }

    /// Whether the node will neither be cut off nor come out whole.
    bool mustBeSplit(const Quality& now, std::span<const double> unknowns) const {
        constexpr double settledGap = 2e-4, settledError = 1e-3;
        double doubt = now.primalObjective - estimatedBound(now);
        if (now.gap > settledGap || now.primalError > settledError || now.primalObjective + doubt >= cutoff())
            return false;
        return std::ranges::any_of(integers, [&](int column) {
            int place = solver.kkt().nodeOfColumn(column);
            return fraction(unknowns[place] * solver.kkt().unitOf(place)) > clearlyFractional;
        });
    }

    void learn(Subproblem& node, const BarrierResult& result) {
        std::vector<double> duals = result.duals;
        double bound = result.ending == Ending::Optimal ? estimatedBound(result.quality)
                                                        : safeBound(program, solver.kkt(), result.values, duals);
        node.bound = std::max(node.bound, bound);
        std::vector<double> reducedCosts = program.reducedCosts(duals);
        Cut cut{0, {}};
        for (size_t k = 0; k < integers.size(); ++k) {
            double slope = reducedCosts[integers[k]];
            cut.slopes.push_back(std::isinf(slope > 0 ? node.box.lower[k] : node.box.upper[k]) ? 0 : slope);
        }
        cut.constant = bound - cut.leastIn(node.box);
        if (bound > -infinity)
            cuts.push_back(std::move(cut));
    }

    void offer(BarrierResult result) {
        double cost = program.objective(result.values);
        if (cost >= objective)
            return;
        objective = cost;
        best = toAnswer(std::move(result));
        if (options.onSolution)
            options.onSolution(best);
    }

    /// Tries the nearest whole values and, while there is no solution, the next higher: more capacity seldom hurts.
    void round(const Subproblem& parent, const std::vector<double>& values) {
        for (double lift : {0.5, 1 - clearlyFractional}) {
            Subproblem node{.bound = parent.bound, .history = parent.history};
            for (double value : values)
                node.box.lower.push_back(std::floor(value + lift));
            node.box.upper = node.box.lower;
            double before = discarded;
            if (!ended && rounded.insert(node.box.lower).second && !isCutOff(node))
                solve(node);
            discarded = before; // The point is still a part of its parent.
            if (objective < infinity)
                return;
        }
    }

    /// The expected rise of the bound per unit of distance, from earlier nodes or else from the integer's cost.
    std::vector<double> pseudoCosts() const {
        double meanCost = 0;
        for (int column : integers)
            meanCost += std::abs(program.cost[column]) / static_cast<double>(integers.size());
        std::vector<double> costs;
        double observed = 0;
        double guessed = 0;
        for (size_t k = 0; k < integers.size(); ++k) {
            costs.push_back(meanCost > 0 ? std::abs(program.cost[integers[k]]) + meanCost / 100 : 1);
            observed += trials[k] > 0 ? gains[k] / trials[k] : 0;
            guessed += trials[k] > 0 ? costs[k] : 0;
        }
        for (size_t k = 0; k < integers.size() && observed > 0; ++k)
            costs[k] = (gains[k] + costs[k] * observed / guessed) / (trials[k] + 1);
        return costs;
    }

    void split(Subproblem node, const std::vector<double>& values) {
        std::vector<double> costs = pseudoCosts();
        int chosen = -1;
        auto score = [&](int k) {
            return std::pair(fraction(values[k]) > clearlyFractional, costs[k] * fraction(values[k]));
        };
        for (int k = 0; k < std::ssize(values); ++k)
            if (node.box.lower[k] < node.box.upper[k] && (chosen < 0 || score(k) > score(chosen)))
                chosen = k;
        assert(chosen >= 0);
        double below = std::min(std::floor(values[chosen]), node.box.upper[chosen] - 1);

        if (node.branched < 0)
            rootHistory = node.history;
        else if (open.size() * node.history.bytes() > historyBudget)
            node.history = rootHistory;
        node.branched = chosen;
        Subproblem up = node;
        up.box.lower[chosen] = below + 1;
        up.distance = below + 1 - values[chosen];
        node.box.upper[chosen] = below;
        node.distance = values[chosen] - below;
        // Of equal bounds, the first in the list is taken: the nearer child, which goes deeper.
        if (up.distance < node.distance)
            std::swap(up, node);
        open.insert(open.begin(), {std::move(node), std::move(up)});
    }

    LinearProgram program; ///< With the limits of the last node solved.
    std::vector<int> integers;
    InteriorSolver& solver;
    const SearchOptions& options;
    Monitor& monitor;

    std::vector<Subproblem> open;
    std::vector<Cut> cuts;
    std::set<std::vector<double>> rounded;
    IterateHistory rootHistory;
    std::vector<double> gains; ///< Per integer, summed over its trials.
    std::vector<int> trials;
    int solved = 0;
    std::optional<Status> ended; ///< Why the search cannot go on.

    BackendResult best;
    double objective = infinity;
    double current = infinity;   ///< The bound of the node in hand.
    double discarded = infinity; ///< The least bound of any node that is done with.
};

} // namespace

BackendResult branchAndBound(LinearProgram program, InteriorSolver& solver, const SearchOptions& options,
                             Monitor& monitor) {
    return Search(std::move(program), solver, options, monitor).run();
}

} // namespace gboml::solving
