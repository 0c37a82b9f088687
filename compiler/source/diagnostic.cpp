#include "compiler/source/diagnostic.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <tuple>
#include <unordered_map>

namespace gboml {

namespace {

constexpr CodeInfo table[] = {
#define CODE(code, name, kind, severity, meaning, example)                                                             \
    {Code::code, name, DiagnosticKind::kind, Severity::severity, meaning, example},
#include "compiler/source/codes.def"
#undef CODE
};

auto identity(const Diagnostic& diagnostic) {
    return std::tie(diagnostic.location.source->path, diagnostic.location.span, diagnostic.code, diagnostic.message);
}

auto placeOf(const Location& location) {
    return std::tie(location.source->path, location.span);
}

void sortEdits(std::vector<TextEdit>& edits) {
    std::ranges::stable_sort(edits, {}, [](const TextEdit& edit) { return placeOf(edit.location); });
    auto same = [](const TextEdit& a, const TextEdit& b) { return placeOf(a.location) == placeOf(b.location); };
    edits.erase(std::ranges::unique(edits, same).begin(), edits.end());
}

/// Takes over the places and fixes of another diagnostic of the same cause.
void absorb(Diagnostic& kept, const Diagnostic& other) {
    kept.severity = std::min(kept.severity, other.severity);
    kept.notes.push_back({other.location, "also here", true});
    std::ranges::copy_if(other.notes, std::back_inserter(kept.notes), &Note::repeats);
    for (const Fix& fix : other.fixes) {
        auto same = std::ranges::find(kept.fixes, fix.titleForAll, &Fix::titleForAll);
        if (fix.titleForAll.empty() || same == kept.fixes.end())
            continue;
        same->title = fix.titleForAll;
        same->keepsMatrix = same->keepsMatrix && fix.keepsMatrix;
        same->edits.insert(same->edits.end(), fix.edits.begin(), fix.edits.end());
    }
}

void removeDoubles(Diagnostic& diagnostic) {
    std::vector<Note>& notes = diagnostic.notes;
    auto repeats = std::ranges::stable_partition(notes, [](const Note& note) { return !note.repeats; });
    auto place = [](const Note& note) { return placeOf(note.location); };
    std::ranges::sort(repeats, {}, place);
    notes.erase(std::ranges::unique(repeats, {}, place).begin(), notes.end());
    std::erase_if(notes, [&](const Note& note) { return note.repeats && place(note) == placeOf(diagnostic.location); });
    for (Fix& fix : diagnostic.fixes)
        sortEdits(fix.edits);
}

void groupByCause(std::vector<Diagnostic>& diagnostics, const SourceText* preferred) {
    std::unordered_map<Key, Diagnostic*> kept;
    for (bool anywhere : {false, true})
        for (Diagnostic& diagnostic : diagnostics)
            if (diagnostic.cause != 0 && (anywhere || diagnostic.location.source.get() == preferred))
                kept.try_emplace(diagnostic.cause, &diagnostic);
    if (kept.empty())
        return;
    for (Diagnostic& diagnostic : diagnostics)
        if (diagnostic.cause != 0 && kept[diagnostic.cause] != &diagnostic) {
            absorb(*kept[diagnostic.cause], diagnostic);
            diagnostic.severity = Severity::Off;
        }
    for (const auto& [cause, diagnostic] : kept)
        removeDoubles(*diagnostic);
    std::erase_if(diagnostics, [](const Diagnostic& diagnostic) { return diagnostic.severity == Severity::Off; });
}

} // namespace

std::string applyEdits(const SourceText& source, std::vector<TextEdit> edits) {
    sortEdits(edits);
    std::string text;
    uint32_t copied = 0;
    for (const auto& [location, replacement] : edits)
        if (location.source->path == source.path && location.span.begin >= copied) {
            text.append(source.text, copied, location.span.begin - copied).append(replacement);
            copied = location.span.end;
        }
    return text.append(source.text, copied);
}

std::vector<TextEdit> safeEditsOf(std::span<const Diagnostic> diagnostics) {
    std::vector<TextEdit> edits;
    // A last `;` goes behind whatever else is added to its statement.
    for (bool last : {false, true})
        for (const Diagnostic& diagnostic : diagnostics)
            for (const Fix& fix : diagnostic.fixes)
                if (fix.keepsMatrix && last == (diagnostic.code == Code::MissingLastSemicolon))
                    edits.insert(edits.end(), fix.edits.begin(), fix.edits.end());
    std::ranges::stable_sort(edits, {}, [](const TextEdit& edit) { return placeOf(edit.location); });
    std::vector<TextEdit> apart;
    for (TextEdit& edit : edits) {
        TextEdit* before = !apart.empty() && apart.back().location.source->path == edit.location.source->path
                               ? &apart.back()
                               : nullptr;
        if (before && before->location.span == edit.location.span) {
            if (edit.replacement == ";" && !before->replacement.ends_with(';'))
                before->replacement += ';';
        } else if (!before || before->location.span.end <= edit.location.span.begin) {
            apart.push_back(std::move(edit));
        }
    }
    return apart;
}

Code familyOf(Code code) {
    return code == Code::EdgeRows || code == Code::SeriesTooShort ? Code::RowsDropped : code;
}

std::span<const CodeInfo> allCodes() {
    return table;
}

const CodeInfo& infoOf(Code code) {
    return table[static_cast<size_t>(code)];
}

std::string_view severityName(Severity severity) {
    constexpr std::string_view names[] = {"error", "warning", "hint", "off"};
    return names[static_cast<size_t>(severity)];
}

std::string_view kindName(DiagnosticKind kind) {
    constexpr std::string_view names[] = {"syntax", "scope", "affinity", "index", "type",
                                          "import", "data",  "value",    "lint"};
    return names[static_cast<size_t>(kind)];
}

Diagnostic::Diagnostic(Code code, Location location, std::string message)
    : code(code), severity(infoOf(code).severity), location(std::move(location)), message(std::move(message)) {}

std::string Diagnostic::fullMessage() const {
    std::string text = message;
    if (!instance.empty())
        text += " (in " + instance +
                (otherInstances > 0 ? ", and in " + counted(otherInstances, "other instance") : "") + ")";
    if (auto repeats = std::ranges::count_if(notes, &Note::repeats); repeats > 0)
        text += " (also in " + counted(repeats, "other place") + ")";
    return text;
}

void sortAndMerge(std::vector<Diagnostic>& diagnostics, const SourceText* preferred) {
    std::vector<Diagnostic*> order;
    order.reserve(diagnostics.size());
    for (Diagnostic& diagnostic : diagnostics)
        order.push_back(&diagnostic);
    std::ranges::stable_sort(order, [](auto* a, auto* b) { return identity(*a) < identity(*b); });
    std::vector<Diagnostic> merged;
    merged.reserve(order.size());
    for (Diagnostic* diagnostic : order) {
        if (merged.empty() || identity(merged.back()) != identity(*diagnostic)) {
            merged.push_back(std::move(*diagnostic));
            continue;
        }
        Diagnostic& kept = merged.back();
        kept.severity = std::min(kept.severity, diagnostic->severity);
        if (diagnostic->instance != kept.instance)
            kept.otherInstances += 1 + diagnostic->otherInstances;
        if (kept.cause != 0 && kept.cause == diagnostic->cause &&
            std::ranges::any_of(diagnostic->notes, &Note::repeats))
            absorb(kept, *diagnostic);
    }
    groupByCause(merged, preferred);
    diagnostics = std::move(merged);
}

int64_t countErrors(const std::vector<Diagnostic>& diagnostics) {
    return std::ranges::count(diagnostics, Severity::Error, &Diagnostic::severity);
}

} // namespace gboml
