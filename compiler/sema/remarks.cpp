#include "compiler/sema/remarks.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>
#include <set>

namespace gboml {

namespace {

/// Whether a constraint adds up variables over a range that does not move with its row.
bool hasFixedSum(const Statement& statement) {
    return !statement.rows().empty() && std::ranges::any_of(statement.form.sums, [&](const LinearForm& sum) {
        const BoundLoop& loop = statement.program.loops[sum.loop];
        return (statement.program[loop.first].uses | statement.program[loop.last].uses) == 0;
    });
}

/// A total that must be reached is likelier to fail over fewer steps than one that must not be passed.
bool demandsTotal(const Statement& statement) {
    return statement.syntax->relation == Relation::Equal ||
           statement
               .program[statement.syntax->relation == Relation::AtLeast ? statement.roots.left : statement.roots.right]
               .hasSum;
}

} // namespace

std::vector<std::string> shortDataRemarks(const Model& model) {
    constexpr size_t mostNamed = 5;
    std::vector<std::string> remarks;
    std::set<Key> seen;
    for (const Instance& instance : model.instances)
        for (const StatementList* list : {instance.constraints.get(), instance.objectives.get()})
            for (const Problem& problem : list->problems)
                if (problem.code == Code::SeriesTooShort && seen.insert(problem.cause).second &&
                    seen.size() <= mostNamed)
                    remarks.push_back(fmt::format("data is too short in {} ({}): {}", quote(instance.path()),
                                                  model.locate(problem.place).brief(), problem.message));
    if (seen.size() > mostNamed)
        remarks.push_back(
            fmt::format("data is too short in {} more series; `gbomlc check` lists them", seen.size() - mostNamed));
    return remarks;
}

std::optional<std::string> shortHorizonRemark(const Model& model) {
    constexpr size_t mostNamed = 5;
    if (!model.horizon || !model.writtenHorizon || *model.horizon >= *model.writtenHorizon)
        return std::nullopt;
    std::vector<std::string> sums;
    for (bool demanding : {true, false})
        for (const Instance& instance : model.instances)
            for (const Statement& statement : instance.constraints->entries)
                if (statement.known && hasFixedSum(statement) && demandsTotal(statement) == demanding) {
                    std::string_view label = statement.syntax->label.text;
                    sums.push_back(fmt::format("`{}{}{}` ({})", instance.path(), label.empty() ? "" : ".", label,
                                               model.locate(statement.place()).brief()));
                }
    if (size_t count = sums.size(); count > mostNamed) {
        sums.resize(mostNamed);
        sums.push_back(grouped(count - mostNamed) + " more");
    }
    return fmt::format(
        "the horizon was shortened from {} to {}, which may be the cause{}", grouped(*model.writtenHorizon),
        grouped(*model.horizon),
        sums.empty() ? "" : "; a total may no longer fit the sums over fixed ranges in " + listed(sums, "and"));
}

} // namespace gboml
