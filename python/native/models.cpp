#include "compiler/driver/fingerprint.h"
#include "compiler/driver/writing.h"
#include "compiler/output/matrix/matrix_names.h"
#include "compiler/output/results/summary.h"
#include "python/native/call.h"

#include <algorithm>

namespace gboml::python {

namespace {

void describeVariables(JsonWriter& json, const Compiled& compiled, const Instance& node) {
    json.key("variables").beginArray();
    for (const Variable& variable : node.variables->entries) {
        json.beginObject().member("name", variable.name.text);
        json.member("first", size_t{compiled.firstColumn({&node, &variable})}).member("size", variable.size);
        json.member("vector", variable.isVector()).member("alias", variable.isAlias()).endObject();
    }
    json.endArray();
}

/// The right side comes first, as the Python compiler lists them.
std::vector<VariableUse> usesOf(const Statement& constraint) {
    std::vector<VariableUse> uses;
    for (bool right : {true, false})
        for (const Node& node : constraint.program.nodes)
            if (node.op == Op::Variable && (node.span.begin > constraint.syntax->keyword.begin) == right)
                uses.push_back(constraint.program.variables[node.detail]);
    return uses;
}

void describeStatements(Call& call, const Compiled& compiled, const Instance& instance) {
    JsonWriter& json = call.json;
    json.key("constraints").beginArray();
    for (const RowBlock& block : compiled.rowsOf(instance)) {
        const Statement& statement = *block.statement;
        Relation relation = statement.syntax->relation;
        json.beginObject().member("label", statement.syntax->label.text).member("first", size_t{block.first});
        json.member("size", block.count).member("vector", !statement.indexName().empty());
        json.member("relation", relation == Relation::Equal ? "==" : relation == Relation::AtMost ? "<=" : ">=");
        json.key("runs").beginArray();
        for (const Run& run : statement.rows().runs())
            json.beginArray().value(run.first).value(run.step).value(run.count).endArray();
        json.endArray().key("uses").beginArray();
        for (const VariableUse& use : usesOf(statement)) {
            VariableRef used = variableOf(instance, use);
            json.beginArray().value(used.node->name.text).value(used.variable->name.text).endArray();
        }
        json.endArray().endObject();
    }
    json.endArray().key("objectives").beginArray();
    for (const Statement& objective : instance.objectives->entries) {
        json.beginObject().member("label", objective.syntax->label.text);
        json.member("size", objective.program[objective.roots.left].hasVariable ? objective.rows().size() : 0)
            .endObject();
    }
    json.endArray();
}

void describeParameters(Call& call, const ModelPtr& model, const Instance& instance) {
    call.json.key("parameters").beginObject();
    for (const Parameter& parameter : instance.parameters->entries) {
        call.json.key(parameter.name.text);
        if (parameter.value.kind == Value::Vector)
            call.writeArray(parameter.value.entries(), model);
        else
            call.json.value(parameter.value.kind == Value::Scalar ? parameter.value.scalar : NAN, true);
    }
    call.json.endObject();
}

} // namespace

void openModel(Call& call) {
    Buffers buffers;
    Path file = call.path("path");
    if (call.arguments.contains("text"))
        buffers.emplace_back(call.path("folder").canonical(),
                             std::make_shared<SourceText>(FileId{}, file, call.text("text")));
    call.reply.model = std::make_shared<OpenModel>(file, buffers, call.arguments.value("settingsFile", true));
}

void reopenModel(Call& call) {
    call.reply.model = std::make_shared<OpenModel>(call.subjects.model->keepingFilesOf(call.settings()));
}

void fingerprintModel(Call& call) {
    call.json.member("fingerprint", fingerprintOf(*call.subjects.model->analyse(call.settings())));
}

void checkModel(Call& call) {
    ModelPtr model = call.subjects.model->analyse(call.settings(), call.stop());
    call.json.member("horizon", model->horizon ? std::optional<double>(*model->horizon) : std::nullopt);
    call.json.key("elements").beginArray();
    for (const Instance& instance : model->instances) {
        call.json.beginObject().member("path", instance.path());
        call.json.member("kind", instance.isRoot() ? "global" : instance.isNode() ? "node" : "hyperedge");
        call.json.member("columns", instance.variables->columns).member("rows", instance.constraints->rows);
        describeParameters(call, model, instance);
        call.json.endObject();
    }
    writeDiagnostics(call.json.endArray(), model->diagnostics);
}

void compileModel(Call& call) {
    call.reply.compiled = std::make_shared<CompiledModel>(call.subjects.model->compile(call.settings(), call.stop()));
    writeDiagnostics(call.json, call.reply.compiled->diagnostics());
}

void countModel(Call& call) {
    writeStats(call.json, call.subjects.compiled->compiled);
}

/// Keeps the analysed model alive, but not the matrix.
void describeLayout(Call& call) {
    const Compiled& compiled = call.subjects.compiled->compiled;
    JsonWriter& json = call.json;
    json.member("horizon", compiled.model->horizon.value_or(0)).member("columns", compiled.matrix.columns());
    json.member("fingerprint", fingerprintOf(*compiled.model)).key("elements").beginArray();
    for (const Instance& instance : compiled.model->instances) {
        json.beginObject().member("path", instance.path()).member("name", instance.name.text);
        json.member("node", instance.isNode()).key("children").beginArray();
        for (const Instance* child : instance.children)
            json.value(uint32_t{child->id});
        json.endArray();
        describeParameters(call, compiled.model, instance);
        describeVariables(json, compiled, instance);
        describeStatements(call, compiled, instance);
        json.endObject();
    }
    json.endArray();
}

void readMatrix(Call& call) {
    const Matrix& matrix = call.subjects.compiled->compiled.matrix;
    auto add = [&]<class T>(std::string_view name, const Buffer<T>& items) {
        call.json.key(name);
        call.writeArray(std::span(items.data(), items.size()), call.subjects.compiled);
    };
    add("rowStart", matrix.rowStart);
    add("column", matrix.column);
    add("value", matrix.value);
    add("sense", matrix.sense);
    add("rhs", matrix.rhs);
    add("kind", matrix.kind);
    add("cost", matrix.cost);
    call.json.member("offset", matrix.offset);
}

void nameMatrix(Call& call) {
    const Compiled& compiled = call.subjects.compiled->compiled;
    MatrixNames names(compiled);
    bool rows = call.arguments.at("rows");
    std::string all;
    for (size_t i = 0; i < (rows ? compiled.matrix.rows() : compiled.matrix.columns()); ++i) {
        if (rows)
            names.appendRow(all, RowId{i});
        else
            names.appendColumn(all, ColumnId{i});
        all += ' ';
    }
    call.json.member("names", all);
}

void exportModel(Call& call) {
    exportMatrix(*call.subjects.compiled, call.path("path"), call.stop());
}

} // namespace gboml::python
