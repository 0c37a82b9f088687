// Turns the problems of a model's parts into its list of diagnostics.

#include "compiler/platform/system.h"
#include "compiler/sema/analyzer.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

std::array<const SectionAnalysis*, 5> analysesOf(const Instance& instance) {
    return {instance.parameters.get(), instance.variables.get(), instance.constraints.get(), instance.objectives.get(),
            instance.lints.get()};
}

bool isWindowsPath(Code code) {
    return code == Code::WindowsModelPath || code == Code::WindowsDataPath;
}

class Collector {
public:
    Collector(Model& model, const AnalysisOptions& options) : model(model), options(options), main(*model.main) {}

    void run(const Structure& structure, const SectionAnalysis& horizon) {
        out = main.diagnostics;
        for (const auto& [file, instance] : structure.libraries)
            for (const Diagnostic& diagnostic : model.files.at(file)->diagnostics)
                addImportInMain(*instance, out.emplace_back(diagnostic));
        for (const auto& [instance, problem] : structure.problems)
            add(*instance, problem);
        bool intact = countErrors(out) == 0;
        for (const Problem& problem : horizon.problems)
            add(model.root(), problem);
        for (const Instance& instance : model.instances) {
            for (const SectionAnalysis* analysis : analysesOf(instance))
                for (const Problem& problem : analysis->problems)
                    add(instance, problem);
            for (const auto& [place, fault] : instance.parameters->dataFaults) {
                Diagnostic& diagnostic = out.emplace_back(fault);
                Location import = diagnostic.imports.emplace_back(visible(instance, place));
                diagnostic.notes.push_back({import, "the file is imported here"});
                if (import.source != main.source && diagnostic.severity == Severity::Error)
                    addImportInMain(instance, diagnostic);
            }
        }
        if (model.withoutContext)
            warnWithoutContext();
        else if (!options.context)
            checkMainFile(intact);
        for (const Override& given : options.overrides)
            if (auto idle = idleGlobal(model, given.path); idle && idle->looksMisspelt && countErrors(out) == 0)
                out.emplace_back(Code::UnknownSetting, top(), idle->message);
        applySeverities();
        sortAndMerge(out, main.source.get());
        // Only what lies in one file is one fault for all models.
        for (Diagnostic& diagnostic : out)
            if (!isWindowsPath(diagnostic.code) && diagnostic.code != Code::UnknownHeading)
                diagnostic.cause = 0;
        model.errors = countErrors(out);
        model.diagnostics = std::move(out);
    }

private:
    const Override* overrideAt(Place place) const {
        auto found =
            std::ranges::find(options.overrides, place.section, [](const Override& given) { return &given.section(); });
        return found == options.overrides.end() ? nullptr : &*found;
    }

    Location top() const {
        const Section& first = *main.sections[std::min<size_t>(1, main.sections.size() - 1)];
        return main.locate(first, first.heading);
    }

    /// A setting is in no file, so its faults show at the parameter that it replaces.
    Location visible(const Instance& instance, Place place) const {
        const Override* given = overrideAt(place);
        if (!given)
            return model.locate(place);
        const Parameter* replaced = instance.parameters->find(given->definition().name.key);
        return replaced && !overrideAt(replaced->declaration) ? model.locate(replaced->declaration) : top();
    }

    void addImportInMain(const Instance& instance, Diagnostic& diagnostic) const {
        std::optional<Location> outermost;
        for (const Instance* part = &instance; !part->isRoot(); part = part->parent)
            if (part->head->isImport)
                outermost = model.locate({part->head, part->head->importFile.span});
        if (outermost)
            diagnostic.imports.push_back(*outermost);
    }

    void add(const Instance& instance, const Problem& problem) {
        if (chosenSeverity(problem.code) == Severity::Off)
            return;
        if (const Override* given = overrideAt(problem.place)) {
            out.emplace_back(problem.code, visible(instance, problem.place),
                             fmt::format("in the value set for {}: {}", quote(given->path), problem.message));
            return;
        }
        Diagnostic& diagnostic = out.emplace_back(model.fileOf(*problem.place.section).diagnose(problem));
        if (problem.note && diagnostic.notes.empty())
            diagnostic.notes.push_back({visible(instance, problem.note->first), problem.note->second});
        if (diagnostic.location.source == main.source)
            return;
        std::vector<std::string> chain;
        for (const Instance* part = &instance; !part->isRoot(); part = part->parent)
            for (size_t i = part->imports.size(); i-- > 0;) {
                const Section* import = part->imports[i];
                if (import == problem.place.section)
                    continue;
                Location location = model.locate({import, import->name.span});
                chain.push_back(location.brief());
                diagnostic.notes.push_back({location, "imported here as " + quote(import->name.text)});
            }
        diagnostic.instance = quote(instance.path());
        for (size_t i = 0; i < chain.size(); i++)
            diagnostic.instance += (i == 0 ? ", imported at " : ", from ") + chain[i];
        addImportInMain(instance, diagnostic);
    }

