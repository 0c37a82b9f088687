#pragma once

#include "compiler/expand/compiled.h"
#include "compiler/output/views/graph.h"
#include "compiler/solve/solver.h"

namespace gboml {

/// What the results view shows of a solution with values. Series are computed only when asked for.
/// Both arguments must outlive it.
class ResultsView {
public:
    ResultsView(const Compiled& compiled, const Solution& solution);
    ResultsView(const ResultsView&) = delete;
    ResultsView& operator=(const ResultsView&) = delete;
    ~ResultsView();

    /// The `Results`, which name series by their position in this object.
    nlohmann::json describe(const PlaceWriter& place) const;

    size_t seriesCount() const { return sources.size(); }
    size_t lengthOf(size_t series) const { return sources[series].length; }
    std::vector<double> valuesOf(size_t series) const { return sources[series].compute(); }

private:
    struct Source {
        size_t length;
        std::function<std::vector<double>()> compute;
    };
    struct Vector;
    struct Balance;

    void addVector(const Instance& owner, Place declaration, std::string_view name, bool isVariable, std::string unit,
                   std::span<const double> values);
    void addBalance(const RowBlock& rows);
    nlohmann::json describe(const Balance& balance, const PlaceWriter& place) const;

    const Compiled& compiled;
    const Solution& solution;
    std::vector<Source> sources;
    std::vector<Vector> vectors;
    std::vector<Balance> balances;
};

/// The `Figures`: the part of the results that is compared between solves.
nlohmann::json describeFigures(const Compiled& compiled, const Solution& solution, const PlaceWriter& place);

/// A number of a solution, with the dotted path and the place of what it belongs to.
struct ResultFigure {
    std::string path;
    double value;
    Location location;
    std::string unit;
};

/// Each node's own objectives as they enter the minimised total, for the nodes that have any.
std::vector<ResultFigure> costFigures(const Compiled& compiled, const Solution& solution);
std::vector<ResultFigure> scalarFigures(const Compiled& compiled, const Solution& solution);

} // namespace gboml
