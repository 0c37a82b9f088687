#include "compiler/output/views/results_view.h"

#include "compiler/output/results/results.h"
#include "compiler/output/results/statistics.h"
#include "compiler/output/views/flow_terms.h"

#include <algorithm>
#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <numeric>
#include <utility>

namespace gboml {

namespace {

using Json = nlohmann::json;

std::string pathOf(const Instance& owner, std::string_view name) {
    return fmt::format("{}.{}", owner.path(), name);
}

/// Solvers leave dust such as -3e-14 where they mean zero, and a chart would blow it up to full height.
double withoutDust(double value) {
    return std::abs(value) < 1e-11 ? 0 : value;
}

double meanOf(std::span<const double> values) {
    return withoutDust(std::accumulate(values.begin(), values.end(), 0.0) / values.size());
}

Json figuresOf(const std::vector<ResultFigure>& figures, const PlaceWriter& place) {
    Json list = Json::array();
    for (const ResultFigure& figure : figures)
        list.push_back({{"path", figure.path},
                        {"value", withoutDust(figure.value)},
                        {"unit", figure.unit},
                        {"place", place(figure.location)}});
    return list;
}

/// The rows of a balance, with the sign that makes supply positive.
struct Flows {
    /// What the columns from `first` up to `end` add to each row.
    std::vector<double> ofColumns(size_t first, size_t end, double sign) const {
        return eachRow([&](size_t row) {
            double sum = 0;
            for (size_t at = matrix.rowStart[row]; at < matrix.rowStart[row + 1]; ++at)
                if (size_t column = matrix.column[at]; first <= column && column < end)
                    sum += matrix.value[at] * values[column];
            return sign * orientation * sum;
        });
    }

    std::vector<double> ofConstant(double sign) const {
        return eachRow([&](size_t row) { return -sign * orientation * matrix.rhs[row]; });
    }

    template <class Function>
    std::vector<double> eachRow(Function valueOf) const {
        std::vector<double> series(rows.count);
        for (size_t i = 0; i < rows.count; ++i)
            series[i] = withoutDust(valueOf(rows.first + i));
        return series;
    }

