#include "compiler/ide/fixes.h"

#include "compiler/ide/insertion.h"
#include "compiler/sema/bind/lookup.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

/// The fix for a hyperedge that reads an internal variable: at its declaration, or for an imported node in the import,
/// since the library may serve others.
std::optional<Fix> makeExternal(Snapshot& snapshot, const ParsedFile& file, const Diagnostic& diagnostic) {
    if (diagnostic.code != Code::OutOfReach || diagnostic.location.source != file.source)
        return std::nullopt;
    const Section& section = file.sectionAt(diagnostic.location.span.begin);
    uint32_t end = diagnostic.location.span.end - file.offsetOf(section);
    auto reference = std::ranges::find(section.references, end, [](const Reference& r) { return r.name.span.end; });
    if (reference == section.references.end() || !reference->qualifier)
        return std::nullopt;
    for (const View& view : snapshot.viewsOf(section)) {
        Target target = lookUp(*view.instance, Usage::Statement, reference->qualifier.key, reference->name.key);
        if (!target.variable || target.variable->external || target.owner == view.instance)
            continue;
        std::string name(target.variable->name.text), title = "Make " + quote(name) + " external";
        auto replacing = [&](Place place, const std::string& text) {
            return Fix{title, {{view.model->locate(place), text}}};
        };
        const Section& head = *target.owner->head;
        if (!head.isImport)
            return replacing({target.variable->declaration.section, target.variable->syntax->visibility}, "external");
        for (const VisibilityChange& change : head.visibilityChanges)
            if (change.name.key == reference->name.key)
                return replacing({&head, change.keyword}, "external");
        Token next = tokenize(std::string_view(head.text).substr(head.importFile.span.end))[0];
        Span after{head.importFile.span.end,
                   head.importFile.span.end + (next.kind == TokenKind::End ? 0 : next.span.end)};
        if (next.text == "with")
            return replacing({&head, {after.end, after.end}}, " " + name + " external;");
        return replacing({&head, {after.begin, after.begin}},
                         " with " + name + " external" + (next.text == ";" ? "" : ";"));
    }
    return std::nullopt;
}

/// Whether an expression would still be affine if the reference in it were a variable.
bool admitsVariable(const Instance& instance, const Section& section, ExprId id, const Expr& reference) {
    const Expr& expr = section[id];
    if (&expr == &reference)
        return true;
    if (expr.kind != ExprKind::Add && expr.kind != ExprKind::Negate && expr.kind != ExprKind::Sum &&
        expr.kind != ExprKind::Multiply)
        return false;
    auto isVariable = [&](const Reference& other) {
        return expr.span.touches(other.name.span.begin) &&
               lookUp(instance, Usage::Statement, other.qualifier.key, other.name.key).variable;
    };
    for (ExprId part = expr.first; part != noExpr; part = section[part].next) {
        auto isOtherFactor = [&](const Reference& other) {
            return isVariable(other) && !section[part].span.touches(other.name.span.begin);
        };
        if (admitsVariable(instance, section, part, reference))
            return expr.kind != ExprKind::Multiply ||
                   (!section[part].inverted && std::ranges::none_of(section.references, isOtherFactor));
    }
    return false;
}

/// What a library that was written to stand alone says of a global, or else a placeholder.
std::optional<std::string> valueForGlobal(const Model& model, const Name& name, bool indexed) {
    for (const auto& [id, file] : model.files)
        if (const Section* globals = file->globals)
            for (const ParameterSyntax& given : globals->parameters)
                if (given.name.key == name.key && !given.data &&
                    std::ranges::none_of(globals->references, [&](const Reference& read) {
                        return given.span.touches(read.name.span.begin);
                    }))
                    return std::string(globals->textOf((*globals)[given.value].span));
    return indexed ? std::nullopt : std::optional("1");
}

