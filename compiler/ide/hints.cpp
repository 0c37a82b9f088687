// Inlay hints and code lenses: the figures that show without being asked for.

#include "compiler/ide/hints.h"

#include "compiler/ide/describe.h"
#include "compiler/ide/solve_record.h"
#include "compiler/output/results/results.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

bool isLiteral(const Section& section, ExprId id) {
    const Expr& expr = section[id];
    return expr.kind == ExprKind::Number || (expr.kind == ExprKind::Negate && isLiteral(section, expr.first));
}

/// One row, a row for every time step, or one for each value of a range that is written in numbers.
bool saysItsCount(const Statement& statement) {
    const Loop& loop = statement.syntax->loop;
    auto isPlain = [&](ExprId id) { return id == noExpr || isLiteral(*statement.section, id); };
    return statement.rows().size() == statement.candidates.count && isPlain(loop.first) && isPlain(loop.step) &&
           isPlain(loop.last);
}

/// Such as `x[t] >= 0`: the variable's own hint tells whether it binds.
bool isPlainBound(const Statement& statement) {
    const StatementSyntax& syntax = *statement.syntax;
    return !syntax.label && !syntax.isObjective() && statement.program.variables.size() == 1 &&
           (isLiteral(*statement.section, syntax.left) || isLiteral(*statement.section, syntax.right));
}

class Hints {
public:
    Hints(Snapshot& snapshot, const ParsedFile& file, Span range, HintDetail detail, std::vector<InlayHint>& hints)
        : snapshot(snapshot), file(file), range(range), all(detail == HintDetail::All), hints(hints) {}

    void add(const Section& section, const View& view) {
        const Instance& instance = *view.instance;
        std::optional<Solved> solved = Solved::find(snapshot, view);
        bool otherHorizon = solved && solved->record->compiled.model->horizon != view.model->horizon;
        if (otherHorizon && solved->stale)
            solved.reset();
        const Solved* trial = otherHorizon && solved ? &*solved : nullptr;
        std::string caveat = solved ? solved->caveat() : "";
        if (section.kind == SectionKind::Horizon)
            addHorizon(section, view, trial);
        else if (section.kind != SectionKind::Expressions)
            addParameters(section, instance, trial);
        for (const StatementList* list : {instance.constraints.get(), instance.objectives.get()})
            for (const Statement& statement : list->entries)
                if (statement.section == &section && statement.indexAnalysis &&
                    shows(section, statement.syntax->span.end))
                    addStatement(statement, solved, trial);
        if (!solved)
            return;
        for (const Variable& variable : instance.variables->entries)
            if (auto values = variable.declaration.section == &section ? solved->valuesOf(variable) : std::nullopt)
                emit(section, variable.syntax->span.end,
                     (variable.isVector() ? describeSpread(*values) : "= " + shortNumber(values->front())) + caveat);
        // The code lens above a node has its cost too.
        if (all && section.kind == SectionKind::Node && section.name)
            emit(section, section.name.span.end, "cost " + shortNumber(solved->cost()) + caveat);
    }

private:
    void addHorizon(const Section& section, const View& view, const Solved* trial) {
        std::optional<int64_t> shown = trial ? trial->record->compiled.model->horizon : view.model->horizon;
        for (const ParameterSyntax& syntax : section.parameters)
            if (shown &&
                (!isLiteral(section, syntax.value) || section[syntax.value].number != static_cast<double>(*shown)))
                emit(section, syntax.span.end,
                     trial ? fmt::format("hints are for T = {}, as last solved", *shown) : fmt::format("= {}", *shown));
    }

    void addParameters(const Section& section, const Instance& instance, const Solved* trial) {
        for (const ParameterSyntax& syntax : section.parameters) {
            const Parameter* own = instance.parameters->find(syntax.name.key);
            const Parameter* shown = trial ? trial->instance->parameters->find(syntax.name.key) : own;
            if (!own || !shown || shown->value.kind == Value::Unknown)
                continue;
            bool differs = shown->value.key() != own->value.key();
            bool isList =
                !syntax.data && section[syntax.value].kind == ExprKind::Vector && shown->value.entries().size() <= 6;
            bool said = (!syntax.data && isLiteral(section, syntax.value)) || (isList && !all);
            if (!said || own->syntax != &syntax || differs)
                emit(section, syntax.span.end,
                     (shown->value.kind == Value::Scalar ? "= " : "") + describeValue(shown->value) +
                         (differs && trial ? trial->caveat() : ""));
        }
    }

