#include "compiler/ide/sweepable.h"

#include "compiler/ide/occurrences.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

namespace gboml {

namespace {

void addSweepable(const Instance& owner, const Parameter& parameter, std::vector<Sweepable>& found) {
    double value = parameter.value.scalar;
    std::string path = fmt::format("{}.{}", owner.path(), parameter.name.text);
    if (parameter.value.kind == Value::Scalar && std::isfinite(value) &&
        std::ranges::count(found, path, &Sweepable::path) == 0)
        found.push_back({path, value, value / 2, value == 0 ? 1 : 1.5 * value});
}

} // namespace

std::string Sweepable::grid() const {
    return fmt::format("{}={:.14g}:{:.14g}:{:.14g}", path, from, (to - from) / 4, to);
}

std::vector<Sweepable> sweepablesOf(const Model& model) {
    std::vector<Sweepable> found;
    for (const Instance& instance : model.instances) {
        std::vector<Sweepable> own;
        for (const Parameter& parameter : instance.parameters->entries)
            addSweepable(instance, parameter, own);
        found.insert(found.end(), own.begin(), own.end());
    }
    return found;
}

std::vector<Sweepable> sweepablesAt(Snapshot& snapshot, const Cursor& cursor) {
    constexpr size_t mostCopies = 5;
    ModelPtr entry = snapshot.models.entry(snapshot.entryOf(cursor.file->source->file));
    std::vector<Sweepable> found;
    if (entry->errors > 0)
        return found;
    for (const auto& [view, occurrence] : meaningsAt(snapshot.models, cursor))
        if (view.model == entry && occurrence.target.parameter && found.size() < mostCopies)
            addSweepable(*occurrence.target.owner, *occurrence.target.parameter, found);
    if (!found.empty())
        return found;
    for (const View& view : snapshot.viewsOf(cursor.section()))
        for (const Parameter& parameter : view.instance->parameters->entries)
            if (view.model == entry && parameter.definition.section == &cursor.section() &&
                parameter.definition.span.touches(cursor.local()) && found.size() < mostCopies)
                addSweepable(*view.instance, parameter, found);
    return found;
}

} // namespace gboml
