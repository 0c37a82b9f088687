#include "compiler/ide/occurrences.h"

#include <algorithm>

namespace gboml {

namespace {

Place nameOf(const Section& head) {
    return {&head, head.name.span};
}

class Visitor {
public:
    Visitor(const View& view, const Section& section, const OccurrenceVisitor& visit, Span within)
        : model(*view.model), instance(*view.instance), section(section), visit(visit), within(within) {}

    void run() {
        if (section.name)
            emit({SymbolKind::Block, at(section.name), nameOf(section), {&instance}});
        importPath();
        for (const ParameterSyntax& parameter : section.parameters)
            declaredParameter(parameter.name);
        for (const VariableSyntax& variable : section.variables)
            emit({SymbolKind::Variable,
                  at(variable.name),
                  at(variable.name),
                  {&instance, nullptr, instance.variables->find(variable.name.key)}});
        for (const VisibilityChange& change : section.visibilityChanges)
            member(change.name, {&instance, nullptr, instance.variables->find(change.name.key)}, SymbolKind::Variable);
        for (const Name& name : section.salvaged)
            // A name that is declared soundly too is rather a use, as after a forgotten `#CONSTRAINTS`.
            if (Target target = lookUp(instance, Usage::Statement, 0, name.key);
                section.isImport || (target.found() && section.kind == SectionKind::Variables))
                member(name, target, SymbolKind::Parameter);
            else
                emit({section.kind == SectionKind::Variables ? SymbolKind::Variable : SymbolKind::Parameter, at(name),
                      at(name)});
        for (const Renaming& renaming : section.renamings) {
            const Instance* node = instance.parent->child(renamed(instance, renaming.from.key));
            emit({SymbolKind::Block, at(renaming.from), at(renaming.from), {node}});
            node = instance.parent->child(renaming.to.key);
            emit({SymbolKind::Block, at(renaming.to), node ? nameOf(*node->head) : Place{}, {node}});
        }
        for (const StatementSyntax& statement : section.statements) {
            if (statement.label)
                emit({SymbolKind::Label, at(statement.label), at(statement.label), {&instance}});
            declaredIndex(statement.loop);
        }
        for (const Loop& loop : section.loops)
            declaredIndex(loop);
        for (const Reference& reference : section.references)
            if (wanted(reference.name.span) || wanted(reference.qualifier.span))
                use(reference);
    }

private:
    Place at(const Name& name) const { return {&section, name.span}; }
    bool wanted(Span span) const { return !span.empty() && span.begin <= within.end && span.end >= within.begin; }

    void emit(const Occurrence& occurrence) const {
        if (wanted(occurrence.place.span))
            visit(occurrence);
    }

    void declaredIndex(const Loop& loop) const {
        if (loop.index)
            emit({SymbolKind::Index, at(loop.index), at(loop.index), {}, &loop});
    }

    void declaredParameter(const Name& name) const {
        Target target{&instance, instance.parameters->find(name.key)};
        if (section.kind == SectionKind::Horizon)
            emit({SymbolKind::Horizon, at(name), at(name)});
        else if (section.kind == SectionKind::Expressions)
            emit({SymbolKind::Label, at(name), at(name)});
        else if (section.isImport)
            member(name, target, SymbolKind::Parameter);
        else
            emit({SymbolKind::Parameter, at(name), at(name), target});
        // A library's own global gives way to the importer's, and so is the same symbol.
        if (section.kind == SectionKind::Globals && target.parameter &&
            target.parameter->declaration.section != &section)
            member(name, target, SymbolKind::Parameter);
    }

    /// A parameter or variable, which may be one whose declaration is broken.
    void member(const Name& name, const Target& target, SymbolKind unknownKind) const {
        Occurrence occurrence{target.variable    ? SymbolKind::Variable
                              : target.parameter ? SymbolKind::Parameter
                                                 : unknownKind,
                              at(name),
                              {},
                              target};
        if (target.found()) {
            occurrence.declaration = target.variable ? target.variable->declaration : target.parameter->declaration;
            // A global that only a setting declares has no place in any file.
            if (model.locate(occurrence.declaration).source->path.text().starts_with('<'))
                occurrence.declaration = {};
        } else if (target.owner) {
            for (const Section* part : sectionsOf(*target.owner))
                if (auto found = std::ranges::find(part->salvaged, name.key, &Name::key);
                    found != part->salvaged.end() && !part->isImport) {
                    occurrence.kind =
                        part->kind == SectionKind::Variables ? SymbolKind::Variable : SymbolKind::Parameter;
                    occurrence.declaration = {part, found->span};
                }
        }
        emit(occurrence);
    }

