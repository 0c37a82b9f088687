#include "compiler/syntax/recovery.h"

#include "compiler/source/limits.h"
#include "compiler/source/messages.h"
#include "compiler/syntax/parse_table.h"

#include <algorithm>
#include <fmt/core.h>

namespace gboml {

namespace {

constexpr size_t maxProblems = 200;

/// The shortest start of a file after which the content of a section may follow.
std::string_view contextOf(SectionKind kind) {
    switch (kind) {
    case SectionKind::Parameters: return "#LINK n #PARAMETERS";
    case SectionKind::Expressions: return "#LINK n #EXPRESSION";
    case SectionKind::Constraints: return "#LINK n #CONSTRAINTS";
    case SectionKind::Variables: return "#NODE n #VARIABLES";
    case SectionKind::Objectives: return "#NODE n #VARIABLES #OBJECTIVES";
    default: return spellingOf(kind);
    }
}

bool isRemark(const Token& token) {
    return token.kind == TokenKind::Invalid && token.text.starts_with('#');
}

std::string describeInvalid(const Token& token) {
    if (token.text.starts_with('"'))
        return "a file name without its closing `\"`";
    if (token.text == "\u00A0")
        return "a no-break space (U+00A0); replace it with a plain space";
    if (token.text == "^")
        return "`^`; a power is written `**`";
    if (token.text == "'" || token.text == "“" || token.text == "”")
        return quote(token.text) + "; file names stand in plain double quotes";
    if (token.text == byteOrderMark || token.text == "\u200B")
        return "an invisible character (a byte-order mark or zero-width space)";
    if (token.text[0] >= 0 && (token.text[0] < ' ' || token.text[0] == 0x7F))
        return fmt::format("the control character U+{:04X}", token.text[0]);
    return quote(token.text) + (token.text[0] < 0 ? "; outside comments and file names, only ASCII is allowed" : "");
}

class Recovery {
public:
    explicit Recovery(Section& section) : section(section), body(section.text) {
        std::ranges::replace(body, '\0', '?'); // In a comment it is harmless, but tree-sitter takes it for the end.
        for (const Token& token : tokenize(section.text)) {
            if (token.kind != TokenKind::End)
                section.contentEnd = token.span.end;
            if (isRemark(token))
                rejectRemark(token);
            else if (token.kind != TokenKind::Heading)
                tokens.push_back(token);
        }
    }

    RecoveredText run() {
        if (section.kind == SectionKind::Preamble) {
            if (tokens[0].kind != TokenKind::End) {
                if (tokens[0].span.begin < quietFrom)
                    report(Code::UnexpectedToken, tokens[0].span,
                           "expected `#TIMEHORIZON`, `#GLOBAL`, `#NODE` or `#HYPEREDGE`, found " + found(tokens[0]));
                section.broken = true;
            }
            return {};
        }
        if (std::string_view word = section.textOf(section.heading); headingOf(word)->spelling != word) {
            std::string meant(headingOf(word)->spelling);
            Problem& problem = report(Code::UnknownHeading, section.heading,
                                      quote(word) + " is no heading; did you mean `" + meant + "`?");
            problem.fixes.push_back(
                {"Change to `" + meant + "`", section.heading, meant, false, "Change all to `" + meant + "`"});
            problem.cause = mix(static_cast<Key>(section.file), hashBytes(word));
        }
        std::string_view context = contextOf(section.kind);
        for (const Token& token : tokenize(context))
            walk.feed(token);
        bool isBlock = section.kind == SectionKind::Node || section.kind == SectionKind::Hyperedge;
        if (isBlock && tokens[0].kind == TokenKind::Word) {
            section.name = makeName(tokens[0].text, tokens[0].span);
            section.isImport = tokens[1].text == "=";
        }
        inHead = isBlock || section.kind == SectionKind::Horizon;
        if (!statements())
            return {};
        // A `with` list may not be empty, even when all its changes were blanked out.
        std::string_view suffix = inChanges                                                ? "\n_=0;"
                                  : section.kind == SectionKind::Node && !section.isImport ? "\n#VARIABLES"
                                                                                           : "";
        return {fmt::format("{} {}{}", context, std::string_view(body).substr(section.heading.end), suffix),
                static_cast<int32_t>(context.size() + 1) - static_cast<int32_t>(section.heading.end)};
    }

private:
    /// Where a walk from the start of a statement stops: behind its end, or at the token that does not fit.
    struct Stop {
        size_t at;
        bool complete;
    };

