// The instance tree is rebuilt for every version, which is cheap; the tables that hang from it are reused. A table is
// kept while its own text is the same and every name that it looked up still means the same. Repeating the look-ups is
// itself skipped while a key over everything they could see is unchanged.

#include "compiler/sema/analyzer.h"

#include "compiler/sema/lint/lints.h"
#include "compiler/sema/lint/unit_checker.h"

#include <algorithm>

namespace gboml {

namespace {

constexpr int64_t quickSteps = 3'000'000;

template <class Table>
struct Memo {
    Key own = 0;
    Key surroundings = 0;
    std::shared_ptr<const Table> table;
};

struct InstanceMemory {
    Memo<ParameterTable> parameters;
    Memo<VariableTable> variables;
    Memo<StatementList> constraints;
    Memo<StatementList> objectives;
    Memo<SectionAnalysis> lints;
    Memo<SectionAnalysis> lintsWhileBroken; ///< Typing goes back and forth between the two.
    Key lastRun = 0;
};

Key serialOf(const Section* section) {
    return section ? section->serial : 0;
}

void finishReads(SectionAnalysis& analysis) {
    auto identity = [](const Read& read) { return std::tuple(read.name, read.qualifier, read.usage); };
    std::ranges::sort(analysis.reads, {}, identity);
    analysis.reads.erase(std::ranges::unique(analysis.reads, {}, identity).begin(), analysis.reads.end());
    for (const Read& read : analysis.reads)
        analysis.usesKey = mix(analysis.usesKey, read.ownerPath, read.name, read.isVariable);
}

} // namespace

struct Analyzer::Memory {
    std::unordered_map<Key, InstanceMemory> instances;
    IndexAnalysisCache indexAnalyses;
    std::optional<Mentions> mentions;
    Key mentionsKey = 0;
    UnitChecker units;
    WorkCounts counts;
};

namespace {

class Analysis {
public:
    Analysis(Sources& sources, Analyzer::Memory& memory, const AnalysisOptions& options, Model& model)
        : sources(sources), memory(memory), options(options),
          model(model), context{sources.files, memory.indexAnalyses, options.limits, options.interrupted} {
        if (options.quick)
            context.quickSteps = quickSteps;
    }

    void run() {
        const ParsedFile& main = *model.main;
        model.context = options.context;
        model.withoutContext = options.mayBeLibrary && !main.globals && readsMissingGlobals();
        Structure structure = buildInstances(sources, options.limits, options.edits, model);
        for (const Override& given : options.overrides) {
            model.files.emplace(given.text->source->file, given.text);
            overrides[given.ownerPath].push_back(&given);
        }
        SectionAnalysis horizon;
        findHorizon(horizon);
        settingsKey = mix(context.horizon.value_or(-1), context.lenient, options.limits.work);
        memories.resize(model.instances.size());
        analyse(model.instances.front(), 0);
        lint(structure);
        memory.units.run(model, structure.problems);
        if (memory.instances.size() > model.instances.size())
            std::erase_if(memory.instances, [&](const auto& entry) { return entry.second.lastRun != thisRun; });
        memory.counts.enumerations += context.enumerations;
        model.pending = model.pending || horizon.pending;
        findUnknownPaths(model, options);
        collectDiagnostics(model, structure, horizon, options);
    }

private:
    bool readsMissingGlobals() const {
        for (const SectionPtr& section : model.main->sections)
            if (section->readsGlobals)
                for (const Reference& reference : section->references)
                    if (reference.qualifier.key == globalKey() &&
                        std::ranges::none_of(options.overrides, [&](const Override& given) {
                            return given.ownerPath == rootPathKey && given.definition().name.key == reference.name.key;
                        }))
                        return true;
        return false;
    }

