// The statement under the cursor is unfinished, so the place is read from the tokens before it.

#include "compiler/ide/completion.h"

#include "compiler/ide/describe.h"
#include "compiler/ide/formatting.h"
#include "compiler/ide/insertion.h"
#include "compiler/ide/keywords.h"
#include "compiler/ide/snippets.h"
#include "compiler/sema/bind/lookup.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

class Completion {
public:
    Completion(Snapshot& snapshot, const Cursor& cursor, const Section& section, std::vector<CompletionItem>& items)
        : snapshot(snapshot), file(*cursor.file), section(section),
          offset(cursor.offset - file.offsetOf(section)), replaced{offset, offset}, items(items) {}

    void run() {
        if (std::vector<View> views = snapshot.viewsOf(section); !views.empty())
            view = views.front();
        std::optional<Token> current = readTokens();
        if (current && current->text.starts_with('"'))
            return paths(*current);
        if (current && current->text.starts_with('#'))
            return current->text.substr(0, offset - current->span.begin).find(' ') == std::string_view::npos
                       ? offerHeadings()
                       : void();
        if (current && current->kind != TokenKind::Word)
            return;
        bool isBlock = section.kind == SectionKind::Node || section.kind == SectionKind::Hyperedge;
        if (isBlock && !afterWith)
            heading();
        else if (!view.instance)
            offerHeadings();
        else if (back(0) == ".")
            members(back(1), back(2) == "<-" && section.kind == SectionKind::Variables);
        else if (section.kind == SectionKind::Variables)
            declaration();
        else if (section.kind == SectionKind::Constraints || section.kind == SectionKind::Objectives)
            statement();
        else
            definition();
        // The snippets that go by a word are found by typing it where a block could start.
        if (current && current->startsLine && before.empty() && !offeredBlocks)
            offerBlocks(false);
    }

private:
    /// Fills `before` with the statement so far, and returns the token that is being typed.
    std::optional<Token> readTokens() {
        Scanner scanner(section.text);
        for (Token token = scanner.next(); token.kind != TokenKind::End && token.span.begin < offset;
             token = scanner.next()) {
            bool closed = token.kind == TokenKind::Punctuation || token.kind == TokenKind::String;
            if (offset < token.span.end || (offset == token.span.end && !closed)) {
                replaced.begin = token.span.begin;
                replaced.end = token.kind == TokenKind::Heading ? token.span.end : offset;
                return token;
            }
            bool opensChanges = token.text == "with" && back(0).ends_with('"');
            afterWith = afterWith || opensChanges;
            lastEnd = token.kind == TokenKind::Comment ? lastEnd : token.span.end;
            if (token.text == ";" || opensChanges)
                before.clear();
            else if (token.kind != TokenKind::Comment && token.kind != TokenKind::Heading)
                before.push_back(token.text);
        }
        return std::nullopt;
    }

    std::string_view back(size_t steps) const { return steps < before.size() ? before[before.size() - 1 - steps] : ""; }
    bool saw(std::string_view text) const { return std::ranges::count(before, text) > 0; }

    /// Whether a new statement may start here, after one that may just lack its `;`.
    bool mayStart() const {
        return before.empty() ||
               Span{lastEnd, replaced.begin}.in(section.text).find_first_of("\r\n") != std::string::npos;
    }

    void offer(std::string_view label, CompletionKind kind, std::string_view detail = "", std::string_view text = "") {
        items.push_back(
            {std::string(label), kind, std::string(detail), std::string(text), file.locate(section, replaced).span});
    }

    void keyword(std::string_view word, std::string_view text = "") {
        offer(word, CompletionKind::Keyword, "", text);
        if (const KeywordHelp* help = helpOn(word))
            items.back().documentation = help->meaning;
    }

    void keywords(std::initializer_list<std::string_view> words) {
        for (std::string_view word : words)
            keyword(word);
    }

    void snippet(const Snippet& item) { offer(item.label, CompletionKind::Snippet, item.filter, item.body); }

