#include "compiler/driver/format.h"

#include "compiler/platform/disk.h"
#include "compiler/project/workspace.h"
#include "compiler/syntax/formatter.h"

namespace gboml {

namespace {

std::vector<FileId> modelFilesOf(Project& project, std::span<const Path> paths) {
    std::vector<FileId> files;
    for (const Path& path : paths) {
        if (!isFolder(path)) {
            files.push_back(project.files.idOf(path));
            continue;
        }
        Path folder = path.canonical();
        Workspace workspace(project);
        workspace.setRoots({{folder}});
        workspace.rescan();
        workspace.update();
        for (FileId file : workspace.models())
            if (project.files.pathOf(file).isInside(folder))
                files.push_back(file);
    }
    return files;
}

} // namespace

FormatReport formatModels(std::span<const Path> paths, bool checkOnly) {
    Project project;
    FormatReport report;
    std::vector<Diagnostic>& diagnostics = report.diagnostics;
    for (FileId file : modelFilesOf(project, paths)) {
        const auto& [source, fault] = project.files.text(file);
        ParsedPtr parsed = project.sources.parse(file);
        std::optional<std::string> text = format(*parsed);
        if (!fault.empty()) {
            diagnostics.emplace_back(Code::UnreadableFile, Location{source, {}}, "cannot read this file: " + fault);
        } else if (!text) {
            diagnostics.insert(diagnostics.end(), parsed->diagnostics.begin(), parsed->diagnostics.end());
        } else if (*text != source->text) {
            report.changed.push_back(source->path);
            if (checkOnly)
                continue;
            AtomicFile out(source->path);
            out.write(encodeText(*text, source->encoding));
            out.commit();
        }
    }
    sortAndMerge(diagnostics);
    return report;
}

} // namespace gboml
