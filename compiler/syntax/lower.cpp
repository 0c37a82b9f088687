#include "compiler/syntax/lower.h"

#include "compiler/source/limits.h"
#include "compiler/source/messages.h"
#include "compiler/source/series.h"
#include "compiler/syntax/parse_table.h"

#include <algorithm>
#include <tree_sitter/api.h>

namespace gboml {

namespace {

/// A tree-sitter node, copied out in one pass: the runtime's child and field look-ups are neither cheap nor flat.
struct Syntax {
    std::string_view type;
    std::string_view field;
    Span span;
    bool named = false;
    int32_t first = -1;
    int32_t next = -1;
};

std::vector<Syntax> flatten(const TSTree* tree, int32_t shift) {
    std::vector<Syntax> nodes;
    std::vector<std::pair<int32_t, int32_t>> open; // A parent and its last child so far.
    TSTreeCursor cursor = ts_tree_cursor_new(ts_tree_root_node(tree));
    for (bool more = true; more;) {
        TSNode node = ts_tree_cursor_current_node(&cursor);
        auto id = static_cast<int32_t>(nodes.size());
        if (!ts_node_is_extra(node)) {
            const char* field = ts_tree_cursor_current_field_name(&cursor);
            nodes.push_back({ts_node_type(node), field ? field : "",
                             Span{ts_node_start_byte(node), ts_node_end_byte(node)}.shifted(-shift),
                             ts_node_is_named(node)});
            if (!open.empty()) {
                auto& [parent, last] = open.back();
                (last < 0 ? nodes[parent].first : nodes[last].next) = id;
                last = id;
            }
        }
        if (ts_tree_cursor_goto_first_child(&cursor)) {
            open.emplace_back(id, -1);
            continue;
        }
        while (more && !ts_tree_cursor_goto_next_sibling(&cursor)) {
            more = ts_tree_cursor_goto_parent(&cursor);
            if (more)
                open.pop_back();
        }
    }
    ts_tree_cursor_delete(&cursor);
    return nodes;
}

Relation relationOf(std::string_view text) {
    constexpr std::string_view spellings[] = {"==", "!=", "<", "<=", ">", ">="};
    return static_cast<Relation>(std::ranges::find(spellings, text) - spellings);
}

class Lowering {
public:
    Lowering(std::vector<Syntax> nodes, Section& section) : nodes(std::move(nodes)), section(section) {}

    void visit(const Syntax& node) {
        if (node.type == "parameter" || node.type == "definition") {
            if (node.span.begin < section.text.size())
                parameter(node);
        } else if (node.type == "variable") {
            variable(node);
        } else if (node.type == "constraint" || node.type == "objective") {
            statement(node);
        } else if (node.type == "source") {
            for (const Syntax* part = child(node); part; part = sibling(*part))
                if (part->field == "block")
                    section.importPath.push_back(name(part));
            section.importFile = path(*field(node, "file"));
        } else if (node.type == "visibility_change") {
            const Syntax* keyword = field(node, "visibility");
            section.visibilityChanges.push_back(
                {name(field(node, "name")), keyword->span, keyword->type == "external"});
        } else if (node.type == "renaming") {
            section.renamings.push_back({name(field(node, "old")), name(field(node, "new"))});
        } else {
            for (const Syntax* part = child(node); part; part = sibling(*part))
                visit(*part);
        }
    }

    void run() { visit(nodes[0]); }

private:
    const Syntax* child(const Syntax& node) const { return node.first < 0 ? nullptr : &nodes[node.first]; }
    const Syntax* sibling(const Syntax& node) const { return node.next < 0 ? nullptr : &nodes[node.next]; }

    const Syntax* find(const Syntax& node, std::string_view Syntax::*member, std::string_view wanted) const {
        const Syntax* part = child(node);
        while (part && part->*member != wanted)
            part = sibling(*part);
        return part;
    }
    const Syntax* field(const Syntax& node, std::string_view wanted) const {
        return find(node, &Syntax::field, wanted);
    }

    Name name(const Syntax* node) const { return node ? makeName(section.textOf(node->span), node->span) : Name{}; }

    PathLiteral path(const Syntax& node) const {
        return {section.textOf({node.span.begin + 1, node.span.end - 1}), node.span};
    }

