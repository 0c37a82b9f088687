#include "compiler/syntax/parse_table.h"

#include "compiler/source/messages.h"

#include <algorithm>
#include <tree_sitter/parser.h>
#include <unordered_map>

namespace gboml {

namespace {

/// The generated table, unpacked: per state and symbol, an index into the actions or the state after a reduction.
struct Table {
    Table() : language(tree_sitter_gboml()), cells(size_t{language->state_count} * language->symbol_count) {
        size_t width = language->symbol_count;
        std::copy_n(language->parse_table, language->large_state_count * width, cells.begin());
        for (size_t state = language->large_state_count; state < language->state_count; state++) {
            const uint16_t* data =
                &language->small_parse_table[language->small_parse_table_map[state - language->large_state_count]];
            for (uint16_t groups = *data++; groups > 0; groups--) {
                uint16_t value = *data++;
                for (uint16_t symbols = *data++; symbols > 0; symbols--)
                    cells[state * width + *data++] = value;
            }
        }
        for (uint16_t symbol = 1; symbol < static_cast<uint16_t>(language->token_count); symbol++) {
            std::string_view name = language->symbol_names[symbol];
            if (!language->symbol_metadata[symbol].named)
                literals.emplace(name, symbol);
            identifier = name == "identifier" ? symbol : identifier;
            number = name == "number" ? symbol : number;
            string = name == "string" ? symbol : string;
        }
    }

    uint16_t cell(uint16_t state, uint16_t symbol) const { return cells[state * language->symbol_count + symbol]; }

    uint16_t literal(std::string_view text) const {
        auto found = literals.find(text);
        return found == literals.end() ? 0 : found->second;
    }

    const TSLanguage* language;
    std::vector<uint16_t> cells;
    std::unordered_map<std::string_view, uint16_t> literals;
    uint16_t identifier = 0, number = 0, string = 0;
};

const Table& table() {
    static const Table instance;
    return instance;
}

} // namespace

bool TableWalk::feedSymbol(uint16_t symbol) {
    const Table& grammar = table();
    for (;;) {
        // Of several actions the first counts; the others are shifts that only serve to balance repetitions.
        const TSParseActionEntry* entry = &grammar.language->parse_actions[grammar.cell(states.back(), symbol)];
        if (entry->entry.count == 0)
            return false;
        const TSParseAction& action = entry[1].action;
        if (action.type == TSParseActionTypeShift) {
            states.push_back(action.shift.state);
            return true;
        }
        if (action.type != TSParseActionTypeReduce)
            return false;
        states.resize(states.size() - action.reduce.child_count);
        states.push_back(grammar.cell(states.back(), action.reduce.symbol));
    }
}

bool TableWalk::feed(const Token& token) {
    const Table& grammar = table();
    switch (token.kind) {
    case TokenKind::Number: return feedSymbol(grammar.number);
    case TokenKind::String: return feedSymbol(grammar.string);
    case TokenKind::Word:
    case TokenKind::Punctuation:
    case TokenKind::Heading: break;
    default: return false;
    }
    // As in tree-sitter's lexer, a keyword or `<-` is one only where the state has a use for it.
    uint16_t symbol = grammar.literal(token.text);
    if (symbol != 0 && grammar.cell(states.back(), symbol) != 0)
        return feedSymbol(symbol);
    if (token.text == "<-")
        return feedSymbol(grammar.literal("<")) && feedSymbol(grammar.literal("-"));
    return token.kind == TokenKind::Word && (symbol == 0 || !isReservedWord(token.text)) &&
           feedSymbol(grammar.identifier);
}

bool TableWalk::accepts(std::string_view literal) const {
    return TableWalk(*this).feedSymbol(table().literal(literal));
}

bool TableWalk::accepts(TokenKind kind) const {
    return TableWalk(*this).feed({kind, false, {}, "name"});
}

std::string TableWalk::expected() const {
    std::vector<std::string> words;
    bool expression = accepts(TokenKind::Number), continues = accepts("+");
    if (expression)
        words.emplace_back(accepts("not") ? "a condition" : "an expression");
    else if (accepts(TokenKind::Word))
        words.emplace_back("a name");
    if (accepts(TokenKind::String))
        words.emplace_back("a file name in double quotes");
    bool comparison = accepts("!=");
    if (comparison)
        words.emplace_back("a comparison");
    for (std::string_view literal :
         {";",        ")",        "]",          "}",       "==",     "<=",    ">=",   "=",    ":",
          ",",        "<-",       "{",          "in",      "for",    "where", "from", "with", "import",
          "internal", "external", "continuous", "integer", "binary", "min",   "max",  "and",  "or"})
        if (accepts(literal) && !(comparison && literal.size() == 2 && literal[1] == '='))
            words.push_back(quote(literal));
    if (continues)
        words.emplace_back("an operator");
    for (std::string_view literal : {"(", "["})
        if (!expression && !continues && accepts(literal))
            words.push_back(quote(literal));
    if (accepts("#NODE"))
        words.emplace_back("a heading");
    return listed(words, "or");
}

} // namespace gboml