    /// For the last item, which starts with a heading.
    void placeHeading() {
        CompletionItem& item = items.back();
        std::string_view step = indentStepIn(file), present = indentationAt(*file.source, item.replaced.begin);
        std::string wanted = headingIndentation(file, item.replaced.begin,
                                                headingOf(Scanner(item.text).next().text)->kind, step),
                    text;
        for (size_t at = 0; at < item.text.size(); at++) {
            char c = item.text[at];
            text += c == '\t' ? step : c == '\n' ? lineEndIn(*file.source) : std::string_view(&c, 1);
            text += c == '\n' && item.text[at + 1] != '\n' ? wanted : "";
        }
        item.text = text;
        if (uint32_t start = item.replaced.begin - present.size();
            startsItsLine(*file.source, item.replaced.begin) && present != wanted &&
            present.size() <= item.replaced.begin &&
            file.source->lineOf(start) == file.source->lineOf(item.replaced.begin))
            item.indentation = {{file.source, {start, item.replaced.begin}}, wanted};
    }

    void offerBlocks(bool byHeading) {
        offeredBlocks = true;
        for (const Snippet& item : blockSnippets())
            if ((byHeading || !item.filter.starts_with('#')) && (item.filter != "model" || !file.horizon)) {
                snippet(item);
                placeHeading();
            }
    }

    void offerHeadings() {
        for (const Heading& item : headings) {
            keyword(item.spelling, item.spelling);
            placeHeading();
        }
        offerBlocks(true);
    }

    void parameters(const Instance& owner, bool earlierOnly) {
        for (const Parameter& parameter : owner.parameters->entries)
            if (!earlierOnly || parameter.declaration.section != &section || parameter.definition.span.end <= offset)
                offer(parameter.name.text, CompletionKind::Parameter, describeParameter(owner, parameter));
    }

    void variables(const Instance& node, bool externalOnly) {
        for (const Variable& variable : node.variables->entries)
            if (variable.external || !externalOnly)
                offer(variable.name.text, CompletionKind::Variable,
                      describeVariable(variable) + inUnit(unitOf(node, variable)));
    }

    void nodesOf(const Instance& parent) {
        for (const Instance* node : parent.children)
            if (node->isNode() && node->name)
                offer(node->name.text, CompletionKind::Block);
    }

    bool inStatement() const {
        return section.kind == SectionKind::Constraints || section.kind == SectionKind::Objectives;
    }

    void members(std::string_view qualifier, bool isLink) {
        const Instance& from = *view.instance;
        const Instance* owner = lookUp(from,
                                       isLink          ? Usage::Link
                                       : inStatement() ? Usage::Statement
                                                       : Usage::Definition,
                                       hashBytes(qualifier), 0)
                                    .owner;
        if (!owner)
            return;
        bool sibling = owner != &from && owner->parent == from.parent;
        if (isLink || sibling || (owner == &from && inStatement()))
            variables(*owner, sibling);
        if (!isLink && !sibling)
            parameters(*owner, owner == &from);
    }

    void expression() {
        const Instance& from = *view.instance;
        std::string_view last = back(0);
        if (last == "for")
            return;
        if (back(1) == "for")
            return keywords({"in"});
        if (last == ")" || last == "]" || isValidName(last) || (!last.empty() && std::isdigit(last[0] & 0x7F))) {
            // What went before may just lack its `;`, so names are offered as well.
            keywords({"for", "where"});
            if (saw("where"))
                keywords({"and", "or"});
        }
        indices();
        if (inStatement())
            variables(from, false);
        parameters(from, true);
        if (inStatement() && !from.isNode())
            nodesOf(*from.parent);
        offer("global", CompletionKind::Globals);
        for (const Instance* outer = from.parent; outer && !outer->isRoot(); outer = outer->parent)
            offer(outer->name.text, CompletionKind::Block);
        offer("T", CompletionKind::Parameter, "the horizon");
        if (inStatement())
            offer("t", CompletionKind::Variable, "the time index");
        keywords({"sum", "mod"});
        snippet(sumSnippet);
    }