std::vector<Fix> declareUnknown(Snapshot& snapshot, const ParsedFile& file, const Diagnostic& diagnostic) {
    if ((diagnostic.code != Code::UnknownName && diagnostic.code != Code::UnknownGlobal) ||
        diagnostic.location.source != file.source)
        return {};
    const Section& section = file.sectionAt(diagnostic.location.span.begin);
    auto use = std::ranges::find_if(section.exprs, [&](const Expr& expr) {
        return expr.kind == ExprKind::Reference &&
               file.locate(section, section.referenceOf(expr).name.span).span == diagnostic.location.span;
    });
    if (use == section.exprs.end() || section.referenceOf(*use).isLink || section.isImport)
        return {};
    const auto& [qualifier, name, isLink] = section.referenceOf(*use);
    bool indexed = use->first != noExpr;
    for (const View& view : snapshot.viewsOf(section)) {
        Target target = lookUp(*view.instance, section.statements.empty() ? Usage::Definition : Usage::Statement,
                               qualifier.key, name.key);
        if (target.found() || !target.owner || (!target.owner->block && !target.owner->isRoot()))
            continue;
        const Instance& owner = *target.owner;
        const ParsedFile& home = owner.isRoot() ? *(view.model->context ? view.model->context : view.model)->main
                                                : view.model->fileOf(*owner.block->head);
        std::optional<uint32_t> user =
            home.source == file.source ? std::optional(diagnostic.location.span.begin) : std::nullopt;
        std::string title = "Declare " + quote(name.text) + " as ", data = fmt::format("{}.csv", name.text);
        bool isSibling = &owner != view.instance && owner.parent == view.instance->parent;
        std::optional<std::string> value = owner.isRoot() ? valueForGlobal(*view.model, name, indexed)
                                           : indexed      ? std::nullopt
                                                          : std::optional<std::string>("1");
        if (!value && snapshot.models.project.files.resolve(home.source->file, data).exists)
            value = "import \"" + data + '"';
        std::vector<Fix> fixes;
        if (value && !isSibling)
            fixes.push_back({title + (owner.isRoot() ? "a global" : "a parameter"),
                             {addParameter(home, owner.block, fmt::format("{} = {};", name.text, *value), user)}});
        bool affine = std::ranges::any_of(section.statements, [&](const StatementSyntax& statement) {
            return admitsVariable(*view.instance, section, statement.left, *use) ||
                   (!statement.isObjective() && admitsVariable(*view.instance, section, statement.right, *use));
        });
        if (affine && (isSibling || &owner == view.instance) && owner.block && owner.block->variables)
            fixes.push_back({title + (isSibling ? "an external variable of " + quote(owner.name.text) : "a variable"),
                             {appendTo(home, *owner.block->variables,
                                       fmt::format("{}: {}{};", isSibling ? "external" : "internal", name.text,
                                                   indexed ? "[T]" : ""))}});
        return fixes;
    }
    return {};
}

std::optional<Fix> silence(const ParsedFile& file, const Diagnostic& diagnostic) {
    const CodeInfo& info = infoOf(diagnostic.code);
    // These are not about a statement, or do not come from the analysis.
    constexpr Code others[] = {Code::MissingHorizon, Code::UnknownCode, Code::Conflict, Code::UnboundedRay};
    if (info.severity == Severity::Error || std::ranges::count(others, info.code) > 0 ||
        diagnostic.location.source != file.source)
        return std::nullopt;
    std::optional<Span> statement = statementAround(file, diagnostic.location.span.begin);
    if (!statement)
        return std::nullopt;
    const SourceText& source = *file.source;
    std::string_view indentation = indentationAt(source, statement->begin);
    std::string comment = fmt::format("// gboml: ignore {}{}{}", info.name, lineEndIn(source), indentation);
    if (!startsItsLine(source, statement->begin))
        comment.insert(0, fmt::format("{}{}", lineEndIn(source), indentation));
    return Fix{"Silence " + quote(info.name) + " on this statement",
               {{{file.source, {statement->begin, statement->begin}}, comment}}};
}

} // namespace

std::vector<QuickFix> fixesNear(Snapshot& snapshot, const ParsedFile& file, std::span<const Diagnostic> diagnostics,
                                Span range) {
    const SourceText& source = *file.source;
    // Terminal editors ask for the cursor alone, so everything on its lines is offered.
    Span lines{source.lineSpan(source.lineOf(range.begin)).begin, source.lineSpan(source.lineOf(range.end)).end};
    auto isNear = [&](const Location& at) {
        return at.source->path == source.path && at.span.begin <= lines.end && at.span.end >= lines.begin;
    };
    std::vector<QuickFix> fixes;
    for (const Diagnostic& diagnostic : diagnostics) {
        bool here = isNear(diagnostic.location) || std::ranges::any_of(diagnostic.notes, [&](const Note& note) {
                        return note.repeats && isNear(note.location);
                    });
        for (const Fix& fix : diagnostic.fixes)
            if (here || std::ranges::any_of(fix.edits, isNear, &TextEdit::location))
                fixes.push_back({&diagnostic, fix});
        if (!here)
            continue;
        if (auto fix = makeExternal(snapshot, file, diagnostic))
            fixes.push_back({&diagnostic, *fix});
        for (Fix& fix : declareUnknown(snapshot, file, diagnostic))
            fixes.push_back({&diagnostic, std::move(fix), false});
    }
    std::ranges::stable_partition(
        fixes, [&](const QuickFix& entry) { return entry.diagnostic->location.span.touches(range.begin); });
    for (const Diagnostic& diagnostic : diagnostics)
        if (auto fix = isNear(diagnostic.location) ? silence(file, diagnostic) : std::nullopt)
            fixes.push_back({&diagnostic, *fix, false});
    return fixes;
}

} // namespace gboml