    Stop advance(TableWalk& state, size_t at) const {
        for (; tokens[at].kind != TokenKind::End; at++) {
            bool opensChanges =
                inHead && tokens[at].text == "with" && at > 0 && tokens[at - 1].kind == TokenKind::String;
            if (tooDeep(state) || !state.feed(tokens[at]))
                return {at, false};
            if (tokens[at].text == ";" || opensChanges)
                return {at + 1, true};
        }
        return {at, state.accepts("#NODE")};
    }

    static bool tooDeep(const TableWalk& state) { return state.depth() > size_t{4} * maxExpressionDepth; }

    /// The state in which the token at `end` was refused.
    TableWalk replay(TableWalk state, size_t begin, size_t end) const {
        for (size_t i = begin; i < end; i++)
            state.feed(tokens[i]);
        return state;
    }

    /// Whether a statement starts at this token, even if it lacks its own `;`.
    bool startsStatement(const TableWalk& start, size_t at) const {
        TableWalk state = start;
        Stop stop = advance(state, at);
        return stop.complete || ((tokens[stop.at].startsLine || tokens[stop.at].kind == TokenKind::End) &&
                                 replay(start, at, stop.at).accepts(";"));
    }

    bool statements() {
        TableWalk start;
        for (size_t at = 0;;) {
            start = walk;
            Stop stop = advance(walk, at);
            if (stop.complete) {
                inChanges =
                    inChanges || (inHead && stop.at > 0 && tokens[stop.at - 1].text == "with" && section.isImport);
                inHead = false;
                if (stop.at == at)
                    return true;
                at = stop.at;
                continue;
            }
            walk = replay(start, at, stop.at);
            if (insertSemicolon(stop.at)) {
                inHead = false;
                at = stop.at;
                continue;
            }
            if (tokens[stop.at].span.begin < quietFrom)
                reportUnexpected(stop.at);
            section.broken = true;
            walk = start;
            bool single = inHead || (!inChanges && (section.name || section.kind == SectionKind::Horizon));
            size_t resume =
                single || section.problems.size() > maxProblems ? tokens.size() - 1 : resumeAfter(at, stop.at);
            discard(at, resume);
            if (inHead || tokens[resume].kind == TokenKind::End)
                return !inHead;
            at = resume;
        }
    }

    bool insertSemicolon(size_t at) {
        const Token& next = tokens[at];
        if (at == 0 || !walk.accepts(";"))
            return false;
        uint32_t gap = tokens[at - 1].span.end;
        TableWalk ended = walk;
        ended.feed({TokenKind::Punctuation, false, {}, ";"});
        bool atEnd = next.kind == TokenKind::End;
        if (!atEnd && (gap == next.span.begin || !startsStatement(ended, at)))
            return false;
        Problem problem{Code::MissingSemicolon, {&section, next.span}, "expected `;` to end the statement before "};
        problem.fixes.push_back({"Insert `;`", {gap, gap}, ";"});
        problem.note = {{&section, tokens[at - 1].span}, "the `;` belongs after this"};
        finish(std::move(problem), next);
        blank({gap, next.span.begin});
        body.replace(gap, 1, ";");
        walk = ended;
        return true;
    }

    void reportUnexpected(size_t at) {
        const Token& token = tokens[at];
        if (tooDeep(walk)) {
            report(Code::NestedTooDeeply, token.span,
                   fmt::format("this expression nests deeper than the limit of {}", grouped(maxExpressionDepth)));
            return;
        }
        Problem problem{Code::UnexpectedToken, {&section, token.span}, "expected " + walk.expected() + ", found "};
        bool relation = walk.accepts("==") && (token.text == "<" || token.text == ">" || token.text == "=");
        if (relation) {
            const Token& next = tokens[at + 1];
            const Token& last = token.text == "=" && (next.text == "<" || next.text == ">") ? next : token;
            std::string meant = std::string(last.text) + "=";
            problem.fixes.push_back({"Change to `" + meant + "`", {token.span.begin, last.span.end}, meant});
        }
        finish(std::move(problem), token);
        if (token.kind == TokenKind::Word && isReservedWord(token.text) && walk.accepts(TokenKind::Word))
            section.problems.back().message += ", which is a reserved word and cannot be a name";
        else if (token.text == "/" && tokens[at + 1].text.starts_with('*'))
            section.problems.back().message += "; there are no block comments, so start each line with `//`";
        else if (relation && token.text != "=")
            section.problems.back().message += "; a constraint cannot be a strict inequality";
    }