    /// A `;` that recovery inserted is no part of the statement.
    Span statementSpan(const Syntax& node) const {
        bool written = node.span.end <= section.text.size() && section.text[node.span.end - 1] == ';';
        return {node.span.begin, node.span.end - (written ? 0 : 1)};
    }

    /// Later stages recurse over expressions, so a statement that is too deep is dropped like a broken one.
    bool withinLimit(const Name& declared) {
        if (!tooDeep)
            return true;
        section.problems.push_back({Code::NestedTooDeeply,
                                    {&section, *tooDeep},
                                    "this expression nests deeper than the limit of " + grouped(maxExpressionDepth)});
        section.broken = true;
        if (declared)
            section.salvaged.push_back(declared);
        tooDeep.reset();
        return false;
    }

    void parameter(const Syntax& node) {
        ParameterSyntax result{name(field(node, "name")), statementSpan(node)};
        const Syntax* value = field(node, "value");
        if (value->type == "data_import") {
            result.data = path(*field(*value, "file"));
            section.readsData = true;
        } else {
            result.value = expression(value);
        }
        if (withinLimit(result.name))
            section.parameters.push_back(result);
    }

    void variable(const Syntax& node) {
        const Syntax* visibility = field(node, "visibility");
        VariableSyntax result{name(field(node, "name")), statementSpan(node), visibility->span,
                              visibility->type == "external"};
        if (const Syntax* kind = field(node, "kind"); kind && kind->type != "continuous")
            result.kind = kind->type == "integer" ? VariableKind::Integer : VariableKind::Binary;
        result.size = expression(field(node, "size"));
        result.link = expression(field(node, "link"));
        if (result.link != noExpr)
            section.references[section[result.link].detail].isLink = true;
        if (withinLimit(result.name))
            section.variables.push_back(result);
    }

    void statement(const Syntax& node) {
        StatementSyntax result{name(field(node, "label")), statementSpan(node)};
        if (const Syntax* sense = field(node, "sense")) {
            result.keyword = sense->span;
            result.maximise = sense->type == "max";
            result.left = expression(field(node, "value"));
        } else {
            const Syntax* relation = field(node, "relation");
            result.keyword = relation->span;
            result.relation = relationOf(relation->type);
            result.left = expression(field(node, "left"));
            result.right = expression(field(node, "right"));
        }
        result.loop = loop(node);
        if (withinLimit({}))
            section.statements.push_back(result);
    }

    Loop loop(const Syntax& node) {
        Loop result;
        result.scope = node.span;
        if (const Syntax* clause = find(node, &Syntax::type, "for_clause")) {
            const Syntax& range = *field(*clause, "range");
            result.index = name(field(*clause, "index"));
            result.range = range.span;
            result.first = expression(field(range, "first"));
            result.step = expression(field(range, "step"));
            result.last = expression(field(range, "last"));
            if (const Syntax* comma = find(range, &Syntax::type, ","))
                section.problems.push_back({Code::CommaRange,
                                            {&section, comma->span},
                                            "a range is written `[first:last]`; this comma is read as `:`",
                                            {{"Change to `:`", comma->span, ":", true}}});
        }
        if (const Syntax* clause = find(node, &Syntax::type, "where_clause"))
            result.where = expression(field(*clause, "condition"));
        result.key = result.index.key;
        for (ExprId part : {result.first, result.step, result.last, result.where})
            result.key = mix(result.key, part == noExpr ? 0 : section[part].key);
        return result;
    }

