#include "compiler/sema/bind/instances.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>
#include <utility>

namespace gboml {

ParsedPtr Sources::parse(FileId file) {
    return parsers[file].parse(files.text(file).source);
}

int64_t Sources::sectionsParsed() const {
    int64_t total = 0;
    for (const auto& [file, parser] : parsers)
        total += parser.sectionsParsed();
    return total;
}

namespace {

/// An empty table without an owner, so that copying the pointer counts no references.
template <class Table>
std::shared_ptr<const Table> emptyTable() {
    static const Table table{};
    return {std::shared_ptr<void>(), &table};
}

struct Found {
    const ParsedFile* file = nullptr;
    const Block* block = nullptr;
    bool inserted = false;
};

class Builder {
public:
    Builder(Sources& sources, const Limits& limits, const TreeEdits& edits, Model& model)
        : sources(sources), limits(limits), edits(edits), model(model) {}

    Structure run() {
        const ParsedFile& main = *model.main;
        model.files.emplace(main.source->file, model.main);
        active.push_back(main.source->file);
        Instance& root = add(nullptr, main.globals);
        root.pathKey = rootPathKey;
        root.incomplete =
            model.withoutContext || main.sections[0]->broken ||
            (main.horizon && main.horizon->broken && !main.globals) ||
            (!main.diagnostics.empty() && std::ranges::any_of(main.sections, [&](const SectionPtr& section) {
                return section->kind == SectionKind::Globals && section.get() != main.globals;
            }));
        addChildren(root, main, main.topLevel, 1);
        return std::move(structure);
    }

private:
    Instance& add(const Instance* parent, const Section* head) {
        Instance& instance = model.instances.emplace_back();
        instance.id = static_cast<InstanceId>(model.instances.size() - 1);
        instance.parent = parent;
        instance.head = head;
        instance.parameters = emptyTable<ParameterTable>();
        instance.variables = emptyTable<VariableTable>();
        instance.constraints = instance.objectives = emptyTable<StatementList>();
        instance.lints = emptyTable<SectionAnalysis>();
        return instance;
    }

    void addChildren(Instance& parent, const ParsedFile& file, const std::vector<int32_t>& blocks, int depth) {
        std::vector<Found> members;
        members.reserve(blocks.size());
        for (int32_t index : blocks)
            members.push_back({&file, &file.block(index)});
        applyEdits(parent, members);
        parent.children.reserve(members.size());
        for (Found member : members) {
            const Block& written = *member.block;
            if (!withinLimits(parent, *written.head, depth))
                break;
            Instance& instance = add(&parent, written.head);
            instance.name = written.head->name;
            instance.pathKey = mix(parent.pathKey, instance.name.key);
            parent.children.push_back(&instance);

            size_t activeBefore = active.size();
            // Added text stands outside the model's chain of imports, so it may import from the main file too.
            std::vector<FileId> outerChain;
            if (member.inserted)
                outerChain = std::exchange(active, {member.file->source->file});
            current = &instance;
            Found content = follow(member, &instance.imports);
            instance.block = content.block;
            instance.incomplete = !content.block || content.block->incomplete;
            if (instance.name)
                checkNotTime(scratch, *instance.head, instance.name);
            flush(instance);
            if (content.block &&
                (!content.block->children.empty() || !edits.removals.empty() || !edits.insertions.empty()))
                addChildren(instance, *content.file, content.block->children, depth + 1);
            if (member.inserted)
                active = std::move(outerChain);
            active.resize(activeBefore);
        }
        indexChildren(parent);
    }

    void applyEdits(Instance& parent, std::vector<Found>& members) {
        auto nameOf = [](Found member) { return member.block->head->name.key; };
        for (const Insertion& insertion : edits.insertions) {
            if (insertion.ownerPath != parent.pathKey || !(parent.isRoot() || parent.isNode()))
                continue;
            const ParsedFile& file = *insertion.text;
            if (model.files.try_emplace(file.source->file, insertion.text).second)
                structure.libraries.emplace_back(file.source->file, &parent);
            for (int32_t index : file.topLevel) {
                Found added{&file, &file.block(index), true};
                auto namesake = std::ranges::find(members, nameOf(added), nameOf);
                (namesake == members.end() ? members.emplace_back() : *namesake) = added;
            }
        }
        for (const Removal& removal : edits.removals) {
            if (removal.ownerPath != parent.pathKey)
                continue;
            bool isBlock = std::erase_if(members, [&](Found member) { return nameOf(member) == removal.name; }) > 0;
            (isBlock ? parent.droppedChildren : parent.droppedLabels).push_back(removal.name);
        }
    }

    bool withinLimits(Instance& parent, const Section& head, int depth) {
        bool tooMany = static_cast<int64_t>(model.instances.size()) > limits.instances;
        if (!tooMany && depth <= maxBlockDepth)
            return true;
        if (!std::exchange(limitPassed, true))
            report(scratch, Code::ImportLimit, {&head, head.name.span},
                   tooMany
                       ? fmt::format("the model has more than {} nodes and hyperedges; `--limit instances=N` raises "
                                     "the limit",
                                     grouped(limits.instances))
                       : fmt::format("imported nodes nest deeper than the limit of {}", maxBlockDepth));
        flush(parent);
        parent.incomplete = true;
        return false;
    }

