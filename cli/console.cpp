#include "cli/console.h"

#include "compiler/platform/system.h"
#include "compiler/platform/terminal.h"
#include "compiler/source/messages.h"
#include "compiler/source/paths.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

void printColoured(std::FILE* stream, std::string_view text, const char* colour) {
    bool coloured = isTerminal(stream) && environmentVariable("NO_COLOR").empty();
    if (coloured)
        std::fprintf(stream, "\x1B[%sm", colour);
    print(stream, text);
    if (coloured)
        std::fputs("\x1B[0m", stream);
}

std::string placeOf(const Location& location) {
    Position position = location.source->positionOf(location.span.begin);
    return fmt::format("{}:{}:{}: ", displayPath(location.source->path), position.line + 1, position.column + 1);
}

size_t characters(std::string_view text) {
    return widthOf(text, ColumnUnit::Characters);
}

void printExcerpt(std::FILE* stream, const Location& location, const char* colour) {
    constexpr uint32_t reach = 70;
    std::string_view text = location.source->text;
    if (text.empty())
        return;
    Span line = location.source->lineSpan(location.line() - 1);
    uint32_t begin = std::min(location.span.begin, line.end);
    Span shown{std::max(line.begin, begin - std::min(begin, reach)), std::min(line.end, begin + reach)};
    while ((text[shown.begin] & 0xC0) == 0x80 && shown.begin < begin)
        shown.begin++;
    while (shown.end < line.end && (text[shown.end] & 0xC0) == 0x80)
        shown.end++;
    std::string excerpt(shown.in(text));
    std::ranges::replace(excerpt, '\t', ' ');
    std::string_view lead = shown.begin > line.begin ? "..." : "";
    print(stream,
          fmt::format("{:>5} | {}{}{}\n      | ", location.line(), lead, excerpt, shown.end < line.end ? "..." : ""));
    print(stream, std::string(lead.size() + characters(Span{shown.begin, begin}.in(text)), ' '));
    size_t length = characters(Span{begin, std::clamp(location.span.end, begin, shown.end)}.in(text));
    printColoured(stream, "^" + std::string(std::max<size_t>(length, 1) - 1, '~'), colour);
    print(stream, "\n");
}

} // namespace

void print(std::FILE* stream, std::string_view text) {
    std::string safe(text);
    std::ranges::replace_if(
        safe, [](char c) { return (c >= 0 && c < ' ' && c != '\n' && c != '\t') || c == 0x7F; }, ' ');
    std::fwrite(safe.data(), 1, safe.size(), stream);
}

void printError(std::string_view message) {
    printColoured(stderr, "gbomlc: error: ", "1;31");
    print(stderr, fmt::format("{}\n", message));
}

void printDiagnostics(std::FILE* stream, std::span<const Diagnostic> diagnostics, Severity mildest) {
    for (const Diagnostic& diagnostic : diagnostics) {
        if (diagnostic.severity > mildest)
            continue;
        const char* colour = diagnostic.severity == Severity::Error     ? "1;31"
                             : diagnostic.severity == Severity::Warning ? "1;35"
                                                                        : "1;36";
        printColoured(stream, placeOf(diagnostic.location), "1");
        printColoured(stream, fmt::format("{}: ", severityName(diagnostic.severity)), colour);
        print(stream, fmt::format("{} [{}]\n", diagnostic.fullMessage(), infoOf(diagnostic.code).name));
        printExcerpt(stream, diagnostic.location, colour);
        // The message already names the imports that lead to an instance.
        for (const Note& note : diagnostic.notes)
            if (!note.message.starts_with("imported here"))
                print(stream, placeOf(note.location) + "note: " + note.message + "\n");
    }
}

void printJson(std::span<const Diagnostic> diagnostics, const std::function<void(JsonWriter&)>& members) {
    JsonWriter json(true, [](std::string_view text) { std::fwrite(text.data(), 1, text.size(), stdout); });
    json.beginObject();
    if (members)
        members(json);
    writeDiagnostics(json, diagnostics);
    json.endObject().finish();
    std::fputc('\n', stdout);
}

void printTable(const std::vector<std::vector<std::string>>& rows) {
    std::vector<size_t> widths;
    for (const auto& row : rows)
        for (size_t i = 0; i < row.size(); i++) {
            widths.resize(std::max(widths.size(), row.size()));
            widths[i] = std::max(widths[i], characters(row[i]));
        }
    for (const auto& row : rows) {
        std::string line;
        for (size_t i = 0; i < row.size(); i++) {
            std::string padding(widths[i] - characters(row[i]), ' ');
            line += i == 0 ? row[i] + padding : "  " + padding + row[i];
        }
        print(stdout, line.substr(0, line.find_last_not_of(' ') + 1) + "\n");
    }
}

ProgressLine::ProgressLine(bool withLog) : inPlace(!withLog && isTerminal(stderr)) {
    observer.progress = [this](const SolveProgress& progress) { show(progress); };
    if (withLog)
        observer.log = [](std::string_view line) { print(stderr, fmt::format("{}\n", line)); };
}

ProgressLine::~ProgressLine() {
    if (inPlace)
        std::fputs("\r\x1B[K", stderr);
}

void ProgressLine::show(const SolveProgress& progress) {
    constexpr double logInterval = 5, terminalInterval = 0.1;
    if (progress.phase == phase && progress.seconds - shownAt < (inPlace ? terminalInterval : logInterval))
        return;
    phase = progress.phase;
    shownAt = progress.seconds;
    if (inPlace)
        std::fputs("\r\x1B[K", stderr);
    print(stderr, describeProgress(progress) + (inPlace ? "" : "\n"));
}

} // namespace gboml
