// A comment `// gboml: ignore CODE, CODE` holds for the statement that it stands in, behind or above.

#include "compiler/source/messages.h"
#include "compiler/syntax/parsed_file.h"

#include <algorithm>

namespace gboml {

namespace {

/// The end of the statement, or block heading, that the scanner is in or about to start.
uint32_t endOfStatement(Scanner scanner, bool started) {
    for (Token token = scanner.next(); token.kind != TokenKind::End; token = scanner.next()) {
        if (token.kind == TokenKind::Heading && started)
            return token.span.begin;
        if (token.text == ";")
            return token.span.end;
        started = started || (token.kind != TokenKind::Comment && token.kind != TokenKind::Heading);
    }
    return UINT32_MAX;
}

void addSilences(ParsedFile& file, std::string_view list, Span statement) {
    constexpr std::string_view gaps = " \t,";
    for (size_t at = list.find_first_not_of(gaps); at != std::string_view::npos;) {
        std::string_view word = list.substr(at, list.find_first_of(" \t,;:", at + 1) - at);
        Nearest nearest(word);
        for (const CodeInfo& info : allCodes())
            nearest.consider(info.name);
        auto known = std::ranges::find(allCodes(), word, &CodeInfo::name);
        auto begin = static_cast<uint32_t>(word.data() - file.source->text.data());
        Location place{file.source, {begin, begin + static_cast<uint32_t>(word.size())}};
        if (known == allCodes().end())
            file.diagnostics.emplace_back(Code::UnknownCode, place,
                                          "there is no diagnostic " + quote(word) + nearest.hint());
        else if (known->severity == Severity::Error)
            file.diagnostics.emplace_back(Code::UnknownCode, place,
                                          quote(word) + " is an error, which cannot be silenced");
        else
            file.silences.push_back({known->code, statement});
        // Without a comma, the rest of the comment is the author's reason.
        at = list.find_first_not_of(" \t", at + word.size());
        at =
            at != std::string_view::npos && list[at] == ',' ? list.find_first_not_of(gaps, at) : std::string_view::npos;
    }
}

} // namespace

std::optional<std::string_view> silencedIn(std::string_view comment) {
    constexpr std::string_view mark = "gboml:", verb = "ignore ";
    size_t at = comment.find(mark);
    at = at == std::string_view::npos ? at : comment.find_first_not_of(" \t", at + mark.size());
    if (at == std::string_view::npos || !comment.substr(at).starts_with(verb))
        return std::nullopt;
    return comment.substr(at + verb.size());
}

void readSilences(ParsedFile& file) {
    Scanner scanner(file.source->text);
    Span current; // The statement that is being read, or was just ended.
    bool open = false;
    for (Token token = scanner.next(); token.kind != TokenKind::End; token = scanner.next()) {
        if (token.kind != TokenKind::Comment) {
            current = {open && token.kind != TokenKind::Heading ? current.begin : token.span.begin, token.span.end};
            open = token.text != ";" && token.kind != TokenKind::Heading;
        } else if (std::optional<std::string_view> list = silencedIn(token.text)) {
            bool behind = !open && !token.startsLine && current.in(file.source->text).ends_with(';');
            addSilences(file, *list,
                        behind ? current : Span{open ? current.begin : token.span.end, endOfStatement(scanner, open)});
        }
    }
}

} // namespace gboml
