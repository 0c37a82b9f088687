#include "compiler/syntax/tokens.h"

#include "compiler/source/messages.h"

#include <algorithm>

namespace gboml {

namespace {

bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

bool startsWord(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

bool continuesWord(char c) {
    return startsWord(c) || isDigit(c) || c == '$';
}

} // namespace

const Heading* headingOf(std::string_view word) {
    for (const Heading& heading : headings)
        if (heading.spelling == word)
            return &heading;
    // A word in lower case is more likely a comment in the style of Python, unless it matches in full.
    bool capitals = std::ranges::none_of(word, [](char c) { return c >= 'a' && c <= 'z'; });
    Nearest nearest(word);
    for (const Heading& heading : headings) {
        if (lowered(heading.spelling) == lowered(word) || (word.size() >= 3 && heading.spelling.starts_with(word)))
            return &heading;
        if (capitals && word.size() >= 4)
            nearest.consider(heading.spelling);
    }
    return nearest.best().empty() ? nullptr : headingOf(nearest.best());
}

std::string_view spellingOf(SectionKind kind) {
    const auto* heading = std::ranges::find(headings, kind, &Heading::kind);
    return heading == std::end(headings) ? "" : heading->spelling;
}

Token Scanner::next() {
    Token token;
    token.startsLine = at == 0;
    if (at == 0 && text.starts_with(byteOrderMark))
        at = byteOrderMark.size();
    for (char c = peek(); c == ' ' || c == '\t' || c == '\r' || c == '\n' || c == '\f'; c = peek()) {
        token.startsLine = token.startsLine || c == '\r' || c == '\n';
        at++;
    }
    size_t begin = at;
    token.kind = at < text.size() ? scan() : TokenKind::End;
    token.span = {static_cast<uint32_t>(begin), static_cast<uint32_t>(at)};
    token.text = token.span.in(text);
    return token;
}

void Scanner::skipLine() {
    while (at < text.size() && text[at] != '\n' && text[at] != '\r')
        at++;
}

TokenKind Scanner::scan() {
    auto skip = [&](bool (*wanted)(char)) {
        while (wanted(peek()))
            at++;
    };
    size_t begin = at;
    char c = peek(), following = peek(1);
    if (startsWord(c)) {
        skip(continuesWord);
        return TokenKind::Word;
    }
    if (isDigit(c) || (c == '.' && isDigit(following))) {
        skip(isDigit);
        at += peek() == '.' ? 1 : 0;
        skip(isDigit);
        size_t sign = peek(1) == '+' || peek(1) == '-' ? 1 : 0;
        if ((peek() == 'e' || peek() == 'E') && isDigit(peek(1 + sign))) {
            at += 1 + sign;
            skip(isDigit);
        }
        return TokenKind::Number;
    }
    at++;
    if (c == '/' && following == '/') {
        skipLine();
        return TokenKind::Comment;
    }
    if (c == '#') {
        skip(continuesWord);
        if (headingOf(text.substr(begin, at - begin)))
            return TokenKind::Heading;
        skipLine();
        return TokenKind::Invalid;
    }
    if (c == '"') {
        at = std::min(text.find_first_of("\"\r\n", at), text.size());
        if (peek() != '"')
            return TokenKind::Invalid;
        at++;
        return TokenKind::String;
    }
    if ((following == '=' && (c == '=' || c == '!' || c == '<' || c == '>')) || (c == '*' && following == '*') ||
        (c == '<' && following == '-')) {
        at++;
        return TokenKind::Punctuation;
    }
    if (std::string_view("+-*/<>=()[]{},:;.").find(c) != std::string_view::npos)
        return TokenKind::Punctuation;
    while ((peek() & 0xC0) == 0x80)
        at++;
    return TokenKind::Invalid;
}

std::vector<Token> tokenize(std::string_view text) {
    std::vector<Token> tokens;
    tokens.reserve(text.size() / 4 + 1);
    Scanner scanner(text);
    while (tokens.empty() || tokens.back().kind != TokenKind::End)
        if (Token token = scanner.next(); token.kind != TokenKind::Comment)
            tokens.push_back(token);
    return tokens;
}

bool isReservedWord(std::string_view word) {
    constexpr std::string_view words[] = {"and", "binary",  "continuous", "external", "for", "import",
                                          "in",  "integer", "internal",   "max",      "min", "mod",
                                          "not", "or",      "sum",        "where"};
    return std::ranges::find(words, word) != std::end(words);
}

bool isValidName(std::string_view word) {
    return !word.empty() && startsWord(word[0]) && std::ranges::all_of(word, continuesWord) && !isReservedWord(word);
}

bool startsLikeModel(std::string_view text) {
    Scanner scanner(text);
    Token token = scanner.next();
    while (token.kind == TokenKind::Comment)
        token = scanner.next();
    if (token.kind == TokenKind::Heading && token.text.size() > 3 && token.text[2] < 'a')
        return true;
    // A model with a slip at its top has only definitions and would-be comments above its first node; notes have prose.
    for (std::string_view rest = text.substr(token.span.begin); !rest.empty();) {
        std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
        if (line.starts_with("#NODE "))
            return rest.find("#VARIABLES") != std::string_view::npos || rest.find(" import ") != std::string_view::npos;
        if (line.find_first_of("#/*") != 0 && line.find('=') == std::string_view::npos && line != "TIMEHORIZON")
            return false;
        rest.remove_prefix(std::min(rest.size(), rest.find_first_not_of(" \t\r\n", line.size())));
    }
    return false;
}

} // namespace gboml
