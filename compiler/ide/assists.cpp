#include "compiler/ide/assists.h"

#include "compiler/ide/insertion.h"
#include "compiler/ide/occurrences.h"
#include "compiler/platform/disk.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/format.h>

namespace gboml {

namespace {

using MaybeAssist = std::optional<Assist>;

std::string unusedName(const std::string& wanted, const std::function<bool(const std::string&)>& isTaken) {
    std::string name = wanted;
    for (int number = 2; isTaken(name); number++)
        name = fmt::format("{}_{}", wanted, number);
    return name;
}

bool mentionsWord(const ParsedFile& file, const std::string& word) {
    return std::ranges::count(tokenize(file.source->text), word, &Token::text) > 0;
}

MaybeAssist extractNumber(const ParsedFile& file, Span selection) {
    const Section& section = file.sectionAt(selection.begin);
    const Block* block = file.blockOf(section);
    if ((!block && &section != file.globals) || section.isImport || section.kind == SectionKind::Expressions)
        return std::nullopt;
    auto number = std::ranges::find_if(section.exprs, [&](const Expr& expr) {
        Span span = file.locate(section, expr.span).span;
        return expr.kind == ExprKind::Number && span.touches(selection.begin) && span.touches(selection.end);
    });
    auto id = static_cast<ExprId>(number - section.exprs.begin());
    if (number == section.exprs.end() || std::ranges::count(section.parameters, id, &ParameterSyntax::value) > 0)
        return std::nullopt;
    bool isSide = std::ranges::any_of(section.statements,
                                      [&](const StatementSyntax& s) { return s.left == id || s.right == id; });
    std::string name =
        unusedName(isSide ? "limit" : "constant", [&](const std::string& word) { return mentionsWord(file, word); });
    Location place = file.locate(section, number->span);
    std::string_view written = section.textOf(number->span);
    // `2where` is two tokens, but `limitwhere` is not.
    bool touches = std::isalpha(static_cast<unsigned char>(file.source->text[place.span.end])) != 0;
    return Assist{fmt::format("Extract {} into the {} {}", quote(written), block ? "parameter" : "global", quote(name)),
                  AssistKind::Extract,
                  {addParameter(file, block, fmt::format("{} = {};", name, written), place.span.begin),
                   {place, name + (touches ? " " : "")}}};
}

class Inliner {
public:
    Inliner(Snapshot& snapshot, const Cursor& cursor) : snapshot(snapshot), cursor(cursor) {}

    MaybeAssist run() {
        if (!findDefinition())
            return std::nullopt;
        const Expr& value = (*home)[syntax->value];
        std::string text(home->textOf(value.span));
        bool isAtom =
            value.kind == ExprKind::Number || value.kind == ExprKind::Reference || value.kind == ExprKind::Mod;
        Assist assist{"Inline " + quote(syntax->name.text), AssistKind::Inline};
        Location declared = file->locate(*home, syntax->name.span);
        for (const Mention& mention : mentionsAt(snapshot.models, cursor)) {
            if (mention.location.source->path == declared.source->path && mention.location.span == declared.span)
                continue;
            std::optional<Location> use = replaceable(mention.location);
            if (!use)
                return std::nullopt;
            assist.edits.push_back({*use, isAtom ? text : "(" + text + ")"});
        }
        if (assist.edits.empty())
            return std::nullopt;
        assist.edits.push_back({{file->source, withItsLine(file->locate(*home, syntax->span).span)}, ""});
        return assist;
    }

private:
    /// Only a scalar that no `with` and no setting replaces has one expression to stand for it.
    bool findDefinition() {
        for (const auto& [view, occurrence] : meaningsAt(snapshot.models, cursor)) {
            const Parameter* parameter = occurrence.target.parameter;
            if (!parameter || parameter->value.kind != Value::Scalar ||
                parameter->definition.section != parameter->declaration.section || !occurrence.declaration.section ||
                (syntax && syntax != parameter->syntax))
                return false;
            syntax = parameter->syntax;
            home = parameter->declaration.section;
        }
        if (!syntax || syntax->value == noExpr)
            return false;
        file = snapshot.models.project.sources.parse(home->file);
        for (const Reference& reference : home->references)
            if ((*home)[syntax->value].span.touches(reference.name.span.begin) && reference.name.text != "T" &&
                reference.qualifier.key != globalKey())
                localNames.push_back(reference.name.key);
        // A sum's index could clash with one around the use.
        return std::ranges::none_of(home->loops,
                                    [&](const Loop& loop) { return syntax->span.touches(loop.range.begin); });
    }