    ExprId expression(const Syntax* node) {
        if (!node)
            return noExpr;
        std::string_view type = node->type;
        if (type == "binary_expression" || type == "logical_condition")
            return chain(node);
        if (type.starts_with("parenthesized")) {
            ExprId inner = expression(sibling(*child(*node)));
            deepen(inner, section[inner].depth + 1);
            return inner;
        }
        Expr expr;
        expr.span = node->span;
        std::vector<const Syntax*> operands;
        int depth = 0;
        if (type == "number") {
            expr.number = parseNumber(section.textOf(node->span));
            expr.key = hashNumber(expr.number);
        } else if (type == "reference") {
            Reference reference{name(field(*node, "qualifier")), name(field(*node, "name"))};
            expr.kind = ExprKind::Reference;
            expr.key = mix(reference.qualifier.key, reference.name.key);
            expr.detail = static_cast<int32_t>(section.references.size());
            section.references.push_back(reference);
            section.readsGlobals = section.readsGlobals || reference.qualifier.text == "global";
            if (const Syntax* index = field(*node, "index"))
                operands.push_back(index);
        } else if (type == "sum") {
            Loop range = loop(*node);
            for (ExprId part : {range.first, range.step, range.last, range.where})
                depth = std::max(depth, part == noExpr ? 0 : section[part].depth + 1);
            expr.kind = ExprKind::Sum;
            expr.key = range.key;
            expr.detail = static_cast<int32_t>(section.loops.size());
            section.loops.push_back(range);
            operands.push_back(field(*node, "body"));
        } else {
            expr.kind = type == "negation"        ? ExprKind::Negate
                        : type == "not_condition" ? ExprKind::Not
                        : type == "mod"           ? ExprKind::Mod
                        : type == "vector"        ? ExprKind::Vector
                                                  : ExprKind::Compare;
            if (expr.kind == ExprKind::Compare)
                expr.relation = relationOf(field(*node, "operator")->type);
            for (const Syntax* part = child(*node); part; part = sibling(*part))
                if (part->named)
                    operands.push_back(part);
        }
        ExprId id = add(expr), last = noExpr;
        deepen(id, depth);
        for (const Syntax* operand : operands)
            append(id, last, expression(operand), false);
        return id;
    }

    /// Walks the left spine in a loop, so that a row of 50,000 terms becomes one flat list.
    ExprId chain(const Syntax* node) {
        std::vector<const Syntax*> spine;
        for (std::string_view type = node->type; node->type == type; node = child(*node))
            spine.push_back(node);
        ExprId current = expression(node), last = noExpr;
        for (size_t i = spine.size(); i-- > 0;) {
            const Syntax& mark = *sibling(*child(*spine[i]));
            Expr expr;
            expr.kind = mark.type == "+" || mark.type == "-"   ? ExprKind::Add
                        : mark.type == "*" || mark.type == "/" ? ExprKind::Multiply
                        : mark.type == "**"                    ? ExprKind::Power
                        : mark.type == "and"                   ? ExprKind::And
                                                               : ExprKind::Or;
            expr.span = spine[i]->span;
            if (last == noExpr || section[current].kind != expr.kind) {
                ExprId left = current;
                current = add(expr);
                last = noExpr;
                append(current, last, left, false);
            } else if (expr.kind == ExprKind::Multiply || expr.kind == ExprKind::Power) {
                deepen(current, section[current].depth + 1); // These become nested pairs later.
            }
            append(current, last, expression(sibling(mark)), mark.type == "-" || mark.type == "/");
            section.exprs[current].span = expr.span;
        }
        return current;
    }

    ExprId add(Expr expr) {
        expr.key = mix(expr.key, static_cast<Key>(expr.kind), static_cast<Key>(expr.relation));
        section.exprs.push_back(expr);
        return static_cast<ExprId>(section.exprs.size() - 1);
    }

    void append(ExprId parent, ExprId& last, ExprId operand, bool inverted) {
        (last == noExpr ? section.exprs[parent].first : section.exprs[last].next) = operand;
        last = operand;
        section.exprs[operand].inverted = inverted;
        section.exprs[parent].key = mix(section[parent].key, section[operand].key, inverted);
        deepen(parent, section[operand].depth + 1);
    }

    void deepen(ExprId id, int depth) {
        Expr& expr = section.exprs[id];
        expr.depth = std::max(expr.depth, depth);
        if (expr.depth > maxExpressionDepth && !tooDeep)
            tooDeep = Span{expr.span.begin, expr.span.begin + 1};
    }

    std::vector<Syntax> nodes;
    Section& section;
    std::optional<Span> tooDeep;
};

} // namespace

Name makeName(std::string_view text, Span span) {
    return {text, hashBytes(text), span};
}

void lower(const TSTree* tree, int32_t shift, Section& section) {
    Lowering(flatten(tree, shift), section).run();
}

} // namespace gboml
