#include "compiler/syntax/parser.h"

#include "compiler/syntax/lower.h"
#include "compiler/syntax/parse_table.h"
#include "compiler/syntax/recovery.h"

#include <algorithm>
#include <stdexcept>
#include <tree_sitter/api.h>
#include <unordered_map>

namespace gboml {

namespace {

using TreePtr = std::unique_ptr<TSTree, decltype([](TSTree* tree) { ts_tree_delete(tree); })>;

using ParserPtr = std::unique_ptr<TSParser, decltype([](TSParser* parser) { ts_parser_delete(parser); })>;

/// Costs a few allocations, so none is kept.
ParserPtr makeParser() {
    ParserPtr parser(ts_parser_new());
    if (!ts_parser_set_language(parser.get(), tree_sitter_gboml()))
        throw std::runtime_error("the tree-sitter library does not support this grammar's version");
    return parser;
}

TSPoint pointAt(std::string_view text, size_t offset) {
    std::string_view before = text.substr(0, offset);
    return {static_cast<uint32_t>(std::ranges::count(before, '\n')),
            static_cast<uint32_t>(offset - (before.rfind('\n') + 1))};
}

/// The tree of the section that was parsed last. Typing stays in one section, so one tree is all that pays to keep.
struct RecentTree {
    std::string text;
    TreePtr tree;

    void reparse(std::string next) {
        auto [head, tail] = commonEnds(text, next);
        if (2 * (head + tail) < next.size())
            tree.reset();
        if (tree) {
            size_t oldEnd = text.size() - tail, newEnd = next.size() - tail;
            TSInputEdit edit{static_cast<uint32_t>(head), static_cast<uint32_t>(oldEnd), static_cast<uint32_t>(newEnd),
                             pointAt(text, head),         pointAt(text, oldEnd),         pointAt(next, newEnd)};
            ts_tree_edit(tree.get(), &edit);
        }
        text = std::move(next);
        tree.reset(
            ts_parser_parse_string(makeParser().get(), tree.get(), text.data(), static_cast<uint32_t>(text.size())));
    }
};

} // namespace

struct FileParser::State {
    SectionPtr parseSection(FileId file, std::string_view text, bool isPreamble) {
        auto section = std::make_shared<Section>();
        section->text = text;
        section->file = file;
        section->serial = freshKey();
        section->slot = freeSlots.empty() ? slotCount++ : freeSlots.back();
        if (!freeSlots.empty())
            freeSlots.pop_back();
        if (!isPreamble) {
            Token heading = Scanner(text).next();
            section->heading = heading.span;
            section->kind = headingOf(heading.text)->kind;
        }
        parsed++;
        RecoveredText recovered = recoverFromErrors(*section);
        if (!recovered.text.empty()) {
            recent.reparse(std::move(recovered.text));
            if (!recent.tree || ts_node_has_error(ts_tree_root_node(recent.tree.get())))
                throw std::logic_error("tree-sitter refused text that its own table accepts");
            lower(recent.tree.get(), recovered.shift, *section);
        }
        section->hasDirective = section->text.find("gboml:") != std::string::npos;
        section->faulty = !section->problems.empty() || section->unfinished;
        return section;
    }

    ParsedPtr last;
    RecentTree recent;
    std::vector<uint32_t> freeSlots;
    uint32_t slotCount = 0;
    int64_t parsed = 0;
};

FileParser::FileParser() : state(std::make_unique<State>()) {}
FileParser::FileParser(FileParser&&) noexcept = default;
FileParser::~FileParser() = default;

int64_t FileParser::sectionsParsed() const {
    return state->parsed;
}

ParsedPtr FileParser::parse(const SourcePtr& source) {
    if (state->last && state->last->source == source)
        return state->last;
    static const ParsedFile nothing;
    const ParsedFile& old = state->last ? *state->last : nothing;
    std::string_view text = source->text, oldText = old.source ? std::string_view(old.source->text) : "";
    auto [head, tail] = commonEnds(oldText, text);
    auto oldOffset = [&](const SectionPtr& section) -> size_t { return old.offsetOf(*section); };

    // An edit in a heading can merge its section into the one before, so scanning starts one section early.
    auto first = std::ranges::upper_bound(old.sections, head, {}, oldOffset);
    first -= std::min<ptrdiff_t>(first - old.sections.begin(), 2);
    // The edit may even reach that section's heading, if nothing follows it.
    if (first != old.sections.begin() && oldOffset(*first) + (*first)->heading.end >= head)
        --first;
    auto resume = old.sections.end();
    std::vector<size_t> starts{first == old.sections.end() ? 0 : oldOffset(*first)};
    bool withPreamble = first == old.sections.begin();
    Scanner scanner(text, starts[0]);
    if (!withPreamble)
        scanner.next();
    for (;;) {
        Token token = scanner.next();
        if (token.kind != TokenKind::Heading && token.kind != TokenKind::End)
            continue;
        starts.push_back(token.span.begin);
        if (token.kind == TokenKind::End)
            break;
        if (token.span.begin < text.size() - tail)
            continue;
        // From a heading in the unchanged tail that was one before, everything is as it was.
        size_t before = token.span.begin + oldText.size() - text.size();
        auto same = std::ranges::lower_bound(first + 1, old.sections.end(), before, {}, oldOffset);
        if (same != old.sections.end() && oldOffset(*same) == before) {
            resume = same;
            break;
        }
    }

    std::unordered_multimap<std::string_view, SectionPtr> replaced;
    for (auto it = first; it != resume; ++it)
        replaced.emplace((*it)->text, *it);
    auto file = std::make_shared<ParsedFile>();
    file->source = source;
    file->sections.reserve(old.sections.size() + starts.size());
    file->sections.assign(old.sections.begin(), first);
    for (size_t i = 0; i + 1 < starts.size(); i++) {
        std::string_view part = text.substr(starts[i], starts[i + 1] - starts[i]);
        auto same = replaced.find(part);
        if (same == replaced.end()) {
            file->sections.push_back(state->parseSection(source->file, part, withPreamble && i == 0));
        } else {
            file->sections.push_back(same->second);
            replaced.erase(same);
        }
    }
    file->sections.insert(file->sections.end(), resume, old.sections.end());
    for (const auto& [part, section] : replaced)
        state->freeSlots.push_back(section->slot);

    file->offsets.resize(state->slotCount);
    uint32_t offset = 0;
    for (const SectionPtr& section : file->sections) {
        file->offsets[section->slot] = offset;
        offset += static_cast<uint32_t>(section->text.size());
    }
    assemble(*file);
    return state->last = file;
}

} // namespace gboml
