#include "compiler/syntax/parsed_file.h"

#include "compiler/source/limits.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <cassert>
#include <fmt/core.h>

namespace gboml {

namespace {

const Section*& slotFor(Block& block, SectionKind kind) {
    switch (kind) {
    case SectionKind::Parameters: return block.parameters;
    case SectionKind::Variables: return block.variables;
    case SectionKind::Expressions: return block.expressions;
    case SectionKind::Constraints: return block.constraints;
    default: return block.objectives;
    }
}

class Assembler {
public:
    explicit Assembler(ParsedFile& file) : file(file) {}

    void run() {
        bool anyDirective = false;
        file.blocks.reserve(file.sections.size() / 3);
        for (size_t i = 0; i < file.sections.size(); i++) {
            const Section& section = *file.sections[i];
            if (section.faulty) {
                for (const Problem& problem : section.problems)
                    file.diagnostics.push_back(file.diagnose(problem));
                if (section.unfinished)
                    reportUnfinished(*section.unfinished,
                                     i + 1 < file.sections.size() ? file.sections[i + 1].get() : nullptr);
            }
            place(section);
            afterUnknownHeading = section.hasUnknownHeading;
            anyUnknownHeading = anyUnknownHeading || afterUnknownHeading;
            anyDirective = anyDirective || section.hasDirective;
        }
        while (!open.empty())
            closeUnfinishedNode();
        link();
        if (anyDirective)
            readSilences(file);
    }

private:
    Location lastToken() const {
        const Section& last = *file.sections.back();
        return file.locate(last, {last.contentEnd, last.contentEnd});
    }

    void reportUnfinished(const Problem& problem, const Section* next) {
        Diagnostic diagnostic = file.diagnose(problem);
        diagnostic.location = next ? file.locate(*next, next->heading) : lastToken();
        diagnostic.message += next ? quote(next->textOf(next->heading)) : "the end of the file";
        if (!next && problem.code == Code::MissingSemicolon) {
            diagnostic.code = Code::MissingLastSemicolon;
            diagnostic.severity = infoOf(diagnostic.code).severity;
            diagnostic.notes.clear();
            diagnostic.fixes.at(0).keepsMatrix = true;
        }
        file.diagnostics.push_back(std::move(diagnostic));
    }

    void misplaced(const Section& section, const std::string& rule) {
        // A misspelt heading has its error already, and what it was meant to be is only a guess.
        std::string_view word = section.textOf(section.heading);
        if (headingOf(word)->spelling == word && !afterUnknownHeading)
            file.diagnostics.emplace_back(Code::MisplacedHeading, file.locate(section, section.heading),
                                          fmt::format("`{}` cannot stand here; {}", word, rule));
    }

    void place(const Section& section) {
        switch (section.kind) {
        case SectionKind::Preamble: return;
        case SectionKind::Horizon:
        case SectionKind::Globals: return placeFileSection(section);
        case SectionKind::Node:
        case SectionKind::Hyperedge: return openBlock(section);
        default: return placeBlockSection(section);
        }
    }

    void placeFileSection(const Section& section) {
        bool isHorizon = section.kind == SectionKind::Horizon;
        const Section*& slot = isHorizon ? file.horizon : file.globals;
        if (slot || !file.blocks.empty() || (isHorizon && file.globals))
            misplaced(section, "a file has at most one `#TIMEHORIZON`, then at most one `#GLOBAL`, then its blocks");
        slot = slot ? slot : &section;
    }

    void openBlock(const Section& section) {
        Block block{&section};
        block.parent = open.empty() ? -1 : open.back();
        block.extent = file.locate(section, {0, section.contentEnd}).span;
        block.incomplete = section.broken && !section.isImport;
        current = static_cast<int32_t>(file.blocks.size());
        reached = SectionKind::Node;
        file.blocks.push_back(block);
        if (section.kind == SectionKind::Node && !section.isImport)
            open.push_back(current);
    }

