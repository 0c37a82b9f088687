// A file's blocks as lists of statements, which scripts for the Python compiler edit and put together again.

#include "compiler/driver/parts.h"
#include "compiler/output/results/summary.h"
#include "python/native/call.h"

#include <algorithm>

namespace gboml::python {

namespace {

class PartWriter {
public:
    PartWriter(Call& call, ModelPtr model) : call(call), json(call.json), model(std::move(model)) {}

    void writeElement(const Instance& instance) {
        const Block* block = instance.block;
        if (block)
            beginPart(*instance.head, instance.name.span, instance.name.text).member("node", instance.isNode());
        else
            json.beginObject();
        parameters("parameters", instance, block ? block->parameters : instance.head);
        json.key("children").beginArray();
        for (const Instance* child : instance.children)
            writeElement(*child);
        json.endArray();
        if (block) {
            imports(instance);
            parameters("expressions", instance, block->expressions);
            variables(block->variables);
            statements("constraints", block->constraints);
            statements("objectives", block->objectives);
        }
        json.endObject();
    }

private:
    JsonWriter& beginPart(const Section& section, Span span, std::string_view name) {
        Location location = model->locate({&section, span});
        Position position = location.source->positionOf(location.span.begin);
        json.beginObject().member("name", name).member("file", location.source->path.native());
        return json.member("line", position.line + 1).member("column", position.column + 1);
    }

    /// The text, cut so that every second piece is the name of a block, which a renaming may change.
    void pieces(const Section& section, Span span) {
        std::vector<Span> names;
        for (const Reference& reference : section.references)
            if (Span name = reference.qualifier.span;
                reference.qualifier && !reference.isLink && span.begin <= name.begin && name.end <= span.end)
                names.push_back(name);
        std::ranges::sort(names);
        json.key("pieces").beginArray();
        for (Span name : names) {
            json.value(section.textOf({span.begin, name.begin})).value(section.textOf(name));
            span.begin = name.end;
        }
        // The last statement of a file may lack its semicolon.
        std::string_view rest = section.textOf(span);
        json.value(rest.substr(0, rest.size() - rest.ends_with(';'))).endArray();
    }

    void parameters(std::string_view key, const Instance& instance, const Section* section) {
        json.key(key).beginArray();
        for (const ParameterSyntax& syntax :
             section ? std::span(section->parameters) : std::span<const ParameterSyntax>()) {
            const Parameter* evaluated = instance.parameters->find(syntax.name.key);
            bool wasRead = syntax.data && evaluated && evaluated->syntax == &syntax && evaluated->value.series;
            beginPart(*section, syntax.span, syntax.name.text);
            if (wasRead) {
                json.key("series");
                call.writeArray(evaluated->value.entries(), evaluated->value.series);
            } else if (syntax.data) {
                json.member("data", syntax.data.text);
            } else if (const Expr& value = (*section)[syntax.value]; value.kind == ExprKind::Vector) {
                json.key("entries").beginArray();
                for (ExprId entry = value.first; entry != noExpr; entry = (*section)[entry].next)
                    expression(*section, entry);
                json.endArray();
            } else {
                json.key("expression");
                expression(*section, syntax.value, valueOf(*section, syntax));
            }
            json.endObject();
        }
        json.endArray();
    }

    /// All that follows the `=`, with any brackets around it.
    static Span valueOf(const Section& section, const ParameterSyntax& syntax) {
        return {after(section, syntax.name.span.end, "="), syntax.span.end};
    }

    static uint32_t after(const Section& section, uint32_t offset, std::string_view punctuation) {
        Scanner scanner(section.text, offset);
        Token token = scanner.next();
        while (token.text != punctuation && token.kind != TokenKind::End)
            token = scanner.next();
        return token.span.end;
    }

    void expression(const Section& section, ExprId id, std::optional<Span> whole = {}) {
        if (section[id].kind == ExprKind::Number) {
            json.value(section[id].number,
                       section.textOf(section[id].span).find_first_of(".eE") != std::string_view::npos);
            return;
        }
        beginPart(section, whole.value_or(section[id].span), "");
        pieces(section, whole.value_or(section[id].span));
        json.endObject();
    }

    void variables(const Section* section) {
        json.key("variables").beginArray();
        for (const VariableSyntax& syntax :
             section ? std::span(section->variables) : std::span<const VariableSyntax>()) {
            Span rest{syntax.visibility.end, syntax.span.end};
            beginPart(*section, rest, syntax.name.text).member("external", syntax.external);
            pieces(*section, rest);
            json.endObject();
        }
        json.endArray();
    }

    void statements(std::string_view key, const Section* section) {
        json.key(key).beginArray();
        for (const StatementSyntax& syntax :
             section ? std::span(section->statements) : std::span<const StatementSyntax>()) {
            bool hasColon = syntax.label || syntax.isObjective();
            Span body{hasColon ? after(*section, syntax.span.begin, ":") : syntax.span.begin, syntax.span.end};
            beginPart(*section, body, syntax.label.text).member("type", section->textOf(syntax.keyword));
            pieces(*section, body);
            json.endObject();
        }
        json.endArray();
    }

    /// The innermost comes first, so that later changes win.
    void imports(const Instance& instance) {
        json.member("writtenName", instance.block->head->name.text).key("imports").beginArray();
        for (size_t i = instance.imports.size(); i-- > 0;) {
            const Section& import = *instance.imports[i];
            json.beginObject().member("name", import.name.text);
            parameters("parameters", instance, &import);
            json.key("visibility").beginArray();
            for (const VisibilityChange& change : import.visibilityChanges)
                json.beginArray().value(change.name.text).value(change.external ? "external" : "internal").endArray();
            json.endArray().key("renamings").beginArray();
            for (const Renaming& renaming : import.renamings)
                json.beginArray().value(renaming.from.text).value(renaming.to.text).endArray();
            json.endArray().endObject();
        }
        json.endArray();
    }

    Call& call;
    JsonWriter& json;
    ModelPtr model;
};

} // namespace

void readParts(Call& call) {
    Parts parts = gboml::readParts(call.path("path"), call.text("block"), call.arguments.value("node", true));
    call.json.key("root");
    PartWriter(call, parts.model).writeElement(parts.model->root());
    call.json.key("inputs").beginArray();
    for (const Path& path : parts.inputs.all())
        call.json.value(path.text());
    writeDiagnostics(call.json.endArray(), parts.warnings);
}

void readSeries(Call& call) {
    DataFile data = readDataFile(call.text("path"));
    call.json.key("series");
    call.writeArray(std::span(data.series->values), data.series);
    writeDiagnostics(call.json, data.diagnostics);
}

} // namespace gboml::python