    void importPath() const {
        // Each step is a child of the one before, or of what that imports; the last is the next heading of the chain.
        auto position = std::ranges::find(instance.imports, &section);
        if (position == instance.imports.end() || section.importPath.empty())
            return;
        const Section* head = position + 1 != instance.imports.end() ? position[1]
                              : instance.block                       ? instance.block->head
                                                                     : nullptr;
        for (size_t i = section.importPath.size(); i-- > 0;) {
            const Name& step = section.importPath[i];
            bool last = i + 1 == section.importPath.size();
            if (head && head->name.key != step.key)
                head = importerOf(*head, step.key);
            emit({SymbolKind::Block, at(step), head ? nameOf(*head) : Place{}, {last ? &instance : nullptr}});
            const Block* block = head && i > 0 ? model.fileOf(*head).blockOf(*head) : nullptr;
            head = block && block->parent >= 0 ? model.fileOf(*head).block(block->parent).head : nullptr;
        }
    }

    /// An import, under this name, of the block with that heading.
    const Section* importerOf(const Section& head, Key name) const {
        for (const auto& [id, file] : model.files)
            for (const Block& block : file->blocks)
                if (block.head->name.key == name && !block.head->importPath.empty() &&
                    block.head->importPath.back().key == head.name.key)
                    return block.head;
        return nullptr;
    }

    const Loop* binding(const Name& name) const {
        const Loop* innermost = nullptr;
        auto consider = [&](const Loop& loop) {
            if (loop.index.key == name.key && loop.scope.touches(name.span.begin) &&
                !loop.range.touches(name.span.begin) && (!innermost || loop.scope.begin >= innermost->scope.begin))
                innermost = &loop;
        };
        auto after = std::ranges::upper_bound(section.statements, name.span.begin, {},
                                              [](const auto& s) { return s.span.begin; });
        if (after != section.statements.begin())
            consider(after[-1].loop);
        std::ranges::for_each(section.loops, consider);
        return innermost;
    }

    void use(const Reference& reference) const {
        const Name& name = reference.name;
        if (!reference.qualifier) {
            const Section* horizon = (model.context ? *model.context : model).main->horizon;
            if (const Loop* loop = binding(name))
                return emit({SymbolKind::Index, at(name), at(loop->index), {}, loop});
            if (name.text == "T")
                return emit({SymbolKind::Horizon, at(name),
                             horizon && !horizon->parameters.empty() ? Place{horizon, horizon->parameters[0].name.span}
                                                                     : Place{}});
            if (name.text == "t" && !instance.parameters->find(name.key))
                return emit({SymbolKind::Time, at(name)});
        }
        bool inStatement = section.kind == SectionKind::Constraints || section.kind == SectionKind::Objectives ||
                           section.kind == SectionKind::Expressions ||
                           (section.kind == SectionKind::Hyperedge && !section.isImport);
        Usage usage = reference.isLink ? Usage::Link : inStatement ? Usage::Statement : Usage::Definition;
        Target target = lookUp(instance, usage, reference.qualifier.key, name.key);
        member(name, target, SymbolKind::Variable);
        if (reference.qualifier.key == globalKey())
            emit({SymbolKind::Globals, at(reference.qualifier), {}, {target.owner}});
        else if (reference.qualifier)
            emit({SymbolKind::Block,
                  at(reference.qualifier),
                  headingFor(reference.qualifier, target.owner),
                  {target.owner}});
    }