    /// An index is declared behind its uses, so the rest of the statement is searched too.
    void indices() {
        std::vector<std::string_view> words = before;
        Scanner rest(section.text, offset);
        for (Token token = rest.next(); token.kind != TokenKind::End && token.text != ";"; token = rest.next())
            words.push_back(token.text);
        std::set<std::string_view> seen{"t"};
        for (size_t i = 1; i < words.size(); i++)
            if (words[i - 1] == "for" && isValidName(words[i]) && seen.insert(words[i]).second)
                offer(words[i], CompletionKind::Variable, "index");
    }

    void statement() {
        if (section.kind == SectionKind::Objectives && mayStart())
            keywords({"min", "max"});
        if (section.kind != SectionKind::Objectives || saw(":"))
            expression();
        if (before.empty() && replaced.empty())
            offerHeadings();
    }

    void declaration() {
        if (before.empty()) {
            keywords({"internal", "external"});
            if (replaced.empty())
                offerHeadings();
        } else if (!saw(":")) {
            if (before.size() == 1)
                keywords({"continuous", "integer", "binary"});
        } else if (back(0) == "<-") {
            nodesOf(*view.instance);
        } else if (std::ranges::count(before, "[") > std::ranges::count(before, "]")) {
            expression();
        } else if (mayStart()) {
            keywords({"internal", "external"});
        }
    }

    void definition() {
        const Instance& instance = *view.instance;
        if (saw("=")) {
            expression();
            if (back(0) == "=" && section.kind != SectionKind::Horizon)
                keywords({"import"});
        } else if (!afterWith) {
            if (before.empty() && replaced.empty())
                offerHeadings();
        } else if (back(0) == "<-") {
            nodesOf(*instance.parent);
        } else if (before.size() == 1 && instance.variables->find(hashBytes(before[0]))) {
            keywords({"internal", "external"});
        } else if (before.size() <= 1) {
            parameters(instance, false);
            variables(instance, false);
            nodesNamedIn(instance);
        }
    }

    void nodesNamedIn(const Instance& hyperedge) {
        std::set<std::string_view> seen{"global"};
        if (!hyperedge.isNode() && hyperedge.block && hyperedge.block->constraints)
            for (const Reference& reference : hyperedge.block->constraints->references)
                if (const Name& node = reference.qualifier;
                    node && !hyperedge.answersTo(node.key) && seen.insert(node.text).second)
                    offer(node.text, CompletionKind::Block, "a node to replace, with <-");
    }

    void heading() {
        if (before.empty())
            return lastEnd > section.heading.end ? offerHeadings() : void();
        if (back(0) == "=")
            keywords({"import"});
        else if (back(0) == "import" || back(0) == ".")
            importableBlocks();
        else if (back(0).ends_with('"'))
            keywords({"with"});
        else if (saw("import") && !saw("from"))
            keywords({"from"});
        else if (!saw("="))
            offerHeadings();
    }

    void importableBlocks() {
        Project& project = snapshot.models.project;
        std::vector<Token> rest = tokenize(std::string_view(section.text).substr(offset));
        auto path = std::ranges::find(rest, TokenKind::String, &Token::kind);
        if (path != rest.end() && path->text.size() > 2) {
            if (const Resolution& found =
                    project.files.resolve(section.file, path->text.substr(1, path->text.size() - 2));
                found.exists)
                blocksOf(found.file, "");
            return;
        }
        // An item that brings its `from` along replaces an empty one.
        if (path != rest.end())
            replaced.end = offset + path->span.end;
        for (FileId other : snapshot.models.workspace.models())
            if (other != section.file && project.files.pathOf(other).isAbsolute())
                blocksOf(other, project.files.pathOf(other).relativeTo(project.files.folderOf(section.file)).text());
    }