    void findHorizon(SectionAnalysis& analysis) {
        const Section* section = model.main->horizon;
        std::optional<int64_t> written = section ? evaluateHorizon(context, model.root(), *section, analysis) : 1;
        if (!section && (model.withoutContext || model.main->sections[0]->broken))
            written.reset();
        model.horizon = options.context ? options.context->horizon : options.horizon ? options.horizon : written;
        model.writtenHorizon = written;
        context.horizon = model.horizon;
        context.lenient = options.lenient || (options.horizon && written && *options.horizon < *written);
    }

    bool readsHold(const Instance& instance, const SectionAnalysis& analysis, bool skipOwn) const {
        return std::ranges::all_of(analysis.reads, [&](const Read& read) {
            return (skipOwn && read.ownerPath == instance.pathKey) ||
                   lookUp(instance, read.usage, read.qualifier, read.name).fingerprint() == read.fingerprint;
        });
    }

    /// Points `slot` at the remembered table, or at a new one that `compute` fills.
    template <class Table, class Compute>
    void reuseOrAnalyse(const Instance& instance, std::shared_ptr<const Table>& slot, Memo<Table>& memo, Key own,
                        Key surroundings, Compute compute) {
        constexpr bool readsItself = std::is_same_v<Table, ParameterTable>;
        if (memo.table && memo.table->reusable && memo.own == own &&
            (memo.surroundings == surroundings || readsHold(instance, *memo.table, readsItself))) {
            slot = memo.table;
            memo.surroundings = surroundings;
            return;
        }
        auto table = std::make_shared<Table>();
        slot = table;
        compute(*table);
        finishReads(*table);
        memory.counts.sections++;
        model.pending = model.pending || table->pending;
        memo = {own, surroundings, slot};
    }

    /// `outer` is a key over all that the instance can see of its ancestors.
    void analyse(Instance& instance, Key outer) {
        InstanceMemory& remembered = memory.instances[instance.pathKey];
        remembered.lastRun = thisRun;
        memories[instance.id] = &remembered;
        if (!instance.block && !instance.isRoot())
            return;
        Key own = ownKey(instance);
        analyseParameters(instance, own, outer);
        Key names = instance.block ? mix(instance.name.key, instance.block->head->name.key) : 0;
        for (const Section* import : instance.imports)
            names = mix(names, import->name.key);
        Key scope = mix(outer, names, instance.parameters->key);

        // Nodes go first, since hyperedges read their variables.
        Key nodes = 0;
        for (Instance* child : instance.children) {
            if (child->isNode())
                analyse(*child, scope);
            nodes = mix(nodes, child->name.key, child->variables->key);
        }
        for (Instance* child : instance.children)
            if (!child->isNode())
                analyse(*child, mix(scope, nodes));
        if (instance.isRoot())
            return;

        const Block& block = *instance.block;
        if (instance.isNode())
            reuseOrAnalyse(instance, instance.variables, remembered.variables, mix(own, serialOf(block.variables)),
                           mix(scope, nodes),
                           [&](VariableTable& table) { declareVariables(context, instance, table); });
        auto statements = [&](std::shared_ptr<const StatementList>& slot, Memo<StatementList>& memo,
                              const Section* section) {
            if (section)
                reuseOrAnalyse(instance, slot, memo, mix(own, section->serial), mix(scope, instance.variables->key),
                               [&](StatementList& list) { analyseStatements(context, instance, *section, list); });
        };
        statements(instance.constraints, remembered.constraints, block.constraints);
        statements(instance.objectives, remembered.objectives, block.objectives);
    }

    Key ownKey(const Instance& instance) const {
        Key own = mix(settingsKey, instance.incomplete, instance.block ? instance.block->head->name.key : 0,
                      instance.isNode());
        for (const Section* import : instance.imports)
            own = mix(own, import->serial);
        for (Key label : instance.droppedLabels)
            own = mix(own, label);
        return own;
    }

