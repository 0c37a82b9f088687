#include "compiler/output/results/statistics.h"

#include "compiler/sema/lint/units.h"

#include <algorithm>
#include <fmt/core.h>
#include <numeric>
#include <set>

namespace gboml {

namespace {

/// Below the solvers' own tolerance.
constexpr double negligible = 1e-8;

/// What the rows say about the vector variables.
struct Roles {
    explicit Roles(const Compiled& compiled) : compiled(compiled) {
        // The sun's limit has no capacity in it at night, so one row is not enough.
        constexpr size_t rowsLookedAt = 200;
        for (const RowBlock& rows : compiled.rowBlocks)
            for (size_t i = 0; i < std::min(rows.count, rowsLookedAt); ++i)
                if (!rows.statement->indexName().empty())
                    read(rows.row(i));
    }

    void read(RowId row) {
        constexpr size_t longestRow = 32;
        const Matrix& matrix = compiled.matrix;
        size_t begin = matrix.rowStart[row], end = matrix.rowStart[row + 1];
        auto blockAt = [&](size_t at) { return &compiled.blockOfColumn(static_cast<ColumnId>(matrix.column[at])); };
        Sense sense = matrix.sense[row];
        for (size_t a = begin; a < end && end - begin <= longestRow; ++a)
            for (size_t b = begin; b < end; ++b) {
                if (matrix.value[a] * matrix.value[b] >= 0 || !blockAt(a)->variable->isVector())
                    continue;
                if (sense == Sense::Equal && matrix.column[a] + 1 == matrix.column[b] && blockAt(a) == blockAt(b) &&
                    end - begin > 2)
                    stores.insert(blockAt(a));
                if (end - begin == 2 && !blockAt(b)->variable->isVector() && matrix.rhs[row] == 0 &&
                    (sense == Sense::Equal || (sense == Sense::AtMost) == (matrix.value[a] > 0)))
                    capacities.try_emplace(blockAt(a), blockAt(b));
            }
    }

    const Compiled& compiled;
    std::set<const ColumnBlock*> stores;
    std::map<const ColumnBlock*, const ColumnBlock*> capacities;
};

std::string pathOfBlock(const ColumnBlock& block) {
    return fmt::format("{}.{}", block.node->path(), block.variable->name.text);
}

std::string textOfUnit(const Unit* unit) {
    return unit && !unit->factors.empty() ? unit->text : "";
}

} // namespace

std::string unitText(const Instance& node, const Variable& variable) {
    return textOfUnit(unitOf(node, variable));
}

std::string unitText(const Instance& owner, const Parameter& parameter) {
    return textOfUnit(unitOf(owner, parameter));
}

std::vector<SeriesStatistics> seriesStatistics(const Compiled& compiled, std::span<const double> values,
                                               double stepHours) {
    Roles roles(compiled);
    std::vector<SeriesStatistics> all;
    for (const ColumnBlock& block : compiled.columnBlocks) {
        if (!block.variable->isVector())
            continue;
        std::span<const double> own = values.subspan(block.first, block.count());
        auto [least, peak] = std::ranges::minmax(own);
        SeriesStatistics& figures =
            all.emplace_back(SeriesStatistics{pathOfBlock(block), unitText(*block.node, *block.variable), block.first,
                                              own.size(), std::accumulate(own.begin(), own.end(), 0.0), peak + 0.0});
        double size = peak;
        if (auto limit = roles.capacities.find(&block); limit != roles.capacities.end()) {
            figures.capacity = pathOfBlock(*limit->second);
            size = values[limit->second->first];
        }
        if (size <= negligible)
            continue;
        if (roles.stores.contains(&block)) {
            // The first level follows the last, as it does where a model closes the year.
            double drawn = std::max(0.0, own.back() - own.front());
            for (size_t i = 1; i < own.size(); ++i)
                drawn += std::max(0.0, own[i - 1] - own[i]);
            figures.cycles = drawn / size;
        } else if (least >= -1e-6 * size) {
            figures.fullLoadHours = figures.total * stepHours / size;
        }
    }
    return all;
}

void writeStatistics(JsonWriter& json, std::span<const SeriesStatistics> all) {
    json.key("series").beginArray();
    for (const SeriesStatistics& one : all) {
        json.beginObject().member("path", one.path).member("unit", one.unit);
        json.key("total").value(one.total, true).key("peak").value(one.peak, true).member("capacity", one.capacity);
        json.member("fullLoadHours", one.fullLoadHours).member("cycles", one.cycles).endObject();
    }
    json.endArray();
}

std::vector<std::string> unbuiltNodes(const Compiled& compiled, std::span<const double> values) {
    std::set<const Instance*> active;
    for (const ColumnBlock& block : compiled.columnBlocks)
        if (std::ranges::any_of(values.subspan(block.first, block.count()),
                                [](double value) { return std::abs(value) > negligible; }))
            for (const Instance* node = block.node; node; node = node->parent)
                active.insert(node);
    std::vector<std::string> paths;
    for (const Instance& node : compiled.model->instances)
        if (node.isNode() && !active.contains(&node) && node.totals().columns > 0)
            paths.push_back(node.path());
    return paths;
}

} // namespace gboml