    const Matrix& matrix;
    const std::vector<double>& values;
    const RowBlock& rows;
    double orientation;
};

/// That of a variable which enters the balance as it is, without a factor.
std::string unitOfBalance(const Compiled& compiled, const RowBlock& rows, const FlowTerms& flows) {
    const Matrix& matrix = compiled.matrix;
    for (const FlowTerm& term : flows.terms) {
        std::string unit = unitText(*term.written.node, *term.written.variable);
        size_t first = compiled.firstColumn(term.owner), end = first + term.owner.variable->size;
        for (size_t at = matrix.rowStart[rows.first]; at < matrix.rowStart[rows.first + 1]; ++at)
            if (size_t column = matrix.column[at];
                first <= column && column < end && std::abs(matrix.value[at]) == 1 && !unit.empty())
                return unit;
    }
    return {};
}

} // namespace

struct ResultsView::Vector {
    size_t series;
    std::string path;
    Place declaration;
    bool isVariable;
    std::string unit;
};

/// Its series are the terms, then the constant if it has one, then total supply, total use and perhaps the price.
struct ResultsView::Balance {
    const RowBlock* rows;
    FlowTerms flows;
    size_t firstSeries;
    std::optional<bool> constantSupplies;
};

ResultsView::ResultsView(const Compiled& compiled, const Solution& solution) : compiled(compiled), solution(solution) {
    for (const ColumnBlock& block : compiled.columnBlocks)
        if (block.variable->isVector())
            addVector(*block.node, block.variable->declaration, block.variable->name.text, true,
                      unitText(*block.node, *block.variable),
                      std::span(solution.values).subspan(block.first, block.count()));
    for (const Instance& instance : compiled.model->instances)
        for (const Parameter& parameter : instance.parameters->entries)
            if (parameter.value.entries().size() > 1)
                addVector(instance, parameter.declaration, parameter.name.text, false, unitText(instance, parameter),
                          parameter.value.entries());
    for (const RowBlock& rows : compiled.rowBlocks)
        if (!rows.instance->isNode() && rows.count > (rows.statement->automatic ? 0 : 1))
            addBalance(rows);
}

ResultsView::~ResultsView() = default;

void ResultsView::addVector(const Instance& owner, Place declaration, std::string_view name, bool isVariable,
                            std::string unit, std::span<const double> values) {
    vectors.push_back({sources.size(), pathOf(owner, name), declaration, isVariable, std::move(unit)});
    sources.push_back({values.size(), [values, isVariable] {
                           std::vector<double> copy(values.begin(), values.end());
                           if (isVariable)
                               std::ranges::transform(copy, copy.begin(), withoutDust);
                           return copy;
                       }});
}

void ResultsView::addBalance(const RowBlock& rows) {
    Balance& balance = balances.emplace_back(
        Balance{&rows, flowTermsOf(*rows.instance, *rows.statement->section, *rows.statement->syntax), sources.size()});
    Flows flows{compiled.matrix, solution.values, rows, balance.flows.leftSupplies ? 1.0 : -1.0};

    std::vector<double> signs;
    for (const FlowTerm& term : balance.flows.terms) {
        size_t first = compiled.firstColumn(term.owner);
        size_t end = first + term.owner.variable->size;
        double sign = signs.emplace_back(term.supplies ? 1 : -1);
        sources.push_back({rows.count, [=] { return flows.ofColumns(first, end, sign); }});
    }
    if (std::vector<double> constant = flows.ofConstant(1); std::ranges::count(constant, 0.0) < std::ssize(constant)) {
        balance.constantSupplies = meanOf(constant) > 0;
        double sign = signs.emplace_back(*balance.constantSupplies ? 1 : -1);
        sources.push_back({rows.count, [=] { return flows.ofConstant(sign); }});
    }
    for (double side : {1, -1})
        sources.push_back({rows.count, [this, signs, side, first = balance.firstSeries, count = rows.count] {
                               std::vector<double> total(count);
                               for (size_t term = 0; term < signs.size(); ++term) {
                                   std::vector<double> values = valuesOf(first + term);
                                   for (size_t i = 0; i < count; ++i)
                                       total[i] += std::max(0.0, side * signs[term] * values[i]);
                               }
                               return total;
                           }});
    if (!solution.duals.empty())
        sources.push_back({rows.count, [this, flows] {
                               return flows.eachRow(
                                   [&](size_t row) { return flows.orientation * solution.duals[row]; });
                           }});
}

Json ResultsView::describe(const Balance& balance, const PlaceWriter& place) const {
    const Model& model = *compiled.model;
    const Instance& hyperedge = *balance.rows->instance;
    const Statement& statement = *balance.rows->statement;
    const Section& section = *statement.section;

    Json terms = Json::array();
    size_t series = balance.firstSeries;
    auto addTerm = [&](const std::string& name, bool supplies, Place written) -> Json& {
        terms.push_back({{"series", series},
                         {"name", name},
                         {"supplies", supplies},
                         {"mean", meanOf(valuesOf(series))},
                         {"place", place(model.locate(written))}});
        ++series;
        return terms.back();
    };
    for (const FlowTerm& term : balance.flows.terms)
        addTerm(pathOf(*term.written.node, term.written.variable->name.text), term.supplies, term.place)
            .update({{"node", term.owner.node->path()}, {"variable", term.owner.variable->name.text}});
    if (balance.constantSupplies) {
        const std::vector<Span>& spans = balance.flows.constants;
        std::string_view text = spans.size() == 1 ? section.textOf(spans[0]) : "";
        bool isNamed = !text.empty() && text.size() <= 40 && std::isalpha(static_cast<unsigned char>(text[0]));
        addTerm(std::string(isNamed ? text : "fixed amount"), *balance.constantSupplies,
                spans.empty() ? statement.place() : Place{&section, spans[0]});
    }

    Location location = model.locate(statement.place());
    std::string name = hyperedge.path();
    if (statement.syntax->label)
        name += fmt::format(": {}", statement.syntax->label.text);
    auto isAlike = [&](const Statement& other) { return other.syntax->label.key == statement.syntax->label.key; };
    if (std::ranges::count_if(hyperedge.constraints->entries, isAlike) > 1)
        name += fmt::format(", constraint {}", hyperedge.constraints->idOf(statement) + 1);
    // Rows with gaps between their index values are drawn side by side, and counted from zero.
    const IndexSet& indices = statement.rows();
    bool hasGaps = indices.last() - indices.first() + 1 != indices.size();

    Json json{{"hyperedge", hyperedge.path()},
              {"name", hasGaps ? name + " (by row)" : name},
              {"place", place(location)},
              {"first", hasGaps ? 0 : indices.first()},
              {"length", balance.rows->count},
              {"timed", !hasGaps && (statement.indexName() == "t" ||
                                     std::cmp_equal(balance.rows->count, model.horizon.value_or(0)))},
              {"unit", unitOfBalance(compiled, *balance.rows, balance.flows)},
              {"terms", terms},
              {"supply", series},
              {"use", series + 1}};
    if (!solution.duals.empty())
        json["price"] = series + 2;
    if (hasAmbiguousDuals(solution, *balance.rows))
        json["ambiguousPrices"] = std::ranges::count_if(
            std::span(solution.ambiguousDuals).subspan(balance.rows->first, balance.rows->count), std::identity());
    return json;
}

Json ResultsView::describe(const PlaceWriter& place) const {
    const Model& model = *compiled.model;
    Json series = Json::array();
    for (const Vector& vector : vectors) {
        std::vector<double> values = valuesOf(vector.series);
        series.push_back({{"id", vector.series},
                          {"path", vector.path},
                          {"kind", vector.isVariable ? "variable" : "parameter"},
                          {"unit", vector.unit},
                          {"length", values.size()},
                          {"min", std::ranges::min(values)},
                          {"max", std::ranges::max(values)},
                          {"mean", meanOf(values)},
                          {"place", place(model.locate(vector.declaration))}});
    }
    Json described = Json::array();
    for (const Balance& balance : balances)
        described.push_back(describe(balance, place));
    Json json = describeFigures(compiled, solution, place);
    json.update({{"solve", 0},
                 {"title", titleOf(model)},
                 {"status", statusName(solution.status)},
                 {"solver", solution.solver},
                 {"seconds", solution.seconds},
                 {"notes", solution.notes},
                 {"series", series},
                 {"balances", described}});
    if (solution.integer)
        json["integers"] = {{"bound", solution.bound.value_or(NAN)}, {"gap", solution.gap.value_or(NAN)}};
    return json;
}

Json describeFigures(const Compiled& compiled, const Solution& solution, const PlaceWriter& place) {
    return {{"objective", solution.objective.value_or(NAN)},
            {"horizon", compiled.model->horizon.value_or(0)},
            {"costs", figuresOf(costFigures(compiled, solution), place)},
            {"scalars", figuresOf(scalarFigures(compiled, solution), place)}};
}

std::vector<ResultFigure> costFigures(const Compiled& compiled, const Solution& solution) {
    std::vector<ResultFigure> costs;
    for (const Instance& node : compiled.model->instances)
        if (!node.objectives->entries.empty())
            costs.push_back(
                {node.path(), nodeCost(compiled, node, solution.values, false), locationOf(*compiled.model, node)});
    return costs;
}

std::vector<ResultFigure> scalarFigures(const Compiled& compiled, const Solution& solution) {
    std::vector<ResultFigure> scalars;
    for (const Instance& node : compiled.model->instances)
        for (const Variable& variable : node.variables->entries)
            if (!variable.isVector())
                scalars.push_back({pathOf(node, variable.name.text),
                                   solution.values[compiled.firstColumn({&node, &variable})],
                                   compiled.model->locate(variable.declaration), unitText(node, variable)});
    return scalars;
}

} // namespace gboml
