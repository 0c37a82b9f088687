#include "compiler/explain/explanation.h"

#include "compiler/explain/derive/derivatives.h"
#include "compiler/sema/bind/lookup.h"
#include "compiler/solve/backends/discovery.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>
#include <future>

namespace gboml {

namespace {

/// Statements about a few periods are where faults are put in, and are few.
std::vector<int> suspectRows(const Compiled& compiled) {
    constexpr size_t fewRows = 4;
    std::vector<int> rows;
    for (const RowBlock& block : compiled.rowBlocks)
        for (size_t k = 0; k < block.count && block.count <= fewRows; ++k)
            rows.push_back(static_cast<int>(block.first + k));
    return rows;
}

/// The entries that a reference to a vector reads in these rows; all of them if it runs under a sum.
std::vector<double> entriesRead(const Statement& statement, Span span, const Value& vector,
                                const std::vector<int64_t>& indices) {
    const std::vector<Node>& nodes = statement.program.nodes;
    auto node = std::ranges::find_if(nodes, [&](const Node& candidate) {
        return candidate.span == span && (candidate.op == Op::Load || candidate.op == Op::Constant);
    });
    if (node == nodes.end() || node->uses > 1)
        return {vector.entries().begin(), vector.entries().end()};
    Budget budget;
    Evaluator evaluator(statement.program, budget);
    std::vector<double> values;
    for (int64_t index : indices) {
        evaluator.index[0] = static_cast<double>(index);
        values.push_back(evaluator.value(static_cast<NodeId>(node - nodes.begin())));
    }
    return values;
}

void addParameters(ConflictStatement& entry, const std::vector<int64_t>& indices) {
    const Statement& statement = *entry.statement;
    const Section& section = *statement.section;
    for (std::vector<ExprId> pending{statement.syntax->right, statement.syntax->left}; !pending.empty();) {
        const Expr& expr = section[pending.back()];
        pending.pop_back();
        size_t operands = pending.size();
        for (ExprId operand = expr.first; operand != noExpr; operand = section[operand].next)
            pending.push_back(operand);
        std::reverse(pending.begin() + static_cast<ptrdiff_t>(operands), pending.end());
        if (expr.kind != ExprKind::Reference)
            continue;
        const Reference& reference = section.referenceOf(expr);
        Target target = lookUp(*entry.instance, Usage::Statement, reference.qualifier.key, reference.name.key);
        std::string written(section.textOf(expr.span));
        if (!target.parameter || target.variable || reference.name.text == statement.indexName() ||
            std::ranges::count(entry.parameters, written, &std::pair<std::string, std::string>::first) > 0)
            continue;
        const Value& value = target.parameter->value;
        std::vector<double> values =
            value.kind == Value::Vector ? entriesRead(statement, expr.span, value, indices) : std::vector{value.scalar};
        if (values.empty())
            continue;
        auto [least, most] = std::ranges::minmax(values);
        entry.parameters.emplace_back(written, shortNumber(least) + (least < most ? " to " + shortNumber(most) : ""));
    }
}

/// By parameter.
std::vector<char> repairedParameters(const ParameterList& parameters, const Remedies& remedies) {
    std::vector<char> repaired(parameters.size());
    for (const Repair& repair : remedies.repairs)
        for (size_t id = 0; id < parameters.size(); ++id)
            if (std::ranges::count(repair.changes, parameters[id].path(), &ParameterChange::path) > 0)
                repaired[id] = 1;
    return repaired;
}

std::vector<ConflictStatement> statementsOf(const Compiled& compiled, const std::vector<int>& rows,
                                            const Remedies& remedies) {
    if (rows.empty())
        return {};
    Derivatives derivatives(compiled);
    std::vector<char> repaired = repairedParameters(derivatives.parameters(), remedies);
    std::vector<ConflictStatement> statements;
    for (size_t next = 0; next < rows.size();) {
        const RowBlock& block = compiled.blockOfRow(static_cast<RowId>(rows[next]));
        std::vector<int64_t> indices;
        bool hasConstant = false;
        for (; next < rows.size() && static_cast<size_t>(rows[next]) < block.first + block.count; ++next) {
            indices.push_back(block.indices[rows[next] - static_cast<int64_t>(block.first)]);
            hasConstant = hasConstant || compiled.matrix.rhs[static_cast<size_t>(rows[next])] != 0;
        }
        ConflictStatement entry{block.instance, block.statement};
        if (!block.statement->indexName().empty())
            entry.indices = foldIndices(indices);
        addParameters(entry, indices);
        std::vector<char> read = derivatives.readBy(block);
        bool isRepaired = std::ranges::any_of(remedies.relaxations, [&](const Relaxation& relaxed) {
            return relaxed.instance == block.instance && relaxed.statement == block.statement;
        });
        for (size_t id = 0; id < read.size(); ++id)
            isRepaired = isRepaired || (read[id] && repaired[id]);
        using enum ConflictStatement::Weight;
        entry.weight = isRepaired ? Repaired : hasConstant ? Limit : entry.parameters.empty() ? Plain : Parametric;
        statements.push_back(std::move(entry));
    }
    return statements;
}

/// `x >= 0;`, over all entries of a vector.
std::string nonNegativity(const Instance& node, const Variable& variable) {
    if (!variable.isVector())
        return fmt::format("{} >= 0;", variable.name.text);
    const Section& section = *variable.declaration.section;
    std::string_view size = section.textOf(section[variable.syntax->size].span);
    if (size == "T")
        return fmt::format("{}[t] >= 0;", variable.name.text);
    std::string index = "i";
    while (lookUp(node, Usage::Statement, 0, makeName(index).key).found())
        index += "i";
    return fmt::format("{0}[{1}] >= 0 for {1} in [0:{2} - 1];", variable.name.text, index, size);
}

/// Inserts the bound on a line of its own, first among the node's constraints.
Fix boundingFix(const Model& model, const Instance& node, const Variable& variable) {
    const Block& block = *node.block;
    const Section* before = block.constraints   ? block.constraints
                            : block.expressions ? block.expressions
                                                : block.variables;
    uint32_t offset = block.constraints ? before->heading.end : before->contentEnd;
    Location place = model.locate({before, {offset, offset}});
    const SourceText& source = *place.source;

    auto indentAt = [&](const Section& section, uint32_t at) {
        std::string_view line = source.lineSpan(model.locate({&section, {at, at}}).line() - 1).in(source.text);
        return std::string(line.substr(0, line.find_first_not_of(" \t")));
    };
    // A comment that ends the line stays with it.
    Span line = source.lineSpan(place.line() - 1);
    std::string_view rest = Span{place.span.end, line.end}.in(source.text);
    rest.remove_prefix(std::min(rest.find_first_not_of(" \t"), rest.size()));
    if (rest.starts_with("//"))
        place.span = {line.end, line.end};
    std::string lineEnd = source.text.find("\r\n") == std::string::npos ? "\n" : "\r\n";
    std::string bound = nonNegativity(node, variable);
    std::string heading = block.constraints ? "" : lineEnd + indentAt(*block.variables, 0) + "#CONSTRAINTS";
    std::string indent = indentAt(*block.variables, variable.syntax->span.begin);
    return {"Add " + quote(bound), {{place, heading + lineEnd + indent + bound}}};
}

std::vector<RayVariable> variablesOf(const Compiled& compiled, const std::vector<double>& ray) {
    std::vector<RayVariable> variables;
    for (const ColumnBlock& block : compiled.columnBlocks) {
        for (bool falls : {true, false}) {
            std::vector<int64_t> indices;
            for (size_t k = 0; k < block.count(); ++k)
                if (falls ? ray[block.first + k] < 0 : ray[block.first + k] > 0)
                    indices.push_back(static_cast<int64_t>(k));
            if (indices.empty())
                continue;
            RayVariable& entry = variables.emplace_back(block.node, block.variable, IndexSet(), falls);
            if (block.variable->isVector())
                entry.indices = foldIndices(indices);
            if (falls)
                entry.fix = boundingFix(*compiled.model, *block.node, *block.variable);
        }
    }
    return variables;
}

std::vector<GainingObjective> gainsOf(const Compiled& compiled, const std::vector<double>& ray) {
    std::vector<GainingObjective> gains;
    for (const Instance& node : compiled.model->instances) {
        for (const Statement& objective : node.objectives->entries) {
            std::vector<int64_t> columns = compiled.firstColumns(node, objective);
            double change = 0;
            visitObjective(objective, [&](const TermBatch& terms) {
                for (size_t i = 0; i < terms.count && terms.variable; ++i)
                    change += terms.coefficients[i] * ray[columns[terms.variable->detail] + terms.entries[i]];
            });
            if (double gain = objective.syntax->maximise ? change : -change; gain > 0)
                gains.push_back({&node, &objective, gain});
        }
    }
    std::ranges::stable_sort(gains, std::greater(), &GainingObjective::gain);
    return gains;
}

} // namespace

bool Explanation::hasAnswer() const {
    return !conflict.empty() || !ray.empty() || diagnosis.status == Status::Optimal ||
           diagnosis.status == Status::Feasible;
}

std::vector<const ConflictStatement*> Explanation::ranked() const {
    std::vector<const ConflictStatement*> order;
    std::map<const Instance*, ConflictStatement::Weight> heaviest;
    for (const ConflictStatement& entry : conflict) {
        order.push_back(&entry);
        auto known = heaviest.try_emplace(entry.instance, entry.weight).first;
        known->second = std::min(known->second, entry.weight);
    }
    std::ranges::stable_sort(order, {}, [&](const ConflictStatement* entry) {
        return std::tuple(heaviest.at(entry->instance), entry->instance->id, entry->weight);
    });
    return order;
}

Explanation explainModel(const Compiled& compiled, const RepairContext& context, const SolveOptions& options,
                         const SolveObserver& observer, const std::stop_token& stop) {
    using Clock = std::chrono::steady_clock;
    auto elapsed = [start = Clock::now()] { return std::chrono::duration<double>(Clock::now() - start).count(); };
    Explanation explanation{.model = compiled.model, .numerics = findNumericRanges(compiled)};
    // The two searches need nothing of each other. A licence may allow only one solver at a time.
    bool together = options.threads != 1 && (options.solver == "auto" || isBuiltIn(options.solver));
    std::future<Remedies> remedies;
    auto lookForRemedies = [&] {
        remedies = std::async(together ? std::launch::async : std::launch::deferred, [&] {
            SolveOptions remaining = options;
            if (options.timeLimit)
                remaining.timeLimit = *options.timeLimit - elapsed();
            return findRemedies(compiled, context, remaining, stop);
        });
    };
    explanation.diagnosis = diagnose(compiled.matrix, suspectRows(compiled), options, observer, stop, lookForRemedies);
    if (remedies.valid()) {
        if (observer.progress)
            observer.progress({.phase = "looking for repairs", .seconds = elapsed()});
        explanation.remedies = remedies.get();
        std::ranges::copy(explanation.remedies.notes, std::back_inserter(explanation.diagnosis.notes));
        explanation.diagnosis.seconds = elapsed();
    }
    explanation.conflict = statementsOf(compiled, explanation.diagnosis.conflict, explanation.remedies);
    if (!explanation.diagnosis.ray.empty()) {
        explanation.ray = variablesOf(compiled, explanation.diagnosis.ray);
        explanation.gains = gainsOf(compiled, explanation.diagnosis.ray);
    }
    return explanation;
}

} // namespace gboml