    void indexChildren(Instance& parent) {
        auto& index = parent.childrenByName;
        index.reserve(parent.children.size());
        for (const Instance* child : parent.children)
            if (child->name)
                index.emplace_back(child->name.key, child);
        std::ranges::sort(index, {}, [](const auto& entry) { return std::pair(entry.first, entry.second->id); });
        for (size_t i = 0; i < index.size(); i++) {
            const Instance& child = *index[i].second;
            const Instance* clash = i > 0 && index[i - 1].first == index[i].first ? index[i - 1].second : nullptr;
            for (const Instance* ancestor = &parent; !clash && !ancestor->isRoot(); ancestor = ancestor->parent)
                clash = ancestor->name.key == child.name.key ? ancestor : nullptr;
            if (!clash)
                continue;
            reportDuplicate(scratch, clash->isNode() ? "node" : "hyperedge", {child.head, child.name.span},
                            {clash->head, clash->name.span});
            flush(parent);
        }
    }

    void flush(const Instance& instance) {
        for (Problem& problem : scratch.problems)
            structure.problems.emplace_back(&instance, std::move(problem));
        scratch.problems.clear();
    }

    /// Follows a block through any imports to the one with the content.
    Found follow(Found found, std::vector<const Section*>* imports) {
        while (found.block && found.block->head->isImport) {
            if (imports)
                imports->push_back(found.block->head);
            found = import(*found.block->head);
        }
        return found;
    }

    Found import(const Section& head) {
        const ParsedFile* file = head.importPath.empty() ? nullptr : open(head);
        if (!file)
            return {};
        Found found{file};
        for (const Name& step : head.importPath) {
            if (found.block) {
                found = follow(found, nullptr);
                if (!found.block)
                    return {};
            }
            const Block* outer = std::exchange(found.block, nullptr);
            found.block =
                outer ? findAmong(*found.file, outer->children, step.key) : findTopLevel(*found.file, step.key);
            if (!found.block) {
                reportMissing(head, step, *found.file, outer);
                return {};
            }
        }
        if (found.block->head->kind == head.kind)
            return found;
        const Name& last = head.importPath.back();
        report(scratch, Code::MissingBlock, {&head, last.span},
               quote(last.text) + (found.block->isNode() ? " is a node; import it with `#NODE`"
                                                         : " is a hyperedge; import it with `#HYPEREDGE`"));
        return {};
    }

    const ParsedFile* open(const Section& head) {
        Place place{&head, head.importFile.span};
        const Resolution* path =
            resolvePath(sources.files, scratch, head, head.importFile, Code::MissingModelFile, Code::WindowsModelPath);
        if (!path)
            return nullptr;
        FileId id = path->file;
        if (std::ranges::count(active, id) > 0) {
            report(scratch, Code::ImportCycle, place,
                   quote(head.importFile.text) +
                       (id == active[0] ? " is the main file" : " is already being imported from") +
                       ", so this import closes a cycle");
        } else if (active.size() > maxImportDepth) {
            report(scratch, Code::ImportLimit, place,
                   fmt::format("imports chain deeper than the limit of {}", maxImportDepth));
        } else if (const std::string& fault = sources.files.text(id).fault; !fault.empty()) {
            report(scratch, Code::MissingModelFile, place,
                   fmt::format("cannot read {}: {}", quote(path->path.native()), fault));
        } else {
            active.push_back(id);
            auto [known, added] = model.files.try_emplace(id);
            if (added) {
                known->second = sources.parse(id);
                structure.libraries.emplace_back(id, current);
            }
            return known->second.get();
        }
        return nullptr;
    }

    static const Block* findAmong(const ParsedFile& file, const std::vector<int32_t>& blocks, Key name) {
        auto found = std::ranges::find(blocks, name, [&](int32_t index) { return file.block(index).head->name.key; });
        return found == blocks.end() ? nullptr : &file.block(*found);
    }

    const Block* findTopLevel(const ParsedFile& file, Key name) {
        constexpr size_t few = 64;
        if (file.topLevel.size() <= few)
            return findAmong(file, file.topLevel, name);
        auto& index = topLevelByName[&file];
        if (index.empty())
            for (int32_t block : file.topLevel)
                index.emplace(file.block(block).head->name.key, &file.block(block));
        auto found = index.find(name);
        return found == index.end() ? nullptr : found->second;
    }

    void reportMissing(const Section& head, const Name& step, const ParsedFile& file, const Block* outer) {
        if (countErrors(file.diagnostics) > 0)
            return;
        Nearest nearest(step.text);
        for (int32_t index : outer ? outer->children : file.topLevel)
            nearest.consider(file.block(index).head->name.text);
        Problem& problem =
            report(scratch, Code::MissingBlock, {&head, step.span},
                   fmt::format("{} has no block {}{}", quote(outer ? outer->head->name.text : head.importFile.text),
                               quote(step.text), nearest.hint()));
        if (!nearest.best().empty())
            problem.fixes.push_back({"Change to " + quote(nearest.best()), step.span, nearest.best()});
    }

    Sources& sources;
    const Limits& limits;
    const TreeEdits& edits;
    Model& model;
    Structure structure;
    SectionAnalysis scratch;
    const Instance* current = nullptr;
    std::vector<FileId> active; ///< The main file, and those being imported from.
    std::unordered_map<const ParsedFile*, std::unordered_map<Key, const Block*>> topLevelByName;
    bool limitPassed = false;
};

} // namespace

Structure buildInstances(Sources& sources, const Limits& limits, const TreeEdits& edits, Model& model) {
    return Builder(sources, limits, edits, model).run();
}

} // namespace gboml
