#include "compiler/platform/system.h"
#include "compiler/solve/backends/discovery.h"
#include "compiler/solve/solver.h"
#include "lsp/handlers/features.h"

namespace gboml {

void modelStatus(Session& session, const Json& params, JsonWriter& result) {
    const std::string& uri = params["uri"].string();
    if (auto open = session.documents.find(uri); open != session.documents.end() && !open->second.isModel)
        return;
    ModelPtr model = session.models.entry(session.entryOf(session.fileOf(uri)));
    Totals totals = model->root().totals();
    result.beginObject().member("entry", session.client.uris.of(model->main->source->path));
    result.member("horizon", model->horizon ? std::optional(static_cast<double>(*model->horizon)) : std::nullopt);
    result.member("columns", totals.columns).member("rows", totals.rows).member("errors", model->errors);
    writeEnding(session, model->main->source->path, result);
    result.endObject();
}

void listSolvers(Session&, const Json&, JsonWriter& result) {
    result.beginArray();
    for (const std::string& name : solverNames())
        result.beginObject()
            .member("name", name)
            .member("found", isBuiltIn(name) || findSolverLibrary(name, ownExecutable()))
            .endObject();
    result.endArray();
}

void workCounters(Session& session, const Json&, JsonWriter& result) {
    const Project& project = session.models.project;
    result.beginObject()
        .member("sectionsParsed", project.sources.sectionsParsed())
        .member("sectionsAnalysed", project.counts().sections);
    result.member("enumerations", project.counts().enumerations)
        .member("diskReads", project.files.diskReads())
        .endObject();
}

} // namespace gboml
