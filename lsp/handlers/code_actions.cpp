#include "compiler/sema/bind/lookup.h"
#include "compiler/source/messages.h"

#include "lsp/handlers/features.h"

#include <algorithm>

namespace gboml {

namespace {

/// The fix for a hyperedge that reads an internal variable: at its declaration, or for an imported node in the import,
/// since the library may serve others.
std::optional<Fix> makeExternal(Session& session, const ParsedFile& file, const Diagnostic& diagnostic) {
    if (diagnostic.code != Code::OutOfReach || diagnostic.location.source != file.source)
        return std::nullopt;
    const Section& section = file.sectionAt(diagnostic.location.span.begin);
    uint32_t end = diagnostic.location.span.end - file.offsetOf(section);
    auto reference = std::ranges::find(section.references, end, [](const Reference& r) { return r.name.span.end; });
    if (reference == section.references.end() || !reference->qualifier)
        return std::nullopt;
    for (const View& view : session.viewsOf(section)) {
        Target target = lookUp(*view.instance, Usage::Statement, reference->qualifier.key, reference->name.key);
        if (!target.variable || target.variable->external || target.owner == view.instance)
            continue;
        std::string name(target.variable->name.text), title = "Make " + quote(name) + " external";
        const Section& head = *target.owner->head;
        if (!head.isImport)
            return Fix{title,
                       view.model->locate({target.variable->declaration.section, target.variable->syntax->visibility}),
                       "external"};
        for (const VisibilityChange& change : head.visibilityChanges)
            if (change.name.key == reference->name.key)
                return Fix{title, view.model->locate({&head, change.keyword}), "external"};
        Token next = tokenize(std::string_view(head.text).substr(head.importFile.span.end))[0];
        Span after{head.importFile.span.end,
                   head.importFile.span.end + (next.kind == TokenKind::End ? 0 : next.span.end)};
        if (next.text == "with")
            return Fix{title, view.model->locate({&head, {after.end, after.end}}), " " + name + " external;"};
        return Fix{title, view.model->locate({&head, {after.begin, after.begin}}),
                   " with " + name + " external" + (next.text == ";" ? "" : ";")};
    }
    return std::nullopt;
}

bool isWanted(const Json& params, std::string_view kind) {
    return params["context"]["only"].isNull() || params["context"]["only"].lists(kind);
}

void writeFix(const Client& client, const Diagnostic& diagnostic, const Fix& fix, JsonWriter& result) {
    result.beginObject().member("title", fix.title).member("kind", "quickfix");
    if (client.feature("codeAction")["isPreferredSupport"].isTrue())
        result.member("isPreferred", true);
    writeDiagnostic(client, result.key("diagnostics").beginArray(), diagnostic);
    result.endArray().key("edit").beginObject().key("changes").beginObject();
    client.writeEdit(result.key(client.uris.of(fix.location.source->path)).beginArray(), fix.location, fix.replacement);
    result.endArray().endObject().endObject().endObject();
}

void writeCommand(const Json& params, bool literal, std::string_view title, std::string_view command,
                  JsonWriter& result) {
    if (literal)
        result.beginObject().member("title", title).member("kind", "source").key("command");
    result.beginObject().member("title", title).member("command", command).key("arguments").beginArray().beginObject();
    result.member("uri", params["textDocument"]["uri"].string()).endObject().endArray().endObject();
    if (literal)
        result.endObject();
}

} // namespace

void codeActions(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    if (!file)
        return;
    const SourceText& source = *file->source;
    // Terminal editors ask for the cursor alone, so everything on its lines is offered.
    Span asked = session.client.spanOf(source, params["range"]);
    Span lines{source.lineSpan(source.lineOf(asked.begin)).begin, source.lineSpan(source.lineOf(asked.end)).end};
    auto near = [&](const Location& at) {
        return at.source->path == source.path && at.span.begin <= lines.end && at.span.end >= lines.begin;
    };
    std::vector<std::pair<const Diagnostic*, Fix>> fixes;
    if (auto found = session.published.find(source.path);
        found != session.published.end() && isWanted(params, "quickfix"))
        for (const Diagnostic& diagnostic : found->second) {
            for (const Fix& fix : diagnostic.fixes)
                if (near(diagnostic.location) || near(fix.location))
                    fixes.emplace_back(&diagnostic, fix);
            if (auto fix = near(diagnostic.location) ? makeExternal(session, *file, diagnostic) : std::nullopt)
                fixes.emplace_back(&diagnostic, *fix);
        }
    std::ranges::stable_partition(fixes,
                                  [&](const auto& entry) { return entry.first->location.span.touches(asked.begin); });
    // A client that describes its code actions without literals takes only commands.
    Json support = session.client.feature("codeAction");
    bool literal = support["codeActionLiteralSupport"].isObject();
    if (support.isObject() && !literal)
        fixes.clear();
    result.beginArray();
    for (const auto& [diagnostic, fix] : fixes)
        writeFix(session.client, *diagnostic, fix, result);
    if (isWanted(params, "source")) {
        writeCommand(params, literal, "Solve the model", "gboml.solve", result);
        writeCommand(params, literal, "Explain the model: conflicts, unbounded variables, numerics", "gboml.explain",
                     result);
    }
    result.endArray();
}

} // namespace gboml
