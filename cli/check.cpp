#include "compiler/driver/check.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "compiler/source/messages.h"
#include "compiler/source/paths.h"

#include <algorithm>
#include <fmt/core.h>
#include <set>

namespace gboml {

namespace {

std::string percentEncoded(std::string_view text, bool (*needsEscape)(unsigned char)) {
    std::string encoded;
    for (char c : text)
        encoded += needsEscape(c) ? fmt::format("%{:02X}", static_cast<unsigned char>(c)) : std::string(1, c);
    return encoded;
}

/// Both formats want `/`, and a path from the top of the checkout, where CI runs.
std::string portablePath(const Location& location) {
    return Path(displayPath(location.source->path)).text();
}

void printAnnotations(std::span<const Diagnostic> diagnostics) {
    auto inMessage = [](unsigned char c) { return c == '%' || c == '\r' || c == '\n'; };
    auto inProperty = [](unsigned char c) { return c == '%' || c == '\r' || c == '\n' || c == ':' || c == ','; };
    for (const Diagnostic& diagnostic : diagnostics) {
        const auto& [source, span] = diagnostic.location;
        Position start = source->positionOf(span.begin), end = source->positionOf(span.end);
        // GitHub takes columns only within one line.
        std::string columns =
            start.line == end.line ? fmt::format(",col={},endColumn={}", start.column + 1, end.column + 1) : "";
        print(stdout,
              fmt::format("::{} file={},line={},endLine={}{},title={}::{}\n",
                          diagnostic.severity == Severity::Hint ? "notice" : severityName(diagnostic.severity),
                          percentEncoded(portablePath(diagnostic.location), inProperty), start.line + 1, end.line + 1,
                          columns, infoOf(diagnostic.code).name, percentEncoded(diagnostic.fullMessage(), inMessage)));
    }
}

std::string_view sarifLevel(Severity severity) {
    return severity == Severity::Hint ? "note" : severityName(severity);
}

void writeSarifLocation(JsonWriter& json, const Location& location) {
    Path path(portablePath(location));
    std::string uri = percentEncoded(path.text().substr(path.root().text().size()), [](unsigned char c) {
        return c > 'z' ||
               (std::isalnum(c) == 0 && std::string_view("-._/").find(static_cast<char>(c)) == std::string_view::npos);
    });
    if (const std::string root = path.root().text(); !root.empty())
        uri = (root.starts_with("//") ? "file:" : root.starts_with('/') ? "file://" : "file:///") + root + uri;
    Position start = location.source->positionOf(location.span.begin),
             end = location.source->positionOf(location.span.end);
    json.key("physicalLocation").beginObject().key("artifactLocation").beginObject().member("uri", uri).endObject();
    json.key("region").beginObject().member("startLine", start.line + 1).member("startColumn", start.column + 1);
    json.member("endLine", end.line + 1).member("endColumn", end.column + 1).endObject().endObject();
}

void printSarif(std::span<const Diagnostic> diagnostics) {
    JsonWriter json(true);
    auto text = [&](std::string_view key, std::string_view content) {
        json.key(key).beginObject().member("text", content).endObject();
    };
    std::set<Code> codes;
    for (const Diagnostic& diagnostic : diagnostics)
        codes.insert(diagnostic.code);
    json.beginObject().member("$schema", "https://json.schemastore.org/sarif-2.1.0.json").member("version", "2.1.0");
    json.key("runs").beginArray().beginObject().key("tool").beginObject().key("driver").beginObject();
    json.member("name", "gbomlc").member("version", GBOMLC_VERSION).key("rules").beginArray();
    for (Code code : codes) {
        json.beginObject().member("id", infoOf(code).name);
        text("shortDescription", infoOf(code).meaning);
        json.key("defaultConfiguration")
            .beginObject()
            .member("level", sarifLevel(infoOf(code).severity))
            .endObject()
            .endObject();
    }
    json.endArray().endObject().endObject().member("columnKind", "unicodeCodePoints").key("results").beginArray();
    for (const Diagnostic& diagnostic : diagnostics) {
        json.beginObject()
            .member("ruleId", infoOf(diagnostic.code).name)
            .member("level", sarifLevel(diagnostic.severity));
        text("message", diagnostic.fullMessage());
        writeSarifLocation(json.key("locations").beginArray().beginObject(), diagnostic.location);
        json.endObject().endArray().key("relatedLocations").beginArray();
        for (size_t i = 0; i < diagnostic.notes.size(); i++) {
            writeSarifLocation(json.beginObject().member("id", i), diagnostic.notes[i].location);
            text("message", diagnostic.notes[i].message);
            json.endObject();
        }
        json.endArray().endObject();
    }
    print(stdout, json.endArray().endObject().endArray().endObject().text + "\n");
}

void printText(const CheckReport& report) {
    printDiagnostics(stdout, report.diagnostics, Severity::Hint);
    for (const Path& path : report.fixed)
        print(stdout, "Fixed " + displayPath(path) + "\n");
    auto count = [&](Severity severity) {
        return std::ranges::count(report.diagnostics, severity, &Diagnostic::severity);
    };
    print(stdout, fmt::format("{}, {} and {} in {}\n", counted(count(Severity::Error), "error"),
                              counted(count(Severity::Warning), "warning"), counted(count(Severity::Hint), "hint"),
                              counted(report.models, "model")));
}

} // namespace

int runCheck(const Invocation& invocation) {
    CheckReport report = (invocation.fix ? fixModels : checkModels)(invocation.files, invocation.settings);
    if (invocation.json)
        printJson(report.diagnostics, [&](JsonWriter& json) {
            if (!invocation.fix)
                return;
            json.key("changed").beginArray();
            for (const Path& path : report.fixed)
                json.value(displayPath(path));
            json.endArray();
        });
    else if (invocation.format == "sarif")
        printSarif(report.diagnostics);
    else if (invocation.format == "github")
        printAnnotations(report.diagnostics);
    else
        printText(report);
    return countErrors(report.diagnostics) > 0 ? ModelErrors : Done;
}

} // namespace gboml
