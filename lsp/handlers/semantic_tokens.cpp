#include "lsp/handlers/features.h"
#include "lsp/handlers/occurrences.h"

namespace gboml {

namespace {

// In the order of the legend.
enum TokenType : uint8_t {
    Keyword,
    Comment,
    String,
    Number,
    Operator,
    Function,
    Namespace,
    Class,
    ParameterName,
    VariableName,
    Label,
    IndexName
};
enum Modifier : uint8_t { Declaration = 1, Readonly = 2, DefaultLibrary = 4 };

struct Classification {
    TokenType type;
    int modifiers = 0;
};

Classification classify(const Occurrence& occurrence) {
    int declares = occurrence.declares() ? Declaration : 0;
    switch (occurrence.kind) {
    case SymbolKind::Block: return {Class, declares};
    case SymbolKind::Parameter: return {ParameterName, declares | Readonly};
    case SymbolKind::Variable: return {VariableName, declares};
    case SymbolKind::Index: return {IndexName, declares};
    case SymbolKind::Label: return {Label, declares};
    case SymbolKind::Horizon: return {ParameterName, declares | Readonly | DefaultLibrary};
    case SymbolKind::Time: return {IndexName, DefaultLibrary};
    default: return {Namespace, DefaultLibrary};
    }
}

std::optional<Classification> classify(const Token& token, const Section& section) {
    switch (token.kind) {
    case TokenKind::Heading: return {{Keyword}};
    case TokenKind::Comment: return {{Comment}};
    case TokenKind::String: return {{String}};
    case TokenKind::Number: return {{Number}};
    case TokenKind::Punctuation:
        return token.text.find_first_of("+-*/<>=") == std::string_view::npos ? std::nullopt
                                                                             : std::optional(Classification{Operator});
    case TokenKind::Word:
        if (token.text == "sum" || token.text == "mod")
            return {{Function, DefaultLibrary}};
        // In a sound section, a word that is no name is a keyword.
        if (isReservedWord(token.text) ||
            (!section.broken && (section.isImport || section.kind == SectionKind::Variables)))
            return {{Keyword}};
        return std::nullopt;
    default: return std::nullopt;
    }
}

} // namespace

void writeSemanticLegend(JsonWriter& json) {
    json.raw(
        R"({"tokenTypes":["keyword","comment","string","number","operator","function","namespace","class","parameter",)"
        R"("variable","property","enumMember"],"tokenModifiers":["declaration","readonly","defaultLibrary"]})");
}

void semanticTokens(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    if (!file)
        return;
    const SourceText& source = *file->source;
    ColumnUnit unit = session.client.unit;
    Span range = params["range"].isNull() ? Span{0, UINT32_MAX} : session.client.spanOf(source, params["range"]);
    uint32_t previous = 0, previousLine = 0;
    result.beginObject().key("data").beginArray();
    for (const SectionPtr& section : file->sections) {
        uint32_t base = file->offsetOf(*section);
        if (base > range.end || base + section->text.size() < range.begin)
            continue;
        std::unordered_map<uint32_t, Classification> names;
        std::vector<View> views = session.viewsOf(*section);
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
            uint32_t line = source.lineOf(span.begin),
                     from = line == previousLine ? previous : source.lineSpan(line).begin;
            result.value(line - previousLine).value(widthOf(Span{from, span.begin}.in(source.text), unit));
            result.value(widthOf(token.text, unit)).value(static_cast<int>(kind->type)).value(kind->modifiers);
            previous = span.begin;
            previousLine = line;
        }
    }
    result.endArray().endObject();
}

} // namespace gboml
