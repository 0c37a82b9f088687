#include "cli/commands.h"
#include "cli/console.h"
#include "compiler/platform/disk.h"
#include "compiler/project/workspace.h"
#include "compiler/syntax/formatter.h"

#include <filesystem>

namespace gboml {

namespace {

std::vector<FileId> filesOf(Project& project, const std::vector<std::string>& paths) {
    std::vector<FileId> files;
    for (const std::string& path : paths) {
        if (std::error_code error; !std::filesystem::is_directory(path, error)) {
            files.push_back(project.files.idOf(path));
            continue;
        }
        std::string folder = canonicalPath(path);
        Workspace workspace(project);
        workspace.setRoots({{folder}});
        workspace.rescan();
        workspace.update();
        for (FileId file : workspace.models())
            if (project.files.pathOf(file).starts_with(folder + "/"))
                files.push_back(file);
    }
    return files;
}

} // namespace

int runFormat(const Invocation& invocation) {
    Project project;
    std::vector<Diagnostic> diagnostics;
    std::vector<std::string> changed;
    for (FileId file : filesOf(project, invocation.files)) {
        const auto& [source, fault] = project.files.text(file);
        ParsedPtr parsed = project.sources.parse(file);
        std::optional<std::string> text = format(*parsed);
        if (!fault.empty()) {
            diagnostics.emplace_back(Code::UnreadableFile, Location{source, {}}, "cannot read this file: " + fault);
        } else if (!text) {
            diagnostics.insert(diagnostics.end(), parsed->diagnostics.begin(), parsed->diagnostics.end());
        } else if (*text != source->text) {
            changed.push_back(displayPath(source->path));
            if (invocation.checkOnly)
                continue;
            AtomicFile out(source->path);
            out.write(encodeText(*text, source->encoding));
            out.commit();
        }
    }
    sortAndMerge(diagnostics);
    if (invocation.json) {
        printJson(diagnostics, [&](JsonWriter& json) {
            json.key("changed").beginArray();
            for (const std::string& path : changed)
                json.value(path);
            json.endArray();
        });
    } else {
        printDiagnostics(stderr, diagnostics, Severity::Error);
        for (const std::string& path : changed)
            print(stdout, (invocation.checkOnly ? "Would format " : "Formatted ") + path + "\n");
    }
    return !diagnostics.empty() || (invocation.checkOnly && !changed.empty()) ? ModelErrors : Done;
}

} // namespace gboml
