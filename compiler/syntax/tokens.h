#pragma once

#include "compiler/source/source_text.h"

namespace gboml {

enum class SectionKind : uint8_t {
    Preamble, ///< What stands before the first heading.
    Horizon,
    Globals,
    Node,
    Hyperedge,
    Parameters,
    Variables,
    Expressions,
    Constraints,
    Objectives
};

struct Heading {
    std::string_view spelling;
    SectionKind kind;
};

inline constexpr Heading headings[] = {{"#TIMEHORIZON", SectionKind::Horizon},
                                       {"#GLOBAL", SectionKind::Globals},
                                       {"#NODE", SectionKind::Node},
                                       {"#HYPEREDGE", SectionKind::Hyperedge},
                                       {"#LINK", SectionKind::Hyperedge},
                                       {"#PARAMETERS", SectionKind::Parameters},
                                       {"#VARIABLES", SectionKind::Variables},
                                       {"#EXPRESSION", SectionKind::Expressions},
                                       {"#CONSTRAINTS", SectionKind::Constraints},
                                       {"#OBJECTIVES", SectionKind::Objectives}};

/// The heading that `#word` is, or is a slip for; null if there is none.
const Heading* headingOf(std::string_view word);
std::string_view spellingOf(SectionKind kind);

enum class TokenKind : uint8_t { Word, Number, String, Punctuation, Heading, Comment, Invalid, End };

struct Token {
    TokenKind kind = TokenKind::End;
    bool startsLine = false;
    Span span;
    std::string_view text;
};

/// Cuts text into tokens, for what needs no tree: finding headings, wording errors, completing and formatting.
class Scanner {
public:
    explicit Scanner(std::string_view text, size_t offset = 0) : text(text), at(offset) {}
    Token next();

private:
    TokenKind scan();
    char peek(size_t ahead = 0) const { return at + ahead < text.size() ? text[at + ahead] : '\0'; }
    void skipLine();

    std::string_view text;
    size_t at;
};

/// All tokens but comments, ending in an `End` token.
std::vector<Token> tokenize(std::string_view text);

bool isReservedWord(std::string_view word);
bool isValidName(std::string_view word);

/// Whether the first token is a heading: how a model named `.txt` is told from other text.
bool startsLikeModel(std::string_view text);

} // namespace gboml