    void placeBlockSection(const Section& section) {
        if (current < 0)
            return misplaced(section, "expected `#NODE` or `#HYPEREDGE` before it");
        if (section.kind == SectionKind::Variables && !open.empty()) {
            current = open.back();
            open.pop_back();
            reached = SectionKind::Parameters;
        }
        Block& block = file.blocks[current];
        auto name = [&] { return quote(block.head->name.text); };
        bool allowed =
            block.isNode() || (section.kind != SectionKind::Variables && section.kind != SectionKind::Objectives);
        if (block.head->isImport || !allowed) {
            if (!block.head->broken)
                misplaced(section, block.head->isImport
                                       ? name() + " is an import, which has no sections of its own"
                                       : name() + " is a hyperedge, which has no variables or objectives");
            block.incomplete = true;
            return;
        }
        if (section.kind > SectionKind::Variables && !open.empty() && open.back() == current) {
            misplaced(section, "expected the `#VARIABLES` of node " + name() + " before it");
            block.incomplete = true;
            open.pop_back();
        } else if (section.kind <= reached) {
            misplaced(section, "the sections of " + name() + " come once each, in the order `#PARAMETERS`, " +
                                   (block.isNode() ? "`#VARIABLES`, `#EXPRESSION`, `#CONSTRAINTS`, `#OBJECTIVES`"
                                                   : "`#EXPRESSION`, `#CONSTRAINTS`"));
            block.incomplete = true;
        }
        reached = std::max(reached, section.kind);
        const Section*& slot = slotFor(block, section.kind);
        slot = slot ? slot : &section;
        block.extent.end = file.offsetOf(section) + section.contentEnd;
    }

    void closeUnfinishedNode() {
        Block& block = file.blocks[open.back()];
        block.incomplete = true;
        abandoned.resize(file.blocks.size());
        abandoned[open.back()] = true;
        open.pop_back();
        if (block.head->broken || anyUnknownHeading)
            return;
        Location name = file.locate(*block.head, block.head->name.span);
        Diagnostic& diagnostic = file.diagnostics.emplace_back(
            Code::MisplacedHeading, lastToken(),
            fmt::format("expected the `#VARIABLES` of node {} (line {}), found the end of the file; every node needs "
                        "that heading",
                        quote(block.head->name.text), name.line()));
        diagnostic.notes.push_back({name, "the node starts here"});
    }

    void link() {
        std::vector<int> depths(file.blocks.size());
        for (size_t i = 0; i < file.blocks.size(); i++) {
            Block& block = file.blocks[i];
            // What follows a node without `#VARIABLES` was hardly meant to be its children.
            if (block.parent >= 0 && !abandoned.empty() && abandoned[block.parent])
                block.parent = file.blocks[block.parent].parent;
            depths[i] = block.parent < 0 ? 1 : depths[block.parent] + 1;
            if (depths[i] == maxBlockDepth + 1)
                file.diagnostics.emplace_back(Code::NestedTooDeeply, file.locate(*block.head, block.head->heading),
                                              fmt::format("nodes nest deeper than the limit of {}", maxBlockDepth));
            if (depths[i] > maxBlockDepth)
                file.blocks[block.parent].incomplete = true;
            else
                (block.parent < 0 ? file.topLevel : file.blocks[block.parent].children)
                    .push_back(static_cast<int32_t>(i));
        }
    }

    ParsedFile& file;
    std::vector<int32_t> open; ///< Nodes that still wait for their `#VARIABLES`.
    std::vector<bool> abandoned;
    bool afterUnknownHeading = false, anyUnknownHeading = false;
    int32_t current = -1;
    SectionKind reached = SectionKind::Preamble;
};

} // namespace

void assemble(ParsedFile& file) {
    assert(!file.sections.empty() && file.sections[0]->kind == SectionKind::Preamble);
    assert(file.offsetOf(*file.sections.back()) + file.sections.back()->text.size() == file.source->text.size());
    Assembler(file).run();
}

const Section& ParsedFile::sectionAt(uint32_t offset) const {
    return **(std::ranges::upper_bound(sections, offset, {}, [&](const SectionPtr& s) { return offsetOf(*s); }) - 1);
}

const Block* ParsedFile::blockOf(const Section& section) const {
    for (const Block& block : blocks)
        for (const Section* part :
             {block.head, block.parameters, block.variables, block.expressions, block.constraints, block.objectives})
            if (part == &section)
                return &block;
    return nullptr;
}

Diagnostic ParsedFile::diagnose(const Problem& problem) const {
    const Section& section = *problem.place.section;
    assert(section.file == source->file && problem.place.span.end <= section.text.size());
    Diagnostic diagnostic(problem.code, locate(section, problem.place.span), problem.message);
    diagnostic.cause = problem.cause;
    for (const Problem::Edit& fix : problem.fixes)
        diagnostic.fixes.push_back(
            {fix.title, {{locate(section, fix.span), fix.replacement}}, fix.keepsMatrix, fix.titleForAll});
    if (problem.note && problem.note->first.section->file == source->file)
        diagnostic.notes.push_back(
            {locate(*problem.note->first.section, problem.note->first.span), problem.note->second});
    return diagnostic;
}

} // namespace gboml
