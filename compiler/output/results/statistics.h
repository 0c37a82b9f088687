#pragma once

#include "compiler/expand/compiled.h"
#include "compiler/output/json_writer.h"

namespace gboml {

/// The figures of one vector variable over the horizon.
struct SeriesStatistics {
    std::string path;
    std::string unit;
    ColumnId first{};
    size_t size = 0;
    double total = 0; ///< The plain sum over its steps.
    double peak = 0;
    /// The scalar variable that limits it. Without one, hours and cycles refer to the peak.
    std::string capacity;
    std::optional<double> fullLoadHours; ///< For what is no store and never negative.
    std::optional<double> cycles;        ///< For a store: how often its capacity is drawn from it.
};

/// In the order of the columns. A store is a variable whose neighbouring entries one equation ties together.
std::vector<SeriesStatistics> seriesStatistics(const Compiled& compiled, std::span<const double> values,
                                               double stepHours = 1);

/// Writes the member `series`.
void writeStatistics(JsonWriter& json, std::span<const SeriesStatistics> all);

/// The paths of the nodes that have variables, all of which are zero, their children's too.
std::vector<std::string> unbuiltNodes(const Compiled& compiled, std::span<const double> values);

/// As its comment gives it; empty if unknown.
std::string unitText(const Instance& node, const Variable& variable);
std::string unitText(const Instance& owner, const Parameter& parameter);

} // namespace gboml
