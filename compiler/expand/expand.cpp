// Lays out columns and rows from the counts of the analysis, counts the nonzeros of each stretch of rows, and then
// writes every stretch straight to its final place. Stretches depend on the model alone, never on the threads.

#include "compiler/expand/compiled.h"
#include "compiler/expand/estimate.h"
#include "compiler/expand/row_writer.h"
#include "compiler/platform/parallel.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <atomic>
#include <fmt/core.h>

namespace gboml {

namespace {

/// Terms that filters remove, and those of objectives, take time but no memory; they get this many times the limit.
constexpr double stepsPerTerm = 10;

struct Stretch {
    size_t writer;
    size_t position;
    size_t count;
    size_t nonzeros = 0;
    size_t offset = 0;
};

class Expansion {
public:
    Expansion(Compiled& compiled, const ExpansionOptions& options)
        : compiled(compiled), model(*compiled.model), matrix(compiled.matrix), options(options),
          limit(options.limits.matrix) {}

    void run() {
        layOutColumns();
        layOutRows();
        countNonzeros();
        matrix.rowStart = Buffer<uint32_t>(rows + 1);
        matrix.column = Buffer<int32_t>(nonzeros);
        matrix.value = Buffer<double>(nonzeros);
        matrix.sense = Buffer<Sense>(rows);
        matrix.rhs = Buffer<double>(rows);
        matrix.kind = Buffer<ColumnKind>(columns);
        matrix.cost = Buffer<double>(columns);
        markKinds();
        fill();
    }

private:
    [[noreturn]] void tooLarge(Place place, std::string_view what, int64_t ceiling) const {
        throw ExpansionError{
            {Code::MatrixLimit, model.locate(place),
             fmt::format("here the model passes the limit of {} {}; try a shorter `--horizon`, or raise "
                         "the limit with `--limit matrix=N`",
                         grouped(ceiling), what)}};
    }

    [[noreturn]] void notFinite(const Statement& statement) const {
        throw ExpansionError{
            {Code::NotFinite, model.locate(statement.place()),
             "a coefficient or constant of this statement overflows; rows and objectives need finite numbers"}};
    }

    void poll() const {
        if (options.stop.stop_requested())
            throw Interrupted();
    }

    void layOutColumns() {
        compiled.variableColumns.resize(model.instances.size());
        for (const Instance& node : model.instances)
            for (const Variable& variable : node.variables->entries) {
                compiled.variableColumns[node.id].push_back(ColumnId{columns});
                if (variable.isAlias())
                    continue;
                compiled.columnBlocks.push_back({&node, &variable, ColumnId{columns}});
                columns += static_cast<size_t>(variable.size);
                if (columns > static_cast<size_t>(limit))
                    tooLarge(variable.declaration, "columns", limit);
            }
        for (const Instance& node : model.instances)
            for (size_t i = 0; i < node.variables->entries.size(); i++)
                compiled.variableColumns[node.id][i] =
                    compiled.firstColumn(followLinks({&node, &node.variables->entries[i]}));
    }

    Estimate account(const Statement& statement, bool stored) {
        Estimate ceiling{static_cast<double>(limit) * stepsPerTerm, static_cast<double>(limit)};
        Estimate cost =
            estimate(statement, {ceiling.steps - spent.steps, stored ? ceiling.terms - spent.terms : HUGE_VAL});
        spent = {spent.steps + cost.steps, spent.terms + (stored ? cost.terms : 0)};
        if (spent.terms > ceiling.terms)
            tooLarge(statement.place(), "terms", limit);
        if (spent.steps > ceiling.steps)
            tooLarge(statement.place(), "steps of expansion", static_cast<int64_t>(ceiling.steps));
        return cost;
    }

    void layOutRows() {
        constexpr double stretchSize = 1 << 18;
        for (const Instance& instance : model.instances) {
            compiled.firstRowBlock.push_back(compiled.rowBlocks.size());
            for (const Statement& statement : instance.constraints->entries) {
                auto count = static_cast<size_t>(statement.rows().size());
                if (rows + count > static_cast<size_t>(limit))
                    tooLarge(statement.place(), "rows", limit);
                Estimate cost = account(statement, true);
                auto length =
                    static_cast<size_t>(stretchSize * static_cast<double>(count) / (cost.steps + cost.terms + 1)) + 1;
                for (size_t position = 0; position < count; position += length)
                    stretches.push_back({compiled.rowBlocks.size(), position, std::min(length, count - position)});
                compiled.rowBlocks.push_back({&instance, &statement, RowId{rows}, count, RowIndices(statement.rows())});
                rows += count;
            }
            for (const Statement& objective : instance.objectives->entries)
                account(objective, false);
        }
        writers.reserve(compiled.rowBlocks.size());
        for (const RowBlock& block : compiled.rowBlocks)
            writers.emplace_back(compiled, block);
    }

