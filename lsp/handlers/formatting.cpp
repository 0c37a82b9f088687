#include "compiler/syntax/formatter.h"
#include "lsp/handlers/features.h"

namespace gboml {

void formatting(Session& session, const Json& params, JsonWriter& result) {
    ParsedPtr file = session.parsedOf(params);
    std::optional<std::string> text = file ? format(*file) : std::nullopt;
    result.beginArray();
    if (text && *text != file->source->text) {
        // Whole lines are replaced, so that no edit parts a character or a CRLF.
        const SourceText& source = *file->source;
        auto [head, tail] = commonEnds(source.text, *text);
        auto size = static_cast<uint32_t>(source.text.size());
        uint32_t first = source.lineOf(static_cast<uint32_t>(head > 0 ? head - 1 : 0));
        uint32_t next = source.lineOf(size - static_cast<uint32_t>(tail)) + 1;
        Span span{source.lineSpan(first).begin, next < source.lineCount() ? source.lineSpan(next).begin : size};
        session.client.writeEdit(result, {file->source, span},
                                 text->substr(span.begin, text->size() - (size - span.end) - span.begin));
    }
    result.endArray();
}

} // namespace gboml