    void addStatement(const Statement& statement, const std::optional<Solved>& solved, const Solved* trial) {
        const Statement* shown = trial ? trial->match(statement) : &statement;
        if (!shown)
            return;
        std::string result = all || !isPlainBound(statement) ? outcome(solved, statement) : "";
        result = !all && result == ", slack" ? "" : result;
        bool counts = all || (!saysItsCount(*shown) && result.find(" of ") == std::string::npos);
        std::string text =
            (counts ? counted(shown->rows().size(), statement.syntax->isObjective() ? "term" : "row") : "") + result;
        if (!text.empty())
            emit(*statement.section, statement.syntax->span.end,
                 text.substr(counts ? 0 : 2) + (solved && (trial || !result.empty()) ? solved->caveat() : ""));
    }

    /// Each part starts with a comma.
    static std::string outcome(const std::optional<Solved>& solved, const Statement& statement) {
        const Statement* then = solved ? solved->match(statement) : nullptr;
        if (!solved || !then)
            return "";
        const Solution& solution = solved->record->solution;
        if (then->syntax->isObjective())
            return ", total " +
                   shortNumber(objectiveValue(solved->record->compiled, *solved->instance, *then, solution.values));
        const RowBlock& rows = solved->rowsOf(*then);
        std::string text;
        if (then->syntax->relation != Relation::Equal && rows.count > 0) {
            size_t binding = solved->countBinding(rows);
            text = binding == 0      ? ", slack"
                   : rows.count == 1 ? ", binds"
                                     : fmt::format(", binds {} of {}", grouped(binding), grouped(rows.count));
        }
        if (!solution.duals.empty() && rows.count > 0 && text != ", slack") {
            auto duals = std::span(solution.duals).subspan(rows.first, rows.count);
            auto [least, greatest] = std::ranges::minmax(duals);
            if (least != 0 || greatest != 0)
                text += ", dual " + shortNumber(least, 4) +
                        (least == greatest ? "" : " to " + shortNumber(greatest, 4)) +
                        (solution.dualsWithIntegersFixed ? " at fixed integers" : "") +
                        (hasAmbiguousDuals(solution, rows) ? ", not unique" : "");
        }
        return text;
    }

    bool shows(const Section& section, uint32_t offset) const { return range.touches(file.offsetOf(section) + offset); }

    void emit(const Section& section, uint32_t offset, const std::string& label) {
        if (shows(section, offset))
            hints.push_back({file.offsetOf(section) + offset, label});
    }

    Snapshot& snapshot;
    const ParsedFile& file;
    Span range;
    bool all;
    std::vector<InlayHint>& hints;
};

} // namespace

std::vector<InlayHint> inlayHintsIn(Snapshot& snapshot, const ParsedPtr& file, Span range, HintDetail detail) {
    std::vector<InlayHint> found;
    if (detail == HintDetail::Off)
        return found;
    Hints hints(snapshot, *file, range, detail, found);
    for (const SectionPtr& section : file->sections)
        if (uint32_t offset = file->offsetOf(*section);
            offset <= range.end && offset + section->text.size() >= range.begin)
            if (std::vector<View> views = snapshot.viewsOf(*section); !views.empty())
                hints.add(*section, views.front());
    return found;
}

std::vector<CodeLens> codeLensesOf(Snapshot& snapshot, const ParsedPtr& file) {
    std::vector<CodeLens> lenses;
    auto add = [&](const Section& section, std::string title, bool solves = false) {
        lenses.push_back(
            {file->locate(section, section.name ? section.name.span : section.heading).span, std::move(title), solves});
    };
    if (file->sections.size() > 1) {
        ModelPtr entry = snapshot.models.entry(snapshot.entryOf(file->source->file));
        const Path& path = entry->main->source->path;
        add(*file->sections[1], entry->main == file ? "Solve" : "Solve " + std::string(path.name()), true);
        if (entry->main == file && file->horizon)
            add(*file->horizon, "Model: " + describeTotals(entry->root()));
    }
    for (const Block& block : file->blocks) {
        std::vector<View> views = snapshot.viewsOf(*block.head);
        if (views.empty())
            continue;
        std::string title = describeTotals(*views[0].instance);
        if (auto solved = Solved::find(snapshot, views[0]); solved && block.isNode())
            title += ", cost " + shortNumber(solved->cost()) + solved->caveat();
        add(*block.head, title);
    }
    return lenses;
}

} // namespace gboml