    void finish(Problem problem, const Token& token) {
        if (token.kind == TokenKind::End) {
            section.unfinished = std::move(problem);
        } else {
            problem.message += found(token);
            section.problems.push_back(std::move(problem));
        }
    }

    static std::string found(const Token& token) {
        return token.kind == TokenKind::Invalid ? describeInvalid(token) : quote(token.text);
    }

    /// The first token after a broken statement: behind its `;`, or at a line that starts the next statement.
    size_t resumeAfter(size_t begin, size_t failure) const {
        constexpr int maxTrials = 20;
        size_t line = failure;
        while (line > begin && !tokens[line].startsLine)
            line--;
        int trials = 0;
        size_t at = std::min(std::max(line, begin + 1), tokens.size() - 1);
        for (; tokens[at].kind != TokenKind::End && tokens[at - 1].text != ";"; at++) {
            const Token& before = tokens[at - 1];
            bool continued =
                at != line && before.kind == TokenKind::Punctuation && before.text != ")" && before.text != "]";
            if (tokens[at].startsLine && tokens[at].kind == TokenKind::Word && !continued && trials++ < maxTrials &&
                startsStatement(walk, at))
                break;
        }
        return at;
    }

    /// Blanks out tokens, but keeps their names, so that uses of them stay quiet and the editor still finds them.
    void discard(size_t begin, size_t end) {
        int brackets = 0;
        for (size_t i = begin; i < end; i++) {
            const Token& token = tokens[i];
            brackets += token.text == "[" ? 1 : token.text == "]" || token.startsLine ? -std::min(brackets, 1) : 0;
            if (token.kind != TokenKind::Word || (isReservedWord(token.text) && !isDeclaration(i, begin, brackets)))
                continue;
            Name name = makeName(token.text, token.span);
            if (tokens[i + 1].text == "." && tokens[i + 2].kind == TokenKind::Word && !tokens[i + 2].startsLine) {
                section.references.push_back(
                    {name, makeName(tokens[i + 2].text, tokens[i + 2].span), i > 0 && tokens[i - 1].text == "<-"});
                section.readsGlobals = section.readsGlobals || token.text == "global";
                i += 2;
            } else if (isDeclaration(i, begin, brackets)) {
                section.salvaged.push_back(name);
            } else if (!inHead) {
                section.references.push_back({{}, name});
            }
        }
        if (begin < end)
            blank({tokens[begin].span.begin, tokens[end - 1].span.end});
    }

    bool isDeclaration(size_t at, size_t begin, int brackets) const {
        if (section.kind == SectionKind::Constraints || section.kind == SectionKind::Objectives || inHead)
            return false;
        if (section.kind == SectionKind::Variables)
            return brackets == 0 && !isReservedWord(tokens[at].text);
        return at == begin || tokens[at + 1].text == "=";
    }

    /// `#SETS` alone was meant as a heading; anything else as a comment in the style of Python.
    void rejectRemark(const Token& token) {
        std::string_view word = token.text.substr(0, token.text.find_first_of(" \t"));
        bool isHeading = word.size() > 3 &&
                         std::ranges::all_of(word.substr(1), [](char c) { return (c >= 'A' && c <= 'Z') || c == '_'; });
        Span span{token.span.begin, static_cast<uint32_t>(token.span.begin + word.size())};
        if (isHeading && !section.hasUnknownHeading)
            quietFrom = span.begin;
        section.hasUnknownHeading = section.hasUnknownHeading || isHeading;
        if (section.problems.size() <= maxProblems) {
            Problem& problem =
                report(Code::UnknownHeading, span, quote(word) + " is no heading; a comment starts with `//`");
            problem.fixes.push_back(
                {"Make it a comment", {span.begin, span.begin + 1}, "//", false, "Make them all comments"});
            problem.cause = mix(static_cast<Key>(section.file), hashBytes(isHeading ? word : "#"));
        }
        blank(token.span);
    }

    void blank(Span span) { std::fill(body.begin() + span.begin, body.begin() + span.end, ' '); }

    Problem& report(Code code, Span span, std::string message) {
        return section.problems.emplace_back(Problem{code, {&section, span}, std::move(message)});
    }

    Section& section;
    std::string body;
    std::vector<Token> tokens;
    TableWalk walk;
    uint32_t quietFrom = UINT32_MAX; ///< What stands below an unknown heading is not known to be wrong.
    bool inHead = false;             ///< Within the one statement that a block heading or the horizon opens with.
    bool inChanges = false;          ///< After `with`.
};

} // namespace

RecoveredText recoverFromErrors(Section& section) {
    return Recovery(section).run();
}

} // namespace gboml
