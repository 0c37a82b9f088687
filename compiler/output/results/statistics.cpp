#include "compiler/output/results/statistics.h"

#include "compiler/sema/lint/units.h"

#include <algorithm>
#include <bitset>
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
        // The sun's limit has no capacity in it at night or in a polar winter, so each length of row is looked at.
        constexpr size_t rowsLookedAt = 200;
        const Matrix& matrix = compiled.matrix;
        for (const RowBlock& rows : compiled.rowBlocks) {
            std::bitset<longestRow + 1> lengthsSeen;
            for (size_t i = 0; i < rows.count; ++i) {
                size_t row = rows.row(i), length = matrix.rowStart[row + 1] - matrix.rowStart[row];
                if (length > longestRow || (lengthsSeen[length] && i >= rowsLookedAt && i + 1 < rows.count))
                    continue;
                lengthsSeen.set(length);
                read(rows.row(i), !rows.statement->indexName().empty());
            }
        }
    }

    void read(RowId row, bool indexed) {
        const Matrix& matrix = compiled.matrix;
        size_t begin = matrix.rowStart[row], end = matrix.rowStart[row + 1];
        auto blockAt = [&](size_t at) { return &compiled.blockOfColumn(static_cast<ColumnId>(matrix.column[at])); };
        Sense sense = matrix.sense[row];
        for (size_t a = begin; a < end; ++a)
            for (size_t b = begin; b < end; ++b) {
                if (matrix.value[a] * matrix.value[b] >= 0 || !blockAt(a)->variable->isVector())
                    continue;
                if (blockAt(a) == blockAt(b) && end - begin > 2 && sense == Sense::Equal) {
                    auto distance = static_cast<size_t>(std::abs(matrix.column[b] - matrix.column[a]));
                    if (indexed && distance == 1)
                        stores.insert(blockAt(a));
                    if (distance + 1 == blockAt(a)->count() && distance > 1)
                        closed.insert(blockAt(a));
                }
                if (indexed && end - begin == 2 && !blockAt(b)->variable->isVector() && matrix.rhs[row] == 0 &&
                    (sense == Sense::Equal || (sense == Sense::AtMost) == (matrix.value[a] > 0)))
                    capacities.try_emplace(blockAt(a), blockAt(b));
            }
    }

    static constexpr size_t longestRow = 32;
    const Compiled& compiled;
    std::set<const ColumnBlock*> stores;
    std::set<const ColumnBlock*> closed; ///< Those whose first level follows from the last, as any other from its own.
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
            double drawn = roles.closed.contains(&block) ? std::max(0.0, own.back() - own.front()) : 0;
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
