#include "compiler/ide/models.h"

#include <algorithm>
#include <utility>

namespace gboml {

ModelPtr Models::entry(FileId file) {
    Analysed& known = analysed[{file, false}];
    known.asked = true;
    if (known.model)
        return known.model;
    Settings settings = project.settingsOf(file).settings;
    settingFaults.erase(file);
    try {
        known.options = project.optionsFor(settings);
    } catch (const UsageError& error) {
        settingFaults[file] = error.what();
        settings.set.clear();
        settings.drop.clear();
        known.options = project.optionsFor(settings);
    }
    known.options.mayBeLibrary = known.options.quick = true;
    return known.model = project.analyse(file, known.options);
}

std::vector<ModelPtr> Models::users(FileId file) {
    std::vector<ModelPtr> models;
    for (FileId main : workspace.entriesOf(file))
        models.push_back(entry(main));
    if (models.empty())
        models.push_back(entry(file));
    return models;
}

ModelPtr Models::library(FileId file) {
    if (workspace.isEntry(file) || workspace.entriesOf(file).empty())
        return nullptr;
    AnalysisOptions options = libraryOptions(project.settingsOf(file).settings, file, users(file));
    options.quick = true;
    Analysed& known = analysed[{file, true}];
    known.asked = true;
    if (!known.model || known.model->context != options.context) {
        known.options = std::move(options);
        known.model = project.analyse(file, known.options, 1);
    }
    return known.model;
}

std::vector<ModelPtr> Models::around(FileId file) {
    std::vector<ModelPtr> models = users(file);
    if (ModelPtr own = library(file))
        models.push_back(own);
    return models;
}

std::vector<View> Models::viewsOf(const Section& section) {
    std::vector<View> views;
    for (const ModelPtr& model : around(section.file))
        for (const Instance& instance : model->instances)
            if (isPartOf(section, instance) || (instance.isRoot() && model->main->horizon == &section))
                views.push_back({model, &instance});
    return views;
}

std::vector<FileId> Models::connected(FileId file) {
    std::set<FileId> entries(workspace.entriesOf(file).begin(), workspace.entriesOf(file).end()), files{file};
    for (size_t before = 0; std::exchange(before, files.size() + entries.size()) != files.size() + entries.size();)
        for (FileId other : workspace.models())
            if (const auto& list = workspace.entriesOf(other);
                std::ranges::any_of(list, [&](FileId e) { return entries.contains(e); })) {
                files.insert(other);
                entries.insert(list.begin(), list.end());
            }
    return {files.begin(), files.end()};
}

void Models::invalidate(std::optional<FileId> edited) {
    workspace.update(edited);
    bool all = !edited || generation != project.files.generation();
    generation = project.files.generation();
    for (auto& [key, known] : analysed)
        if (known.model && (all || known.model->files.contains(*edited)))
            outdated.push_back(std::move(known.model));
}

void Models::sweep() {
    outdated.clear();
    std::set<FileId> unused;
    for (const auto& [key, known] : analysed)
        unused.insert(key.first);
    for (auto& [key, known] : analysed)
        if (std::exchange(known.asked, false))
            unused.erase(key.first);
    std::erase_if(analysed, [&](const auto& item) { return unused.contains(item.first.first); });
    for (FileId file : unused)
        project.forget(file);
}

bool Models::anyPending() const {
    return std::ranges::any_of(analysed,
                               [](const auto& item) { return item.second.model && item.second.model->pending; });
}

void Models::finishPending(const std::function<bool()>& interrupted) {
    for (auto& [key, known] : analysed) {
        if (!known.model || !known.model->pending)
            continue;
        AnalysisOptions options = known.options;
        options.quick = false;
        options.interrupted = interrupted;
        known.model = project.analyse(key.first, options, key.second ? 1 : 0);
    }
}

bool isPartOf(const Section& section, const Instance& instance) {
    const Block* block = instance.block;
    return instance.head == &section || std::ranges::count(instance.imports, &section) > 0 ||
           (block &&
            (block->head == &section || block->parameters == &section || block->variables == &section ||
             block->expressions == &section || block->constraints == &section || block->objectives == &section));
}

std::vector<const Section*> sectionsOf(const Instance& instance) {
    std::vector<const Section*> sections = instance.imports;
    if (const Block* block = instance.block)
        sections.insert(sections.end(), {block->head, block->parameters, block->variables, block->expressions,
                                         block->constraints, block->objectives});
    else if (instance.isRoot())
        sections.push_back(instance.head);
    std::erase(sections, nullptr);
    return sections;
}

} // namespace gboml
