#include "compiler/ide/diagnostics.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <utility>

namespace gboml {

namespace {

/// Repeats faults of other files at the import that leads to them, once for each import.
void addEchoes(std::span<const Diagnostic> diagnostics, DiagnosticsByFile& byPath) {
    std::map<std::pair<SourcePtr, Span>, std::vector<const Diagnostic*>> byImport;
    for (const Diagnostic& diagnostic : diagnostics) {
        bool inData = infoOf(diagnostic.code).kind == DiagnosticKind::Data && diagnostic.instance.empty();
        if (diagnostic.severity == Severity::Error || inData ||
            (diagnostic.code == Code::SeriesTooShort && diagnostic.severity == Severity::Warning))
            for (const Location& import : diagnostic.imports)
                byImport[{import.source, import.span}].push_back(&diagnostic);
    }
    for (const auto& [key, faults] : byImport) {
        const Diagnostic& worst = **std::ranges::min_element(faults, {}, &Diagnostic::severity);
        std::string more = faults.size() > 1 ? " (and " + grouped(faults.size() - 1) + " more)" : "";
        Location at{key.first, key.second};
        Diagnostic& echo =
            byPath[at.source->path].emplace_back(worst.code, at, worst.location.brief() + ": " + worst.message + more);
        echo.severity = worst.severity;
        for (const Diagnostic* fault : faults)
            echo.notes.push_back({fault->location, fault->message});
    }
}

/// A fault that was reported once, in another file, still marks its first place in each open one.
void addRepeats(const Files& files, const Diagnostic& diagnostic, DiagnosticsByFile& byPath) {
    const SourceText* last = diagnostic.location.source.get();
    for (size_t i = 0; i < diagnostic.notes.size(); i++) {
        const Note& note = diagnostic.notes[i];
        if (!note.repeats || note.location.source == diagnostic.location.source ||
            !files.hasBuffer(note.location.source->file) ||
            std::exchange(last, note.location.source.get()) == note.location.source.get())
            continue;
        Diagnostic& copy = byPath[note.location.source->path].emplace_back(diagnostic);
        std::swap(copy.location, copy.notes[i].location);
        copy.instance.clear();
    }
}

} // namespace

DiagnosticsByFile diagnosticsAround(Snapshot& snapshot, std::span<const OpenFile> open,
                                    std::span<const Diagnostic> extra) {
    Models& models = snapshot.models;
    DiagnosticsByFile byPath;
    Files& files = models.project.files;
    auto add = [&](const Diagnostic& diagnostic) { byPath[diagnostic.location.source->path].push_back(diagnostic); };
    std::map<FileId, ModelPtr> entries;
    for (const OpenFile& document : open) {
        FileId file = document.source->file;
        byPath[document.source->path];
        for (FileId model : document.models)
            for (const ModelPtr& user : models.users(model))
                entries.emplace(user->main->source->file, user);
        if (ModelPtr library = document.isModel ? models.library(file) : nullptr) {
            std::vector<Diagnostic> rest = unimportedDiagnostics(*library, models.users(file));
            std::ranges::for_each(rest, add);
            addEchoes(rest, byPath);
        }
    }
    for (const auto& [file, model] : entries) {
        for (const Diagnostic& diagnostic : model->diagnostics) {
            Severity mildest = files.hasBuffer(diagnostic.location.source->file) ? Severity::Hint
                               : files.hasBuffer(file)                           ? Severity::Warning
                                                                                 : Severity::Error;
            if (diagnostic.severity <= mildest)
                add(diagnostic);
            addRepeats(files, diagnostic, byPath);
        }
        addEchoes(model->diagnostics, byPath);
        const SettingsFile& settings = models.project.settingsOf(file);
        Location top{model->main->source, {}};
        if (settings.fault) {
            add(*settings.fault);
            add({Code::BadSettings, top, settings.fault->location.brief() + ": " + settings.fault->message});
        }
        if (auto fault = models.settingFaults.find(file); fault != models.settingFaults.end())
            add({Code::BadSettings, top, "in `gboml.json`: " + fault->second});
        std::ranges::for_each(unknownSettingDiagnostics({&model, 1}, settings.settings), add);
    }
    std::ranges::for_each(extra, add);
    if (entries.size() > 1 || open.size() > 1 || !extra.empty() || byPath.size() > 1)
        for (auto& [path, list] : byPath)
            sortAndMerge(list);
    return byPath;
}

} // namespace gboml
