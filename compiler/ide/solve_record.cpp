#include "compiler/ide/solve_record.h"

#include <algorithm>
#include <mutex>

namespace gboml {

Key modelKey(const Model& model) {
    Key key = mix(model.horizon.value_or(-1), model.errors);
    for (const Instance& instance : model.instances) {
        key = mix(key, instance.pathKey, instance.parameters->key, instance.variables->key);
        for (const Variable& variable : instance.variables->entries)
            key = mix(key, static_cast<Key>(variable.syntax->kind), variable.linkNode, variable.linkName);
        for (const StatementList* list : {instance.constraints.get(), instance.objectives.get()})
            for (const Statement& statement : list->entries) {
                Run run = statement.candidates;
                key = mix(key, static_cast<Key>(statement.syntax->relation), statement.syntax->maximise, run.first,
                          run.step, run.count);
                for (NodeId root : {statement.roots.left, statement.roots.right, statement.roots.where})
                    key = mix(key, root == noNode ? 0 : statement.program[root].key);
            }
    }
    return key;
}

std::optional<Solved> Solved::find(const Snapshot& snapshot, const View& view) {
    auto found = snapshot.results.find(view.model->main->source->path);
    if (found == snapshot.results.end() || view.model->context)
        return std::nullopt;
    const SolveRecord& record = *found->second;
    const std::deque<Instance>& instances = record.compiled.model->instances;
    auto same = std::ranges::find(instances, view.instance->pathKey, &Instance::pathKey);
    if (same == instances.end())
        return std::nullopt;
    // A request asks about many instances of one model in a row.
    static std::pair<std::weak_ptr<const Model>, Key> last;
    static std::mutex mutex;
    std::lock_guard lock(mutex);
    if (last.first.lock() != view.model)
        last = {view.model, modelKey(*view.model)};
    return Solved{&record, &*same, view.instance, last.second != record.modelKey};
}

std::optional<std::span<const double>> Solved::valuesOf(const Variable& variable) const {
    const Variable* solved = instance->variables->find(variable.name.key);
    if (!solved)
        return std::nullopt;
    return std::span(record->solution.values)
        .subspan(record->compiled.firstColumn({instance, solved}), static_cast<size_t>(solved->size));
}

double Solved::cost() const {
    return nodeCost(record->compiled, *instance, record->solution.values);
}

const Statement* Solved::match(const Statement& statement) const {
    bool isObjective = statement.syntax->isObjective();
    const auto& then = (isObjective ? instance->objectives : instance->constraints)->entries;
    const auto& now = (isObjective ? current->objectives : current->constraints)->entries;
    auto written = [](const Statement& s) { return s.section->textOf(s.syntax->span); };
    auto same = std::ranges::find(then, written(statement), written);
    if (same != then.end())
        return &*same;
    // An edited statement is known by its place, as long as none came, went or moved.
    const Statement* there = then.size() == now.size() ? &then[&statement - now.data()] : nullptr;
    return there && std::ranges::find(now, written(*there), written) == now.end() ? there : nullptr;
}

const RowBlock& Solved::rowsOf(const Statement& solved) const {
    return record->compiled.rowsOf(*instance, instance->constraints->idOf(solved));
}

size_t Solved::countBinding(const RowBlock& block) const {
    const Matrix& matrix = record->compiled.matrix;
    size_t binding = 0;
    for (size_t row = block.first; row < block.first + block.count; row++)
        binding += std::isfinite(matrix.rhs[row]) && slackOf(matrix, RowId{row}, record->solution.values) <=
                                                         1e-6 * (1 + std::abs(matrix.rhs[row]))
                       ? 1
                       : 0;
    return binding;
}

std::string Solved::caveat() const {
    if (stale)
        return " (stale)";
    if (!record->setup.empty())
        return " (with " + record->setup + ")";
    return record->solution.status == Status::Optimal ? "" : " (not proven optimal)";
}

std::string Solved::title() const {
    std::string remarks = record->setup;
    if (record->solution.status != Status::Optimal)
        remarks += (remarks.empty() ? "" : ", ") + std::string("not proven optimal");
    if (stale)
        remarks += (remarks.empty() ? "" : ", ") + std::string("stale: the model has changed since");
    return remarks.empty() ? "Last solve" : "Last solve (" + remarks + ")";
}

} // namespace gboml
