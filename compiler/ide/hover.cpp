#include "compiler/ide/hover.h"

#include "compiler/ide/describe.h"
#include "compiler/ide/keywords.h"
#include "compiler/ide/occurrences.h"
#include "compiler/ide/solve_record.h"
#include "compiler/output/results/results.h"
#include "compiler/output/results/sensitivity_text.h"
#include "compiler/sema/bind/binder.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>
#include <utility>

namespace gboml {

namespace {

const Statement* statementAt(const Instance& instance, const Section& section, uint32_t offset) {
    for (const StatementList* list : {instance.constraints.get(), instance.objectives.get()})
        for (const Statement& statement : list->entries)
            if (statement.section == &section && statement.syntax->span.begin <= offset &&
                offset < statement.syntax->span.end)
                return &statement;
    return nullptr;
}

std::string countOf(const Statement& statement) {
    std::string_view noun = statement.syntax->isObjective() ? "objective term" : "constraint";
    return statement.indexAnalysis ? counted(statement.rows().size(), noun)
                                   : fmt::format("The number of {}s is not known", noun);
}

/// The words for one thing in one instance.
class Hover {
public:
    Hover(Snapshot& snapshot, const View& view, Markup& out)
        : snapshot(snapshot), view(view), model(*view.model), out(out) {}

    void statement(const Statement& statement) {
        std::string_view index = statement.indexName();
        bool listsRows = statement.indexAnalysis && !index.empty() && !statement.rows().empty();
        out.paragraph(countOf(statement) +
                      (listsRows ? fmt::format(", for {} = {}", index, statement.rows().describe()) : ""));
        if (statement.known && !statement.rows().empty()) {
            auto row = [&](int64_t at) {
                return describeRow(*view.instance, statement, at) +
                       (index.empty() ? "" : fmt::format("  // {} = {}", index, at));
            };
            const IndexSet& rows = statement.rows();
            out.code(row(rows.first()) + (rows.size() > 2 ? "\n..." : "") +
                     (rows.size() > 1 ? "\n" + row(rows.last()) : ""));
        }
        if (statement.indexAnalysis)
            candidateCounts(statement);
        out.paragraph(documentationOf(model.locate(statement.place())));
        auto solved = Solved::find(snapshot, view);
        if (const Statement* then = solved ? solved->match(statement) : nullptr; solved && then)
            results(*solved, *then);
    }

    void name(const Occurrence& occurrence) {
        const Target& target = occurrence.target;
        std::string_view word = occurrence.place.section->textOf(occurrence.place.span);
        std::string horizon = model.horizon ? std::to_string(*model.horizon) : "unknown";
        if (target.parameter) {
            parameter(*target.owner, *target.parameter);
        } else if (target.variable) {
            variable(*target.owner, *target.variable);
        } else if (occurrence.kind == SymbolKind::Block && target.owner) {
            block(*target.owner);
        } else if (occurrence.kind == SymbolKind::Horizon) {
            out.code("T = " + horizon);
            out.paragraph("The horizon. The whole model has " + describeTotals(model.root()) + ".");
        } else if (occurrence.kind == SymbolKind::Time) {
            out.paragraph(model.horizon ? fmt::format("`t` is the time index, from 0 to {}.", *model.horizon - 1)
                                        : "`t` is the time index.");
        } else if (occurrence.loop) {
            out.paragraph(fmt::format("`{}` is an index over {}.", word,
                                      quote(occurrence.place.section->textOf(occurrence.loop->range))));
        } else if (occurrence.kind == SymbolKind::Globals) {
            out.paragraph("The globals of " + quote(fileName(*(model.context ? *model.context : model).main)) + ".");
        } else if (target.excused) {
            out.paragraph(quote(word) + (model.withoutContext ? " is unknown until a model imports this file."
                                                              : " is unknown, because of an error elsewhere."));
        }
    }

    /// For text in a library: whose `T`, globals and changes the figures come from.
    void context(const Section& section) {
        if (model.context)
            out.paragraph(fmt::format("No model imports this; it is shown with the horizon and globals of {}.",
                                      quote(fileName(*model.context->main))));
        else if (section.file != model.main->source->file)
            out.paragraph(fmt::format("As {} in {}.", quote(view.instance->path()), quote(fileName(*model.main))));
    }

    static std::string fileName(const ParsedFile& file) { return std::string(file.source->path.name()); }

private:
    void candidateCounts(const Statement& statement) {
        const IndexAnalysis& indexAnalysis = *statement.indexAnalysis;
        std::string_view index = statement.indexName();
        if (!indexAnalysis.dropped.empty()) {
            std::vector<std::string> reasons;
            reasons.reserve(indexAnalysis.overruns.size());
            for (const Finding& overrun : indexAnalysis.overruns)
                reasons.push_back(describeOverrun(statement.program, *statement.section, overrun, index));
            out.paragraph(
                fmt::format("Dropped{}: {}.",
                            index.empty() ? "" : fmt::format(" for {} = {}", index, indexAnalysis.dropped.describe()),
                            listed(reasons, "and")));
        }
        if (int64_t filtered = statement.candidates.count - indexAnalysis.kept.size() - indexAnalysis.dropped.size();
            filtered > 0)
            out.paragraph(fmt::format("The `where` leaves out {} of {}.", grouped(filtered),
                                      grouped(statement.candidates.count)));
    }

