#include "compiler/ide/fixes.h"

#include "compiler/sema/bind/lookup.h"
#include "compiler/source/messages.h"

#include <algorithm>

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
        for (const Fix& fix : diagnostic.fixes)
            if (isNear(diagnostic.location) || std::ranges::any_of(fix.edits, isNear, &TextEdit::location))
                fixes.push_back({&diagnostic, fix});
        if (auto fix = isNear(diagnostic.location) ? makeExternal(snapshot, file, diagnostic) : std::nullopt)
            fixes.push_back({&diagnostic, *fix});
    }
    std::ranges::stable_partition(
        fixes, [&](const QuickFix& entry) { return entry.diagnostic->location.span.touches(range.begin); });
    return fixes;
}

} // namespace gboml