    /// The whole reference, if the expression would mean the same there.
    std::optional<Location> replaceable(const Location& mention) const {
        ParsedPtr there = snapshot.models.project.sources.parse(mention.source->file);
        const Section& section = there->sectionAt(mention.span.begin);
        auto use = std::ranges::find_if(section.exprs, [&](const Expr& expr) {
            return expr.kind == ExprKind::Reference &&
                   there->locate(section, section.referenceOf(expr).name.span).span == mention.span;
        });
        if (use == section.exprs.end() || use->first != noExpr)
            return std::nullopt;
        const Block* block = there->blockOf(section);
        auto isCaptured = [&](Key name) {
            return std::ranges::any_of(section.loops, [&](const Loop& loop) { return loop.index.key == name; }) ||
                   (block && block->variables && std::ranges::any_of(block->variables->variables, [&](const auto& v) {
                        return v.name.key == name;
                    }));
        };
        if (!localNames.empty() &&
            (there != file || block != file->blockOf(*home) || std::ranges::any_of(localNames, isCaptured)))
            return std::nullopt;
        return there->locate(section, use->span);
    }

    Span withItsLine(Span span) const {
        const SourceText& source = *file->source;
        uint32_t next = source.lineOf(span.end) + 1;
        if (!startsItsLine(source, span.begin) || !endOfLineAfter(source, span.end) || next == source.lineCount())
            return span;
        return {source.lineSpan(source.lineOf(span.begin)).begin, source.lineSpan(next).begin};
    }