    void results(const Solved& solved, const Statement& then) {
        const Solution& solution = solved.record->solution;
        if (then.syntax->isObjective()) {
            double total = objectiveValue(solved.record->compiled, *solved.instance, then, solution.values);
            return out.paragraph(fmt::format("{}: total {}.", solved.title(), shortNumber(total)));
        }
        const RowBlock& rows = solved.rowsOf(then);
        size_t binding = solved.countBinding(rows);
        std::string text = rows.count == 1
                               ? (binding == 1 ? "binds" : "does not bind")
                               : fmt::format("binds in {} of {}", grouped(binding), counted(rows.count, "row"));
        if (solution.duals.empty() || rows.count == 0)
            return out.paragraph(fmt::format("{}: {}.", solved.title(), text));
        series(fmt::format("{}: {}; {}dual", solved.title(), text,
                           solution.dualsWithIntegersFixed ? "with the integers fixed, " : ""),
               std::span(solution.duals).subspan(rows.first, rows.count));
        if (hasAmbiguousDuals(solution, rows))
            out.paragraph("The dual is not unique: other prices fit this solution as well.");
    }

    /// A comment that is only the unit has been shown already.
    void documentation(Place declaration, const Unit* unit) {
        if (std::string text = documentationOf(model.locate(declaration)); !unit || text != unit->text)
            out.paragraph(text);
    }

    void series(const std::string& lead, std::span<const double> values) {
        out.paragraph(
            fmt::format("{} {}.", lead, values.size() == 1 ? shortNumber(values[0]) : describeSpread(values)));
        if (values.size() > 1)
            out.paragraph(sparkline(values));
    }

    void parameter(const Instance& owner, const Parameter& parameter) {
        constexpr size_t mostEntries = 8;
        std::span<const double> entries = parameter.value.entries();
        std::string shown = parameter.value.kind == Value::Scalar ? shortNumber(entries[0], 10) : "unknown";
        if (parameter.value.kind == Value::Vector) {
            shown = "{";
            for (size_t i = 0; i < std::min(entries.size(), mostEntries); i++)
                shown += (i > 0 ? ", " : "") + shortNumber(entries[i], 5);
            shown += entries.size() > mostEntries ? ", ...}" : "}";
        }
        const Unit* unit = unitOf(owner, parameter);
        out.code(fmt::format("{} = {}{}", parameter.name.text, shown, unit ? " // " + unit->text : ""));
        if (parameter.value.kind == Value::Vector)
            series(counted(entries.size(), "value") + (entries.size() == 1 ? ":" : ","), entries);
        documentation(parameter.declaration, unit);
        Location definition = model.locate(parameter.definition);
        if (definition.source->path.text().starts_with('<'))
            out.paragraph("The value is set in `gboml.json`.");
        else if (parameter.definition.section != parameter.declaration.section)
            out.paragraph("The value is changed at " + quote(definition.brief()) + ".");
        if (auto solved = Solved::find(snapshot, {view.model, &owner}); solved && !solved->record->sensitivity)
            out.paragraph(solved->title() + ": its effect on the cost is still being worked out.");
        else if (solved)
            if (const ParameterEffect* effect = solved->record->sensitivity->find(parameter, owner))
                out.paragraph(
                    fmt::format("{}: {}{}.", solved->title(), describeEffect(*effect),
                                solved->record->sensitivity->integersFixed ? ", with the integers fixed" : ""));
    }

    void variable(const Instance& node, const Variable& variable) {
        out.paragraph(fmt::format("Variable {} of {}: {}.", quote(variable.name.text), quote(node.path()),
                                  describeVariable(variable) + inUnit(unitOf(node, variable))));
        if (VariableRef end = followLinks({&node, &variable}); end.variable && end.variable != &variable)
            out.paragraph(fmt::format("The same columns as `{}.{}`.", end.node->path(), end.variable->name.text));
        documentation(variable.declaration, unitOf(node, variable));
        if (auto solved = Solved::find(snapshot, {view.model, &node}))
            if (auto values = solved->valuesOf(variable))
                series(solved->title() + ":", *values);
    }

