#include "compiler/driver/parts.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

FileId addText(Project& project, const std::string& name, const Path& folder, const std::string& text) {
    FileId file = project.files.idOfUnsaved(Path(name), folder);
    project.files.setBuffer(file, std::make_shared<SourceText>(file, Path(name), text));
    return file;
}

std::vector<Diagnostic> diagnosticsOf(const Model& model, Severity severity,
                                      std::initializer_list<DiagnosticKind> kinds) {
    std::vector<Diagnostic> found;
    for (const Diagnostic& diagnostic : model.diagnostics)
        if (diagnostic.severity == severity && std::ranges::count(kinds, infoOf(diagnostic.code).kind) > 0)
            found.push_back(diagnostic);
    return found;
}

} // namespace

Parts readParts(const Path& file, const std::string& block, bool isNode) {
    Project project;
    FileId main = project.files.idOf(file);
    if (!block.empty())
        main =
            addText(project, "<import>", project.files.folderOf(main),
                    fmt::format("#{} {} = import {} from \"{}\";", isNode ? "NODE" : "HYPEREDGE",
                                block.substr(block.find_last_of('.') + 1), block, project.files.pathOf(main).name()));
    Parts parts{project.analyse(main, {.horizon = 1, .lenient = true, .quick = true})};
    if (auto errors = diagnosticsOf(*parts.model, Severity::Error, {DiagnosticKind::Syntax, DiagnosticKind::Import});
        !errors.empty())
        throw Rejected(std::move(errors));
    parts.warnings = diagnosticsOf(*parts.model, Severity::Warning, {DiagnosticKind::Data});
    parts.inputs.add(project.files, *parts.model);
    return parts;
}

DataFile readDataFile(const std::string& written) {
    if (written.find_first_of("\"\r\n") != std::string::npos)
        throw UsageError("the name of a data file cannot hold a quote or a line end: " + quote(written));
    Project project;
    ModelPtr model =
        project.analyse(addText(project, "<data>", Path::current(), "#GLOBAL data = import \"" + written + "\";"), {});
    if (auto errors = diagnosticsOf(*model, Severity::Error, {DiagnosticKind::Data}); !errors.empty())
        throw Rejected(std::move(errors));
    return {model->root().parameters->entries.at(0).value.series, "",
            diagnosticsOf(*model, Severity::Warning, {DiagnosticKind::Data})};
}

} // namespace gboml
