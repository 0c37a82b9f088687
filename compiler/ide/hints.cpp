// Inlay hints and code lenses: the figures that show without being asked for.

#include "compiler/ide/hints.h"

#include "compiler/ide/describe.h"
#include "compiler/ide/solve_record.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

bool isLiteral(const Section& section, ExprId id) {
    const Expr& expr = section[id];
    return expr.kind == ExprKind::Number || (expr.kind == ExprKind::Negate && isLiteral(section, expr.first));
}

class Hints {
public:
    Hints(Snapshot& snapshot, const ParsedFile& file, Span range, std::vector<InlayHint>& hints)
        : snapshot(snapshot), file(file), range(range), hints(hints) {}

    void add(const Section& section, const View& view) {
        const Instance& instance = *view.instance;
        std::optional<Solved> solved = Solved::find(snapshot, view);
        std::string caveat = solved ? solved->caveat() : "";
        for (const ParameterSyntax& syntax : section.parameters) {
            const Parameter* parameter = instance.parameters->find(syntax.name.key);
            bool literal = !syntax.data && isLiteral(section, syntax.value);
            if (section.kind == SectionKind::Horizon && view.model->horizon &&
                (!literal || section[syntax.value].number != static_cast<double>(*view.model->horizon)))
                emit(section, syntax.span.end, fmt::format("= {}", *view.model->horizon));
            else if (section.kind != SectionKind::Expressions && section.kind != SectionKind::Horizon && parameter &&
                     parameter->value.kind != Value::Unknown && (!literal || parameter->syntax != &syntax))
                emit(section, syntax.span.end,
                     (parameter->value.kind == Value::Scalar ? "= " : "") + describeValue(parameter->value));
        }
        for (const StatementList* list : {instance.constraints.get(), instance.objectives.get()})
            for (const Statement& statement : list->entries)
                if (statement.section == &section && statement.indexAnalysis &&
                    shows(section, statement.syntax->span.end))
                    emit(section, statement.syntax->span.end,
                         counted(statement.rows().size(), statement.syntax->isObjective() ? "term" : "row") +
                             outcome(solved, statement, caveat));
        if (!solved)
            return;
        for (const Variable& variable : instance.variables->entries)
            if (auto values = variable.declaration.section == &section ? solved->valuesOf(variable) : std::nullopt)
                emit(section, variable.syntax->span.end,
                     (variable.isVector() ? describeSpread(*values) : "= " + shortNumber(values->front())) + caveat);
        if (section.kind == SectionKind::Node && section.name)
            emit(section, section.name.span.end, "cost " + shortNumber(solved->cost()) + caveat);
    }

private:
    static std::string outcome(const std::optional<Solved>& solved, const Statement& statement,
                               const std::string& caveat) {
        const Statement* then = solved ? solved->match(statement) : nullptr;
        if (!solved || !then)
            return "";
        const Solution& solution = solved->record->solution;
        if (then->syntax->isObjective())
            return ", total " +
                   shortNumber(objectiveValue(solved->record->compiled, *solved->instance, *then, solution.values)) +
                   caveat;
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
            text += ", dual " + shortNumber(least, 4) + (least == greatest ? "" : " to " + shortNumber(greatest, 4));
        }
        return text.empty() ? text : text + caveat;
    }

    bool shows(const Section& section, uint32_t offset) const { return range.touches(file.offsetOf(section) + offset); }

    void emit(const Section& section, uint32_t offset, const std::string& label) {
        if (shows(section, offset))
            hints.push_back({file.offsetOf(section) + offset, label});
    }

    Snapshot& snapshot;
    const ParsedFile& file;
    Span range;
    std::vector<InlayHint>& hints;
};

} // namespace

std::vector<InlayHint> inlayHintsIn(Snapshot& snapshot, const ParsedPtr& file, Span range) {
    std::vector<InlayHint> found;
    Hints hints(snapshot, *file, range, found);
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