    /// Which of a block's names a qualifier spells: by choice one in the same file.
    Place headingFor(const Name& qualifier, const Instance* owner) const {
        for (size_t i = instance.imports.size(); i-- > 0;)
            for (const Renaming& renaming : instance.imports[i]->renamings)
                if (renaming.from.key == qualifier.key)
                    return {instance.imports[i], renaming.from.span};
        if (!owner)
            return {};
        bool enclosing = false;
        for (const Instance* outer = &instance; outer; outer = outer->parent)
            enclosing = enclosing || outer == owner;
        const Section* best = owner->head;
        for (const Section* head : enclosing ? sectionsOf(*owner) : std::vector<const Section*>{})
            if (head->name.key == qualifier.key && (best->name.key != qualifier.key || head->file == section.file))
                best = head;
        return nameOf(*best);
    }

    const Model& model;
    const Instance& instance;
    const Section& section;
    const OccurrenceVisitor& visit;
    Span within;
};

} // namespace

void visitOccurrences(const View& view, const Section& section, const OccurrenceVisitor& visit, Span within) {
    Visitor(view, section, visit, within).run();
}

std::vector<Meaning> meaningsAt(Models& models, const Cursor& cursor) {
    std::vector<Meaning> meanings;
    uint32_t offset = cursor.local();
    for (const View& view : models.viewsOf(cursor.section()))
        visitOccurrences(view, cursor.section(),
                         [&](const Occurrence& found) {
                             meanings.push_back({view, found});
                         },
                         {offset, offset});
    return meanings;
}

std::vector<PathLiteral> pathsIn(const Section& section) {
    std::vector<PathLiteral> paths;
    if (section.importFile)
        paths.push_back(section.importFile);
    for (const ParameterSyntax& parameter : section.parameters)
        if (parameter.data)
            paths.push_back(parameter.data);
    return paths;
}

std::optional<PathLiteral> pathAt(const Section& section, uint32_t offset) {
    for (const PathLiteral& path : pathsIn(section))
        if (path.span.touches(offset))
            return path;
    return std::nullopt;
}

std::vector<Mention> mentionsAt(Models& models, const Cursor& cursor, bool here) {
    using Spot = std::pair<const Section*, uint32_t>;
    auto spotOf = [](Place place) { return Spot(place.section, place.span.begin); };
    std::vector<Meaning> meanings = meaningsAt(models, cursor);
    std::erase_if(meanings, [](const Meaning& meaning) { return !meaning.occurrence.declaration.section; });
    if (meanings.empty())
        return {};
    Place start = meanings[0].occurrence.place;
    std::string_view word = start.section->textOf(start.span);

    // Mentions and declarations are the corners of a graph, and the symbol is the part that hangs together.
    std::multimap<Spot, Spot> edges;
    std::map<Spot, Mention> found;
    std::set<ModelPtr> analysed;
    for (FileId file : here ? std::vector{start.section->file} : models.connected(start.section->file))
        for (const ModelPtr& model : models.around(file))
            analysed.insert(model);
    for (const ModelPtr& model : analysed)
        for (const Instance& instance : model->instances) {
            std::vector<const Section*> sections = sectionsOf(instance);
            if (instance.isRoot() && model->main->horizon)
                sections.push_back(model->main->horizon);
            for (const Section* section : sections)
                if (section->text.find(word) != std::string::npos)
                    visitOccurrences({model, &instance}, *section, [&](const Occurrence& occurrence) {
                        if (!occurrence.declaration.section || section->textOf(occurrence.place.span) != word)
                            return;
                        Spot spot = spotOf(occurrence.place);
                        edges.emplace(spot, spotOf(occurrence.declaration));
                        edges.emplace(spotOf(occurrence.declaration), spot);
                        found.try_emplace(spot, Mention{model->locate(occurrence.place), false})
                            .first->second.declares |= occurrence.declares();
                    });
        }
    std::vector<Mention> mentions;
    std::set<Spot> reached{spotOf(start)};
    for (std::vector<Spot> waiting{spotOf(start)}; !waiting.empty();) {
        Spot spot = waiting.back();
        waiting.pop_back();
        if (found.contains(spot) && (!here || spot.first->file == start.section->file))
            mentions.push_back(found.at(spot));
        for (auto [edge, end] = edges.equal_range(spot); edge != end; ++edge)
            if (reached.insert(edge->second).second)
                waiting.push_back(edge->second);
    }
    std::ranges::sort(mentions, {},
                      [](const Mention& m) { return std::tie(m.location.source->path, m.location.span); });
    return mentions;
}

} // namespace gboml
