#include "compiler/output/results/explanation_text.h"
#include "lsp/jobs.h"

#include <algorithm>

namespace gboml {

namespace {

/// Whether no open document that the model was read from has been edited since.
bool isStillCurrent(const Session& session, const Model& model) {
    return std::ranges::all_of(session.documents, [&](const auto& entry) {
        const SourceText& open = *entry.second.source;
        return std::ranges::none_of(model.files, [&](const auto& file) {
            return file.second->source->path == open.path && file.second->source->text != open.text;
        });
    });
}

} // namespace

void explainCommand(Session& session, const CommandCall& call) {
    session.lookAtDisk(true);
    CommandCall asked = call;
    asked.lists = {"repairs", "relaxations", "conflict", "ray", "numerics"};
    session.jobs.start(session, asked, "Explaining", [](JobInput& input) {
        auto explanation = std::make_shared<Explanation>(explainModel(input.model, input.request));
        std::string text = describeExplanation(*explanation);
        const std::string& error = explanation->diagnosis.error;
        // The lines carry a conflict or a ray; the ranges of a model without either have only this message.
        bool onLines = !explanation->conflict.empty() || !explanation->ray.empty();
        std::string message = !error.empty()                                   ? "The explanation failed: " + error
                              : onLines || input.request.stop.stop_requested() ? text.substr(0, text.find('\n'))
                                                                               : text;
        MessageType type = !error.empty() ? MessageType::Error : onLines ? MessageType::Warning : MessageType::Info;
        return JobResult{message, type, [explanation](Session& main, JsonWriter& json) {
                             writeExplanation(json, *explanation);
                             if (isStillCurrent(main, *explanation->model))
                                 main.showUntilEdit(explanationDiagnostics(*explanation));
                         }};
    });
}

} // namespace gboml