    void block(const Instance& block) {
        out.paragraph(describeTotals(block));
        std::string parts = counted(block.parameters->entries.size(), "parameter");
        if (block.isNode())
            parts += ", " + counted(block.variables->entries.size(), "variable");
        if (!block.children.empty())
            parts += ", " + counted(block.children.size(), "inner block");
        out.paragraph(
            fmt::format("{} {}, with {}.", block.isNode() ? "Node" : "Hyperedge", quote(block.path()), parts));
        std::string documentation = documentationOf(model.locate({block.head, block.name.span}));
        if (block.block && block.block->head != block.head) {
            Location origin = model.locate({block.block->head, block.block->head->name.span});
            out.paragraph("Imported from " + quote(origin.brief()) + ".");
            documentation = documentation.empty() ? documentationOf(origin) : documentation;
        }
        out.paragraph(documentation);
        if (auto solved = Solved::find(snapshot, {view.model, &block}); solved && block.isNode())
            out.paragraph(fmt::format("{}: cost {} of {} in all.", solved->title(), shortNumber(solved->cost()),
                                      shortNumber(solved->record->solution.objective.value_or(NAN))));
        if (auto solved = Solved::find(snapshot, {view.model, &block}); solved && solved->record->sensitivity)
            for (const CostGap& gap : solved->record->sensitivity->unbuilt)
                if (gap.node == solved->instance)
                    out.paragraph("It " + describeCostGap(gap) + ".");
    }

    Snapshot& snapshot;
    const View& view;
    const Model& model;
    Markup& out;
};

/// Names the other instances that the text is part of.
void listOthers(const std::vector<View>& views, const View& shown, Markup& out) {
    constexpr size_t mostNamed = 4;
    std::vector<std::string> names;
    for (const View& view : views)
        if (view.instance != shown.instance && !view.model->context)
            names.push_back(
                fmt::format("{} in {}", quote(view.instance->path()), quote(Hover::fileName(*view.model->main))));
    if (size_t count = names.size(); count > mostNamed) {
        names.resize(mostNamed);
        names.push_back(grouped(count - mostNamed) + " more");
    }
    if (!names.empty())
        out.paragraph("Also used as " + listed(names, "and") + ".");
}

/// The token at an offset, or else the word that ends there.
Token tokenAt(const Section& section, uint32_t offset) {
    Scanner scanner(section.text);
    Token before, token = scanner.next();
    while (token.kind != TokenKind::End && token.span.end <= offset)
        before = std::exchange(token, scanner.next());
    bool inside = token.kind != TokenKind::End && token.span.begin <= offset;
    return inside ? token : before.span.end == offset ? before : Token{};
}

/// A word that is a keyword only in some places is a name wherever the parser took it for one.
const KeywordHelp* keywordAt(const Section& section, const Token& token, const std::optional<Occurrence>& name) {
    if (token.text == "<-")
        return section.kind == SectionKind::Variables || section.isImport ? helpOn(token.text) : nullptr;
    bool isName = name && name->place.span == token.span && (token.text != "inf" || name->declaration.section);
    return isName || (token.kind != TokenKind::Word && token.kind != TokenKind::Heading) ? nullptr : helpOn(token.text);
}

void explain(const KeywordHelp& help, Markup& out) {
    out.paragraph(help.meaning);
    out.code(help.example);
}

} // namespace

std::optional<HoverText> hoverAt(Snapshot& snapshot, const Cursor& cursor, bool markdown) {
    const Section& section = cursor.section();
    uint32_t offset = cursor.local();
    std::vector<View> views = snapshot.viewsOf(section);
    std::optional<Occurrence> name;
    if (!views.empty())
        visitOccurrences(views[0], section, [&](const Occurrence& found) { name = name ? name : found; },
                         {offset, offset});
    const Statement* statement = views.empty() ? nullptr : statementAt(*views[0].instance, section, offset);
    Token token = tokenAt(section, offset);
    const KeywordHelp* help = keywordAt(section, token, name);
    Markup out(markdown);
    // `min` and `max` also stand for their statement.
    if (help && !(statement && token.span == statement->syntax->keyword)) {
        explain(*help, out);
        return HoverText{std::move(out.text), cursor.file->locate(section, token.span)};
    }
    if (views.empty())
        return std::nullopt;
    const View& view = views.front();
    for (const ParameterSyntax& parameter : section.parameters)
        if (!name && parameter.data && parameter.data.span.touches(offset))
            name = {SymbolKind::Parameter,
                    {&section, parameter.data.span},
                    {},
                    {view.instance, view.instance->parameters->find(parameter.name.key)}};
    Hover words(snapshot, view, out);
    Span span;
    // In `x>=0` the cursor on `>` also touches the end of `x`.
    if (statement && (!name || name->kind == SymbolKind::Label || offset == statement->syntax->keyword.begin)) {
        words.statement(*statement);
        span = statement->syntax->span;
    } else if (name) {
        words.name(*name);
        span = name->place.span;
    }
    if (out.text.empty())
        return std::nullopt;
    words.context(section);
    listOthers(views, view, out);
    if (help)
        explain(*help, out);
    return HoverText{std::move(out.text), cursor.file->locate(section, span)};
}

} // namespace gboml