    int threads() const {
        constexpr double worthThreads = 50'000;
        return spent.steps + spent.terms < worthThreads ? 1 : options.threads;
    }

    void countNonzeros() {
        std::atomic<size_t> total = 0;
        parallelFor(stretches.size(), threads(), [&](size_t index) {
            poll();
            Stretch& stretch = stretches[index];
            const RowWriter& writer = writers[stretch.writer];
            stretch.nonzeros = writer.count(stretch.position, stretch.count);
            if (total.fetch_add(stretch.nonzeros) + stretch.nonzeros > static_cast<size_t>(limit))
                tooLarge(writer.block.statement->place(), "nonzeros", limit);
        });
        for (Stretch& stretch : stretches) {
            stretch.offset = nonzeros;
            nonzeros += stretch.nonzeros;
        }
    }

    void markKinds() {
        for (const Instance& node : model.instances)
            for (const Variable& variable : node.variables->entries) {
                if (variable.syntax->kind == VariableKind::Continuous)
                    continue;
                ColumnKind* first = matrix.kind.data() + compiled.firstColumn({&node, &variable});
                ColumnKind kind =
                    variable.syntax->kind == VariableKind::Binary ? ColumnKind::Binary : ColumnKind::Integer;
                std::fill_n(first, variable.size, std::max(kind, *first));
            }
    }

    /// Objectives reach only the columns of their own node and those below, so top-level nodes share none.
    double addObjectives(const Instance& node) {
        double offset = 0;
        for (const Statement& objective : node.objectives->entries) {
            std::vector<int64_t> firstColumns = compiled.firstColumns(node, objective);
            double sign = objective.syntax->maximise ? -1 : 1;
            bool finite = true;
            TermVisitor add = [&](const TermBatch& terms) {
                for (size_t i = 0; i < terms.count; i++) {
                    double& target =
                        terms.variable ? matrix.cost[firstColumns[terms.variable->detail] + terms.entries[i]] : offset;
                    target += sign * terms.coefficients[i];
                    finite = finite && std::isfinite(target);
                }
            };
            visitObjective(objective, add, options.stop);
            if (!finite)
                notFinite(objective);
        }
        for (const Instance* child : node.children)
            offset += addObjectives(*child);
        return offset;
    }

    void fill() {
        // A thread takes a run of stretches at a time: two that first touch the same huge page would both clear it.
        constexpr size_t shares = 16;
        std::vector<size_t> starts;
        for (size_t i = 0; i < stretches.size(); i++)
            if (starts.empty() ||
                stretches[i].offset - stretches[starts.back()].offset > std::min<size_t>(nonzeros / shares, 1 << 22))
                starts.push_back(i);
        size_t runs = starts.size();
        starts.push_back(stretches.size());
        const std::vector<Instance*>& nodes = model.root().children;
        std::vector<double> offsets(nodes.size());
        parallelFor(runs + nodes.size(), threads(), [&](size_t task) {
            if (task >= runs) {
                offsets[task - runs] = addObjectives(*nodes[task - runs]);
                return;
            }
            for (const Stretch& stretch : std::span(stretches).subspan(starts[task], starts[task + 1] - starts[task])) {
                poll();
                if (!writers[stretch.writer].write(stretch.position, stretch.count, stretch.offset, matrix))
                    notFinite(*writers[stretch.writer].block.statement);
            }
        });
        for (double offset : offsets)
            matrix.offset += offset;
    }

    Compiled& compiled;
    const Model& model;
    Matrix& matrix;
    const ExpansionOptions& options;
    int64_t limit;
    size_t columns = 0, rows = 0, nonzeros = 0;
    Estimate spent;
    std::vector<RowWriter> writers;
    std::vector<Stretch> stretches;
};

} // namespace

Compiled expand(const ModelPtr& model, const ExpansionOptions& options) {
    try {
        Compiled compiled{model};
        Expansion(compiled, options).run();
        return compiled;
    } catch (const std::bad_alloc&) {
        Totals totals = model->root().totals();
        throw ExpansionError{
            {Code::MatrixLimit,
             {model->main->source, {}},
             fmt::format("there is not enough memory for a matrix of {} and {}; try a shorter `--horizon`",
                         counted(totals.columns, "column"), counted(totals.rows, "row"))}};
    }
}

} // namespace gboml
