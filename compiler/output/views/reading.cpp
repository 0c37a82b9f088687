#include "compiler/output/views/reading.h"

#include "compiler/output/results/statistics.h"

#include <nlohmann/json.hpp>

namespace gboml {

nlohmann::json describePerFlow(const PerFlow& flow) {
    std::string own =
        (flow.currency.empty() ? "" : flow.currency + ' ') + "per " + (flow.unit.empty() ? "unit" : flow.unit);
    return {{"path", flow.path},
            {"factor", flow.factor},
            {"amountUnit", flow.unit},
            {"unit", flow.usualUnit.empty() ? own : flow.usualUnit},
            {"scale", flow.usualScale}};
}

nlohmann::json describeReading(const Results& results) {
    const auto& [compiled, solution, details, overrides, presentation, sensitivity] = results;
    const Model& model = *compiled.model;
    double stepHours = presentation.stepHours.value_or(1);
    JsonWriter statistics;
    writeStatistics(statistics.beginObject(), seriesStatistics(compiled, solution.values, stepHours));
    nlohmann::json json{{"writtenHorizon", model.writtenHorizon.value_or(model.horizon.value_or(0))},
                        {"overrides", overrides},
                        {"currency", currencyOf(model)},
                        {"stepHours", stepHours},
                        {"unbuilt", unbuiltNodes(compiled, solution.values)},
                        {"statistics", nlohmann::json::parse(statistics.endObject().text)["series"]}};
    if (presentation.start)
        json["start"] = *presentation.start;
    if (std::optional<PerUnit> per = perUnitOf(compiled, solution, presentation)) {
        json["per"] = describePerFlow(*per);
        json["per"].update({{"amount", per->amount}, {"cost", per->cost.value_or(NAN)}});
    }
    return json;
}

} // namespace gboml
