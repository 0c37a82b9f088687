#include "compiler/output/views/sensitivity_view.h"

#include "compiler/output/results/sensitivity_text.h"

#include <nlohmann/json.hpp>

namespace gboml {

nlohmann::json sensitivityView(const Sensitivity& sensitivity, const PlaceWriter& place) {
    // A parameter that is no limit has no effect to show, and no number that a page could read.
    Sensitivity finite = sensitivity;
    std::erase_if(finite.parameters, [](const ParameterEffect& effect) { return !std::isfinite(effect.value); });
    JsonWriter json;
    writeSensitivity(json.beginObject(), finite);
    nlohmann::json view = nlohmann::json::parse(json.endObject().text);
    for (size_t k = 0; k < finite.parameters.size(); ++k) {
        nlohmann::json& entry = view["parameters"][k];
        entry.erase("file");
        entry.erase("line");
        entry["place"] = place(finite.parameters[k].location);
    }
    return view;
}

} // namespace gboml
