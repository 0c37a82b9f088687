#include "compiler/ide/semantic_tokens.h"

#include "compiler/ide/occurrences.h"

namespace gboml {

namespace {

SemanticToken classify(const Occurrence& occurrence) {
    bool declares = occurrence.declares();
    switch (occurrence.kind) {
    case SymbolKind::Block: return {TokenRole::Block, declares};
    case SymbolKind::Parameter: return {TokenRole::Parameter, declares};
    case SymbolKind::Variable: return {TokenRole::Variable, declares};
    case SymbolKind::Index: return {TokenRole::Index, declares};
    case SymbolKind::Label: return {TokenRole::Label, declares};
    case SymbolKind::Horizon: return {TokenRole::Parameter, declares, true};
    case SymbolKind::Time: return {TokenRole::Index, false, true};
    default: return {TokenRole::Globals, false, true};
    }
}

std::optional<SemanticToken> classify(const Token& token, const Section& section) {
    switch (token.kind) {
    case TokenKind::Heading: return SemanticToken{TokenRole::Keyword};
    case TokenKind::Comment: return SemanticToken{TokenRole::Comment};
    case TokenKind::String: return SemanticToken{TokenRole::String};
    case TokenKind::Number: return SemanticToken{TokenRole::Number};
    case TokenKind::Punctuation:
        return token.text.find_first_of("+-*/<>=") == std::string_view::npos
                   ? std::nullopt
                   : std::optional(SemanticToken{TokenRole::Operator});
    case TokenKind::Word:
        if (token.text == "sum" || token.text == "mod")
            return SemanticToken{TokenRole::Function, false, true};
        // In a sound section, a word that is no name is a keyword.
        if (isReservedWord(token.text) ||
            (!section.broken && (section.isImport || section.kind == SectionKind::Variables)))
            return SemanticToken{TokenRole::Keyword};
        return std::nullopt;
    default: return std::nullopt;
    }
}

} // namespace

std::vector<SemanticToken> semanticTokensIn(Snapshot& snapshot, const ParsedFile& file, Span range) {
    std::vector<SemanticToken> tokens;
    for (const SectionPtr& section : file.sections) {
        uint32_t base = file.offsetOf(*section);
        if (base > range.end || base + section->text.size() < range.begin)
            continue;
        std::unordered_map<uint32_t, SemanticToken> names;
        std::vector<View> views = snapshot.viewsOf(*section);
        if (!views.empty())
            visitOccurrences(views[0], *section,
                             [&](const Occurrence& name) { names.emplace(name.place.span.begin, classify(name)); });
        Scanner scanner(section->text);
        for (Token token = scanner.next(); token.kind != TokenKind::End; token = scanner.next()) {
            auto name = names.find(token.span.begin);
            auto kind = name != names.end() ? name->second : classify(token, *section);
            Span span = token.span.shifted(base);
            if (!kind || span.end <= range.begin || span.begin >= range.end)
                continue;
            tokens.emplace_back(*kind).span = span;
        }
    }
    return tokens;
}

} // namespace gboml