    Snapshot& snapshot;
    const Cursor& cursor;
    ParsedPtr file;
    const Section* home = nullptr;
    const ParameterSyntax* syntax = nullptr;
    std::vector<Key> localNames; ///< What the expression reads that depends on where it stands.
};

/// The library lies beside the model, so that the paths in the node still hold.
MaybeAssist moveToLibrary(const ParsedFile& file, Span selection) {
    const SourceText& source = *file.source;
    const Section& head = file.sectionAt(selection.begin);
    const Block* block = file.blockOf(head);
    if (!block || block->head != &head || !block->isNode() || head.isImport || !source.path.isAbsolute() ||
        selection.begin > file.offsetOf(head) + head.contentEnd)
        return std::nullopt;
    std::string name(head.name.text);
    auto pathFor = [&](const std::string& stem) { return source.path.parent() / (stem + ".gboml"); };
    Path path = pathFor(unusedName(
        lowered(name), [&](const std::string& stem) { return exists(pathFor(stem)) || pathFor(stem) == source.path; }));
    Span moved{block->extent.begin, endOfLineAfter(source, block->extent.end).value_or(block->extent.end)};
    std::string_view indentation = indentationAt(source, moved.begin);
    std::string text;
    for (uint32_t line = source.lineOf(moved.begin); line <= source.lineOf(moved.end); line++) {
        Span span = source.lineSpan(line);
        std::string_view content =
            Span{std::max(span.begin, moved.begin), std::min(span.end, moved.end)}.in(source.text);
        text.append(content.substr(content.starts_with(indentation) ? indentation.size() : 0))
            .append(lineEndIn(source));
    }
    return Assist{fmt::format("Move {} into the library {}", quote(name), quote(path.name())),
                  AssistKind::Move,
                  {{{file.source, moved}, fmt::format("#NODE {0} = import {0} from \"{1}\";", name, path.name())}},
                  path,
                  text};
}

bool isConnected(VariableRef reference) {
    return std::ranges::any_of(reference.node->parent->children, [&](const Instance* sibling) {
        return !sibling->isNode() && std::ranges::any_of(sibling->constraints->reads, [&](const Read& read) {
            return read.ownerPath == reference.node->pathKey && read.name == reference.variable->name.key;
        });
    });
}

/// The external variables of a parent's nodes that are selected, by their declaration or by the import of their node.
/// Those that no hyperedge uses yet come alone, if they are enough; a single one brings its namesakes.
std::vector<VariableRef> selectedVariables(const ParsedFile& file, const Instance& parent, Span selection) {
    auto isSelected = [&](Place place) {
        if (place.section->file != file.source->file)
            return false;
        Span span = file.locate(*place.section, place.span).span;
        return span.begin <= selection.end && span.end >= selection.begin;
    };
    std::vector<VariableRef> selected, loose;
    for (const Instance* node : parent.children)
        for (const Variable& variable : node->variables->entries) {
            if (variable.external &&
                isSelected(node->head->isImport ? Place{node->head, node->name.span}
                                                : Place{variable.declaration.section, variable.syntax->span}))
                selected.push_back({node, &variable});
            if (variable.external)
                loose.push_back({node, &variable});
        }
    if (selected.empty())
        return {};
    std::erase_if(loose, [&](VariableRef other) {
        bool wanted = selected.size() == 1
                          ? other.variable->name.key == selected[0].variable->name.key && !isConnected(selected[0])
                          : std::ranges::any_of(selected, [&](VariableRef one) {
                                return one.node == other.node && one.variable == other.variable;
                            });
        return !wanted || isConnected(other);
    });
    return loose.size() > 1 && loose.front().node != loose.back().node ? loose : selected;
}

/// Only a first guess, from the words of the name.
bool seemsConsumed(const Variable& variable) {
    std::string name = "_" + lowered(variable.name.text) + "_";
    return std::ranges::any_of(std::array{"_in_", "_input", "_charge", "_demand", "_load", "_consum", "_export"},
                               [&](const char* word) { return name.find(word) != std::string::npos; });
}

MaybeAssist connect(const ParsedFile& file, const Instance& parent, Span selection) {
    std::vector<VariableRef> variables = selectedVariables(file, parent, selection);
    const Block* last = parent.children.empty() ? nullptr : file.blockOf(*parent.children.back()->head);
    if (variables.size() < 2 || variables.front().node == variables.back().node || !last)
        return std::nullopt;
    std::vector<std::string> left, right;
    for (auto [node, variable] : variables)
        (seemsConsumed(*variable) ? right : left)
            .push_back(fmt::format("{}.{}{}", node->name.text, variable->name.text, variable->isVector() ? "[t]" : ""));
    for (auto [empty, full] : {std::pair{&left, &right}, {&right, &left}})
        if (empty->empty()) {
            empty->push_back(full->back());
            full->pop_back();
        }
    const SourceText& source = *file.source;
    std::string name = unusedName("BALANCE", [&](const std::string& word) { return mentionsWord(file, word); });
    std::string text = fmt::format("{0}{0}{1}#HYPEREDGE {3}{0}{1}{2}#CONSTRAINTS{0}{1}{2}{2}{4} == {5};",
                                   lineEndIn(source), indentationAt(source, last->extent.begin), indentStepIn(file),
                                   name, fmt::join(left, " + "), fmt::join(right, " + "));
    uint32_t end = endOfLineAfter(source, last->extent.end).value_or(last->extent.end);
    return Assist{fmt::format("Connect {} in a new hyperedge", counted(std::ssize(variables), "variable")),
                  AssistKind::Rewrite,
                  {{{file.source, {end, end}}, text}}};
}

} // namespace

std::vector<Assist> assistsAt(Snapshot& snapshot, const ParsedPtr& file, Span selection) {
    std::vector<Assist> assists;
    // Broken text may hide a use, or the end of a block.
    if (std::ranges::any_of(file->diagnostics, [](const Diagnostic& fault) {
            return fault.severity == Severity::Error || fault.code == Code::MissingLastSemicolon;
        }))
        return assists;
    auto add = [&](MaybeAssist assist) {
        if (assist)
            assists.push_back(std::move(*assist));
        return assist.has_value();
    };
    add(extractNumber(*file, selection));
    add(Inliner(snapshot, {file, selection.begin}).run());
    add(moveToLibrary(*file, selection));
    for (uint32_t offset : {selection.begin, selection.end})
        if (std::vector<View> views = snapshot.viewsOf(file->sectionAt(offset)); !views.empty())
            for (const Instance* parent = views[0].instance->parent; parent; parent = parent->parent)
                if (add(connect(*file, *parent, selection)))
                    return assists;
    return assists;
}

} // namespace gboml
