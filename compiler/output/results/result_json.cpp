#include "compiler/output/json_writer.h"
#include "compiler/output/results/results.h"
#include "compiler/output/results/summary.h"
#include "compiler/platform/disk.h"
#include "compiler/sema/remarks.h"

#include <algorithm>
#include <map>

namespace gboml {

namespace {

/// The release of the Python compiler whose layout this is.
constexpr std::string_view layoutVersion = "0.1.9";

class ResultJson {
public:
    ResultJson(const Results& results, JsonWriter& json) : results(results), json(json) {}

    void write() {
        const Model& model = *results.compiled.model;
        const Instance& root = model.root();
        json.beginObject().member("version", layoutVersion).key("model").beginObject();
        json.member("horizon", model.horizon.value_or(0))
            .member("number_nodes", std::ranges::count_if(root.children, &Instance::isNode));
        parameters("global_parameters", root);
        describeChildren("nodes", root, true);
        describeChildren("hyperedges", root, false);
        json.endObject().key("solver").beginObject().member("name", results.solution.solver);
        writeProof(json.member("status", statusName(results.solution.status)), results.solution);
        if (std::vector<std::string> remarks = shortDataRemarks(model); !remarks.empty()) {
            json.key("notes").beginArray();
            for (const std::string& remark : remarks)
                json.value(remark);
            json.endArray();
        }
        json.endObject();
        json.key("solution").beginObject().member("status", legacyStatusName(results.solution));
        json.key("objective").value(results.solution.objective.value_or(NAN), true);
        elements("elements", root);
        json.endObject().endObject();
    }

private:
    void series(const ResultSeries& entries) {
        json.key(entries.name).beginArray();
        for (size_t i = 0; i < entries.size; i++)
            json.value(entries.at(i), entries.asFloat);
        json.endArray();
    }

    void group(std::string_view name, const std::vector<ResultSeries>& members) {
        json.key(name).beginObject();
        for (const ResultSeries& member : members)
            series(member);
        json.endObject();
    }

    void parameters(std::string_view name, const Instance& instance) {
        json.key(name).beginObject();
        for (const Parameter& parameter : instance.parameters->entries)
            series(parameterSeries(parameter));
        json.endObject();
    }

    void describeChildren(std::string_view name, const Instance& parent, bool nodes) {
        if (!parent.isRoot() && std::ranges::count(parent.children, nodes, &Instance::isNode) == 0)
            return;
        json.key(name).beginObject();
        for (const Instance* child : parent.children)
            if (child->isNode() == nodes)
                describe(*child);
        json.endObject();
    }

    void describe(const Instance& instance) {
        json.key(instance.name.text).beginObject().member("number_parameters", instance.parameters->entries.size());
        if (instance.isNode())
            json.member("number_variables", instance.variables->entries.size());
        json.member("number_constraints", instance.constraints->entries.size());
        json.member("number_expanded_constraints", instance.constraints->rows);
        if (!instance.isNode()) {
            parameters("parameters", instance);
            variablesUsed(instance);
            json.endObject();
            return;
        }
        int64_t expanded = 0;
        for (const Statement& objective : instance.objectives->entries)
            expanded += objective.program[objective.roots.left].hasVariable ? objective.rows().size() : 0;
        json.member("number_objectives", instance.objectives->entries.size())
            .member("number_expanded_objectives", expanded);
        parameters("parameters", instance);
        json.key("variables").beginArray();
        for (const Variable& variable : instance.variables->entries)
            json.value(variable.name.text);
        json.endArray();
        describeChildren("sub_nodes", instance, true);
        describeChildren("sub_hyperedges", instance, false);
        json.endObject();
    }

    void variablesUsed(const Instance& hyperedge) {
        std::map<std::string_view, std::vector<std::string_view>> used;
        for (const Statement& statement : hyperedge.constraints->entries)
            for (const VariableUse& use : statement.program.variables) {
                VariableRef found = variableOf(hyperedge, use);
                if (auto& names = used[found.node->name.text];
                    std::ranges::count(names, found.variable->name.text) == 0)
                    names.push_back(found.variable->name.text);
            }
        json.key("variables_used").beginObject();
        for (const auto& [node, names] : used) {
            json.key(node).beginArray();
            for (std::string_view name : names)
                json.value(name);
            json.endArray();
        }
        json.endObject();
    }

    void elements(std::string_view name, const Instance& parent) {
        auto shows = [&](const Instance* child) {
            return child->isNode() || !constraintSeries(results, *child).empty();
        };
        if (std::ranges::none_of(parent.children, shows))
            return;
        json.key(name).beginObject();
        for (bool nodes : {true, false})
            for (const Instance* child : parent.children)
                if (child->isNode() == nodes && shows(child))
                    element(*child);
        json.endObject();
    }

    void element(const Instance& instance) {
        json.key(instance.name.text).beginObject();
        if (instance.isNode()) {
            json.key("variables").beginObject();
            for (const Variable& variable : instance.variables->entries)
                group(variable.name.text, variableSeries(results, instance, variable));
            json.endObject();
        }
        if (auto labelled = constraintSeries(results, instance); !labelled.empty()) {
            json.key("constraints").beginObject();
            for (const auto& [label, details] : labelled)
                group(label, details);
            json.endObject();
        }
        objectives(instance);
        elements("sub_elements", instance);
        json.endObject();
    }

    void objectives(const Instance& node) {
        auto totals = objectiveTotals(results, node);
        if (totals.empty())
            return;
        auto unnamed = std::ranges::stable_partition(totals, [](const auto& total) { return !total.first.empty(); });
        json.key("objectives").beginObject();
        if (unnamed.size() < totals.size()) {
            json.key("named").beginObject();
            for (const auto& [label, total] : std::span(totals.begin(), unnamed.begin()))
                json.key(label).value(total, true);
            json.endObject();
        }
        if (!unnamed.empty()) {
            json.key("unnamed").beginArray();
            for (const auto& [label, total] : unnamed)
                json.value(total, true);
            json.endArray();
        }
        json.endObject();
    }

    const Results& results;
    JsonWriter& json;
};

} // namespace

void writeResultJson(const Results& results, const Path& path) {
    AtomicFile file(path);
    JsonWriter json(true, [&](std::string_view text) { file.write(text); });
    ResultJson(results, json).write();
    json.finish();
    file.write("\n");
    file.commit();
}

} // namespace gboml
