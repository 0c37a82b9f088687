#include "compiler/driver/fingerprint.h"

namespace gboml {

namespace {

/// Part of every fingerprint. It is not the program's version, since a finished sweep stays finished after an upgrade.
constexpr std::string_view meaningVersion = "0.1.0";

Key fingerprintOf(const Instance& instance) {
    Key key = mix(hashBytes(instance.path()), instance.isNode());
    for (const Parameter& parameter : instance.parameters->entries)
        key = mix(key, parameter.name.key, parameter.value.key());
    for (const Variable& variable : instance.variables->entries)
        key = mix(key, hashBytes(variable.declaration.section->textOf(variable.syntax->span)), variable.size);
    for (const StatementList* list : {instance.constraints.get(), instance.objectives.get()}) {
        for (const Statement& statement : list->entries) {
            key = mix(key, hashBytes(statement.section->textOf(statement.syntax->span)));
            // An import may have renamed the nodes that the text names.
            for (const VariableUse& use : statement.program.variables)
                key = mix(key, use.node, use.name);
        }
    }
    return key;
}

} // namespace

Key fingerprintOf(const Model& model, const SolveOptions& options) {
    Key key = mix(hashBytes(meaningVersion), model.horizon.value_or(0), hashBytes(options.solver),
                  hashNumber(options.timeLimit.value_or(-1)), hashNumber(options.gap.value_or(-1)));
    for (const auto& [name, value] : options.solverOptions)
        key = mix(key, hashBytes(name), hashBytes(value));
    for (const Instance& instance : model.instances)
        key = mix(key, fingerprintOf(instance));
    return key;
}

} // namespace gboml
