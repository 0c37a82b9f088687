// Headings and statements each start a line. A section's heading is indented one step below its block, and its
// statements one more. Line breaks that the author put inside a statement stay, as do single empty lines.

#include "compiler/syntax/formatter.h"

#include <algorithm>
#include <utility>

namespace gboml {

namespace {

struct Piece {
    Token token;
    int breaks = 0; ///< Line ends before it.
    int level = 0;  ///< Its indentation, should it start a line.
    bool startsLine = false;
    bool spaced = true;
};

int countBreaks(std::string_view gap) {
    return static_cast<int>(std::max(std::ranges::count(gap, '\n'), std::ranges::count(gap, '\r')));
}

std::string_view lineEndOf(std::string_view text) {
    size_t at = text.find_first_of("\r\n");
    return at == std::string_view::npos || text[at] == '\n' ? "\n"
           : text.find("\r\n") != std::string_view::npos    ? "\r\n"
                                                            : "\r";
}

bool endsOperand(const Token& token) {
    return token.kind == TokenKind::Number || token.text == ")" || token.text == "]" ||
           (token.kind == TokenKind::Word && !isReservedWord(token.text));
}

class Formatter {
public:
    explicit Formatter(const ParsedFile& file) : file(file) {}

    std::vector<Piece> run() {
        std::vector<int> levels(file.offsets.size());
        std::vector<int> depths(file.blocks.size());
        for (size_t i = 0; i < file.blocks.size(); i++) {
            const Block& block = file.blocks[i];
            depths[i] = block.parent < 0 ? 0 : depths[block.parent] + 1;
            for (const Section* part : {block.head, block.parameters, block.variables, block.expressions,
                                        block.constraints, block.objectives})
                if (part)
                    levels[part->slot] = depths[i] + (part == block.head ? 0 : 1);
        }
        for (const SectionPtr& section : file.sections)
            addSection(*section, levels[section->slot]);
        // A comment on a line of its own is indented like what it stands above.
        for (size_t i = pieces.size(), level = 0; i-- > 0;) {
            if (pieces[i].token.kind == TokenKind::Comment)
                pieces[i].level = static_cast<int>(level);
            else
                level = pieces[i].level;
        }
        return std::move(pieces);
    }

private:
    void addSection(const Section& section, int level) {
        bool isBlock = section.kind == SectionKind::Node || section.kind == SectionKind::Hyperedge;
        bool boundary = false, unary = false, tightArrow = false;
        Token before;
        int brackets = 0;
        Scanner scanner(section.text);
        uint32_t end = 0;
        for (Token token = scanner.next(); token.kind != TokenKind::End; end = token.span.end, token = scanner.next()) {
            Piece piece{token, countBreaks(section.textOf({end, token.span.begin})) + std::exchange(pendingBreaks, 0)};
            piece.startsLine = piece.breaks > 0;
            if (token.kind == TokenKind::Comment) {
                pieces.push_back(piece);
                continue;
            }
            bool isHeading = token.kind == TokenKind::Heading;
            piece.startsLine = piece.startsLine || isHeading || boundary;
            piece.level = level + (isHeading ? 0 : boundary || token.text == "}" ? 1 : 2);
            piece.spaced = !unary && !tightArrow && isSpaced(before, token, brackets);
            unary = token.text == "-" && !endsOperand(before);
            tightArrow = token.text == "<-" && !isBlock && section.kind != SectionKind::Variables;
            if (tightArrow)
                piece.token.text = "< -";
            brackets += token.text == "[" ? 1 : token.text == "]" ? -1 : 0;
            boundary = token.text == ";" || (isHeading && !isBlock) ||
                       (token.text == "with" && before.kind == TokenKind::String);
            before = token;
            pieces.push_back(piece);
        }
        pendingBreaks += countBreaks(std::string_view(section.text).substr(end));
    }

    static bool isSpaced(const Token& before, const Token& token, int brackets) {
        auto among = [](std::string_view text, std::initializer_list<std::string_view> list) {
            return std::ranges::count(list, text) > 0;
        };
        if (among(token.text, {";", ",", ")", "]", "}", ":", ".", "**"}) ||
            among(before.text, {"(", "[", "{", ".", "**"}))
            return false;
        if (token.text == "[")
            return before.text == "in";
        if (token.text == "(" && among(before.text, {"sum", "mod"}))
            return false;
        // Indices and ranges are written tight, as in `x[t+1]`.
        return brackets == 0 ||
               !(among(token.text, {"+", "-", "*", "/"}) || among(before.text, {"+", "-", "*", "/", ":"}));
    }

    const ParsedFile& file;
    std::vector<Piece> pieces;
    int pendingBreaks = 0;
};

} // namespace

std::optional<std::string> format(const ParsedFile& file, std::string_view indentStep) {
    if (countErrors(file.diagnostics) > 0)
        return std::nullopt;
    std::string_view text = file.source->text, lineEnd = lineEndOf(text);
    std::string out(text.starts_with(byteOrderMark) ? byteOrderMark : "");
    bool first = true;
    for (const Piece& piece : Formatter(file).run()) {
        if (piece.startsLine || first) {
            for (int i = 0; !first && i < std::clamp(piece.breaks, 1, 2); i++)
                out += lineEnd;
            for (int i = 0; i < piece.level; i++)
                out += indentStep;
        } else if (piece.spaced) {
            out += ' ';
        }
        out += piece.token.text.substr(0, piece.token.text.find_last_not_of(" \t") + 1);
        first = false;
    }
    return first ? out : out.append(lineEnd);
}

} // namespace gboml
