#include "tests/unit/fixture.h"

#include <algorithm>

namespace gboml {

Fixture::Fixture(std::string_view marked) {
    constexpr std::string_view nextFile = "// file: ", opens = "«", closes = "»";
    Path folder = Path::current().root() / "no-such-folder/project";
    for (std::string name = "main.gboml";;) {
        std::string text;
        std::vector<Span> spans;
        while (!marked.empty() && !marked.starts_with(nextFile)) {
            auto here = static_cast<uint32_t>(text.size());
            bool isBracket = marked.starts_with(opens) || marked.starts_with(closes);
            if (marked.starts_with(opens)) {
                spans.push_back({here, here});
            } else if (isBracket) {
                spans.back().end = here;
            } else if (marked[0] == '@') {
                cursorFile = texts.size();
                offset = here;
            } else {
                text += marked[0];
            }
            marked.remove_prefix(isBracket ? opens.size() : 1);
        }
        Path path = folder / name;
        FileId file = snapshot.models.project.files.idOfUnsaved(path, path.parent());
        texts.push_back(std::make_shared<SourceText>(file, path, text));
        snapshot.setBuffer(file, texts.back());
        snapshot.models.workspace.include(file, name.ends_with(".gboml"));
        for (Span span : spans)
            ranges.push_back({texts.back(), span});
        if (marked.empty())
            break;
        name = marked.substr(nextFile.size(), marked.find('\n') - nextFile.size());
        marked.remove_prefix(marked.find('\n') + 1);
    }
    snapshot.models.invalidate();
}

Cursor Fixture::cursor() {
    return {snapshot.models.project.sources.parse(texts[cursorFile]->file), offset};
}

std::vector<Diagnostic> Fixture::diagnostics() {
    OpenFile open{texts[cursorFile], {texts[cursorFile]->file}, true};
    return diagnosticsAround(snapshot, {&open, 1})[open.source->path];
}

std::vector<std::string> spelt(const std::vector<Location>& places) {
    std::vector<std::string> list;
    list.reserve(places.size());
    for (const auto& [source, span] : places)
        list.push_back(std::string(source->path.name()) + ":" + std::to_string(span.begin) + "-" +
                       std::to_string(span.end));
    std::ranges::sort(list);
    return list;
}

} // namespace gboml