    void warnWithoutContext() {
        for (const SectionPtr& section : main.sections)
            for (const Reference& reference : section->references)
                if (reference.qualifier.key == globalKey()) {
                    out.emplace_back(
                        Code::NoContext,
                        main.locate(*section, {reference.qualifier.span.begin, reference.name.span.end}),
                        "this file uses globals but has no `#GLOBAL`, and no model imports it; it is checked "
                        "as a library whose globals are unknown");
                    return;
                }
    }

    void checkMainFile(bool intact) {
        bool hasNode = std::ranges::any_of(model.root().children, &Instance::isNode);
        if (!main.horizon && !options.horizon && hasNode && model.horizon)
            out.emplace_back(Code::MissingHorizon, top(), "there is no `#TIMEHORIZON`, so `T` is 1");
        if (intact &&
            std::ranges::all_of(model.instances, [](const Instance& i) { return i.objectives->entries.empty(); }))
            out.emplace_back(Code::NoObjective, top(),
                             hasNode ? "the model has no objective; add `#OBJECTIVES` and a `min:` line to a node"
                             : main.sections.size() == 1 ? "the file is empty; a model needs at least one `#NODE`"
                                                         : "the model has no `#NODE`");
    }

    std::optional<Severity> chosenSeverity(Code code) const {
        for (Code named : {code, familyOf(code)})
            if (auto chosen = options.severities.find(named); chosen != options.severities.end())
                return chosen->second;
        return std::nullopt;
    }

    /// A fault of a data file is silenced at its import.
    bool isSilenced(const Diagnostic& diagnostic) const {
        auto silences = [&](const Location& at) {
            auto file = model.files.find(at.source->file);
            return file != model.files.end() &&
                   std::ranges::any_of(file->second->silences, [&](const Silence& silence) {
                       return (silence.code == diagnostic.code || silence.code == familyOf(diagnostic.code)) &&
                              silence.statement.begin <= at.span.begin && at.span.begin < silence.statement.end;
                   });
        };
        bool inData = infoOf(diagnostic.code).kind == DiagnosticKind::Data && diagnostic.instance.empty();
        return silences(diagnostic.location) ||
               (inData && !diagnostic.imports.empty() && silences(diagnostic.imports[0]));
    }

    void applySeverities() {
        for (Diagnostic& diagnostic : out) {
            Severity usual = onWindows && isWindowsPath(diagnostic.code) ? Severity::Hint : diagnostic.severity;
            diagnostic.severity =
                isSilenced(diagnostic) ? Severity::Off : chosenSeverity(diagnostic.code).value_or(usual);
        }
        std::erase_if(out, [](const Diagnostic& diagnostic) { return diagnostic.severity == Severity::Off; });
    }

    Model& model;
    const AnalysisOptions& options;
    const ParsedFile& main;
    std::vector<Diagnostic> out;
};

} // namespace

std::optional<IdleGlobal> idleGlobal(const Model& model, const std::string& path) {
    const ParameterTable& globals = *model.root().parameters;
    const Parameter* global =
        path.starts_with("global.") ? globals.find(hashBytes(path.substr(path.find('.') + 1))) : nullptr;
    if (!global || global->declaration.section->file == model.main->source->file)
        return std::nullopt;
    auto readsIt = [&](const Read& read) { return read.ownerPath == rootPathKey && read.name == global->name.key; };
    for (const Instance& instance : model.instances)
        for (const SectionAnalysis* analysis : analysesOf(instance))
            if (std::ranges::any_of(analysis->reads, readsIt))
                return std::nullopt;
    Nearest nearest(global->name.text);
    for (const Parameter& other : globals.entries)
        if (&other != global)
            nearest.consider(other.name.text);
    std::string hint = nearest.best().empty() ? "" : "; did you mean " + quote("global." + nearest.best()) + "?";
    return IdleGlobal{"the model neither has nor reads " + quote(path) + hint, !hint.empty()};
}

void collectDiagnostics(Model& model, const Structure& structure, const SectionAnalysis& horizon,
                        const AnalysisOptions& options) {
    Collector(model, options).run(structure, horizon);
}

} // namespace gboml
