// Inlay hints and code lenses: the figures that show without being asked for.

#include "compiler/source/messages.h"
#include "lsp/handlers/describe.h"
#include "lsp/handlers/features.h"
#include "lsp/solve_record.h"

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
    Hints(Session& session, const ParsedFile& file, Span range, JsonWriter& result)
        : session(session), file(file), range(range), result(result) {}

    void add(const Section& section, const View& view) {
        const Instance& instance = *view.instance;
        std::optional<Solved> solved = Solved::find(session, view);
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
        if (!shows(section, offset))
            return;
        session.client.writePosition(result.beginObject().key("position"), *file.source,
                                     file.offsetOf(section) + offset);
        result.member("label", label).member("paddingLeft", true).endObject();
    }

    Session& session;
    const ParsedFile& file;
    Span range;
    JsonWriter& result;
};

} // namespace

void inlayHints(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    if (!file)
        return;
    Span range = session.client.spanOf(*file->source, params["range"]);
    Hints hints(session, *file, range, result.beginArray());
    for (const SectionPtr& section : file->sections)
        if (uint32_t offset = file->offsetOf(*section);
            offset <= range.end && offset + section->text.size() >= range.begin)
            if (std::vector<View> views = session.viewsOf(*section); !views.empty())
                hints.add(*section, views.front());
    result.endArray();
}

void codeLenses(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    if (!file)
        return;
    auto open = [&](const Section& section, const std::string& title, std::string_view command) -> JsonWriter& {
        session.client.writeRange(result.beginObject(),
                                  file->locate(section, section.name ? section.name.span : section.heading));
        return result.key("command").beginObject().member("title", title).member("command", command);
    };
    result.beginArray();
    if (file->sections.size() > 1) {
        ModelPtr entry = session.models.entry(session.entryOf(file->source->file));
        const Path& path = entry->main->source->path;
        open(*file->sections[1], entry->main == file ? "Solve" : "Solve " + std::string(path.name()), "gboml.solve");
        result.key("arguments").beginArray().beginObject().member("uri", params["textDocument"]["uri"].string());
        result.endObject().endArray().endObject().endObject();
        if (entry->main == file && file->horizon)
            open(*file->horizon, "Model: " + describeTotals(entry->root()), "").endObject().endObject();
    }
    for (const Block& block : file->blocks) {
        std::vector<View> views = session.viewsOf(*block.head);
        if (views.empty())
            continue;
        std::string title = describeTotals(*views[0].instance);
        if (auto solved = Solved::find(session, views[0]); solved && block.isNode())
            title += ", cost " + shortNumber(solved->cost()) + solved->caveat();
        open(*block.head, title, "").endObject().endObject();
    }
    result.endArray();
}

} // namespace gboml