    /// Follows imports of top-level blocks, and moves `library` along.
    const Block* contentOf(ParsedPtr& library, const Block* block) {
        Project& project = snapshot.models.project;
        for (size_t depth = 0; block && block->head->isImport; depth++) {
            const Section& head = *block->head;
            const Resolution& found = project.files.resolve(head.file, head.importFile.text);
            if (!found.exists || head.importPath.size() != 1 || depth > maxImportDepth)
                return nullptr;
            Key wanted = head.importPath[0].key;
            library = project.sources.parse(found.file);
            auto same = std::ranges::find(library->topLevel, wanted,
                                          [&](int32_t index) { return library->block(index).head->name.key; });
            block = same == library->topLevel.end() ? nullptr : &library->block(*same);
        }
        return block;
    }

    /// With `path`, the item brings its `from` along.
    void blocksOf(FileId id, const std::string& path) {
        ParsedPtr library = snapshot.models.project.sources.parse(id);
        const std::vector<int32_t>* level = &library->topLevel;
        for (size_t step = std::ranges::find(before, "import") - before.begin() + 1; step < before.size(); step += 2) {
            auto outer = std::ranges::find(*level, before[step],
                                           [&](int32_t index) { return library->block(index).head->name.text; });
            if (outer == level->end())
                return;
            const Block* block = contentOf(library, &library->block(*outer));
            if (!block)
                return;
            level = &block->children;
        }
        for (int32_t index : *level)
            if (const Block& block = library->block(index);
                block.head->name && (block.head->kind == section.kind || !block.children.empty()))
                offer(block.head->name.text, CompletionKind::Block, path,
                      path.empty() ? "" : fmt::format("{} from \"{}\"", block.head->name.text, path));
    }

    /// False unless a file and a colon have been typed.
    bool columns(const Token& token, std::string_view typed) {
        Files& files = snapshot.models.project.files;
        for (size_t colon = typed.find(':', 2); colon != std::string_view::npos; colon = typed.find(':', colon + 1))
            if (const Resolution& table = files.resolve(section.file, typed.substr(0, colon)); table.exists) {
                replaced = {token.span.begin + static_cast<uint32_t>(colon) + 2,
                            token.kind == TokenKind::String ? token.span.end - 1 : offset};
                for (const std::string& name : files.columnsOf(table.file))
                    offer(name, CompletionKind::Column, "", name);
                return true;
            }
        return false;
    }

    void paths(const Token& token) {
        std::string typed(token.text.substr(1, offset - token.span.begin - 1));
        if (back(0) == "import" && columns(token, typed))
            return;
        size_t start = typed.find_last_of("/\\") + 1;
        replaced.begin = token.span.begin + 1 + static_cast<uint32_t>(start);
        if (size_t end = token.text.find_first_of("/\\\"", offset - token.span.begin); end != std::string_view::npos)
            replaced.end = token.span.begin + static_cast<uint32_t>(end) + (token.text[end] == '"' ? 0 : 1);
        Path folder =
            findPath(snapshot.models.project.files.folderOf(section.file), start == 0 ? "." : typed.substr(0, start))
                .path;
        bool wantsModel = back(0) == "from";
        walkFolder(folder, 0, 2000, [&](const Path& path, bool isFolder) {
            std::string name(path.name()), lower = lowered(name);
            if (isFolder)
                offer(name + "/", CompletionKind::Folder, "", name + "/");
            else if (path != file.source->path && (lower.ends_with(".txt") || lower.ends_with(".gboml") == wantsModel))
                offer(name, CompletionKind::File, "", name);
            return true;
        });
    }

    Snapshot& snapshot;
    const ParsedFile& file;
    const Section& section;
    uint32_t offset;
    Span replaced; ///< What has been typed of the item.
    std::vector<CompletionItem>& items;
    View view;
    std::vector<std::string_view> before;
    uint32_t lastEnd = 0; ///< Of the last token before the cursor.
    bool afterWith = false;
    bool offeredBlocks = false;
};

} // namespace

std::vector<CompletionItem> completionsAt(Snapshot& snapshot, const Cursor& cursor) {
    std::vector<CompletionItem> items;
    // Just before a heading, the cursor is still in the section above.
    Completion(snapshot, cursor, cursor.file->sectionAt(cursor.offset > 0 ? cursor.offset - 1 : 0), items).run();
    return items;
}

} // namespace gboml