    void analyseParameters(Instance& instance, Key own, Key outer) {
        const Section* section = instance.isRoot() ? instance.head : instance.block->parameters;
        bool readsData = (section && section->readsData) || std::ranges::any_of(instance.imports, &Section::readsData);
        std::span<const Override* const> given;
        if (auto found = overrides.empty() ? overrides.end() : overrides.find(instance.pathKey);
            found != overrides.end())
            given = found->second;
        for (const Override* one : given) {
            own = mix(own, one->section().serial);
            readsData = readsData || one->section().readsData;
        }
        const ParameterTable* inherited =
            instance.isRoot() && options.context ? options.context->root().parameters.get() : nullptr;
        own = mix(own, serialOf(section), instance.block ? serialOf(instance.block->expressions) : 0,
                  readsData ? sources.files.generation() : 0, inherited ? inherited->serial : 0);
        reuseOrAnalyse(instance, instance.parameters, memories[instance.id]->parameters, own, outer,
                       [&](ParameterTable& table) { evaluateParameters(context, instance, given, inherited, table); });
    }

    void lint(Structure& structure) {
        if (options.context)
            return;
        // A name can only be called unused while every use in the model is known.
        bool allKnown = structure.problems.empty() || std::ranges::all_of(structure.problems, [](const auto& entry) {
                            return infoOf(entry.second.code).severity != Severity::Error;
                        });
        for (const auto& [id, file] : model.files)
            allKnown = allKnown && countErrors(file->diagnostics) == 0;
        Key uses = 0;
        for (const Instance& instance : model.instances) {
            allKnown = allKnown && instance.parameters->reusable && instance.variables->reusable &&
                       instance.constraints->reusable && instance.objectives->reusable;
            uses += mix(instance.parameters->usesKey, instance.variables->usesKey, instance.constraints->usesKey,
                        instance.objectives->usesKey, instance.isNode());
        }
        if (allKnown && (!memory.mentions || memory.mentionsKey != uses)) {
            memory.mentions.emplace(model);
            memory.mentionsKey = uses;
        }
        const Mentions* mentions = allKnown && memory.mentions ? &*memory.mentions : nullptr;
        for (Instance& instance : model.instances) {
            Memo<SectionAnalysis>& memo =
                mentions ? memories[instance.id]->lints : memories[instance.id]->lintsWhileBroken;
            Key own = mix(instance.parameters->serial, instance.variables->serial, instance.constraints->serial,
                          mentions ? uses : 0);
            if (!memo.table || memo.own != own) {
                auto lints = std::make_shared<SectionAnalysis>();
                if (mentions) {
                    lintDeclarations(instance, *mentions, *lints);
                    lintStores(instance, *mentions, *lints);
                }
                lintConstraints(instance, *lints);
                memo = {own, 0, lints};
            }
            instance.lints = memo.table;
        }
        if (mentions)
            lintUnbounded(model, structure.problems);
    }

    Sources& sources;
    Analyzer::Memory& memory;
    const AnalysisOptions& options;
    Model& model;
    Context context;
    std::unordered_map<Key, std::vector<const Override*>> overrides; ///< By the path of their block.
    std::vector<InstanceMemory*> memories;                           ///< By instance id.
    Key settingsKey = 0;
    Key thisRun = freshKey();
};

} // namespace

Analyzer::Analyzer(Sources& sources) : sources(sources), memory(std::make_unique<Memory>()) {}
Analyzer::Analyzer(Analyzer&&) noexcept = default;
Analyzer::~Analyzer() = default;

const WorkCounts& Analyzer::counts() const {
    return memory->counts;
}

ModelPtr Analyzer::analyse(FileId main, const AnalysisOptions& options) {
    auto model = std::make_shared<Model>();
    model->main = sources.parse(main);
    Analysis(sources, *memory, options, *model).run();
    if (const ModelText& text = sources.files.text(main); !text.fault.empty()) {
        model->diagnostics = {
            Diagnostic(Code::UnreadableFile, {text.source, {}}, "cannot read this file: " + text.fault)};
        model->errors = 1;
        model->unknownOverrides.clear();
        model->unknownBlocks.clear();
    }
    return model;
}

} // namespace gboml
