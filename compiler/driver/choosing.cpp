#include "compiler/driver/choosing.h"

#include "compiler/driver/solving.h"
#include "compiler/platform/disk.h"

#include <fmt/core.h>

namespace gboml {

namespace {

/// The strings and marks of valid JSON, without its comments.
std::vector<Span> jsonTokens(std::string_view text) {
    std::vector<Span> tokens;
    for (size_t at = 0, end = 0; at < text.size(); at = end) {
        end = at + 1;
        if (text.substr(at, 2) == "//" || text.substr(at, 2) == "/*") {
            std::string_view closing = text[end] == '/' ? "\n" : "*/";
            end = std::min(text.find(closing, at + 2), text.size()) + closing.size();
            continue;
        }
        for (bool open = text[at] == '"'; open && end < text.size(); end += text[end] == '\\' ? 2 : 1)
            open = text[end] != '"';
        if (text.substr(at, 4) == "null")
            end = at + 4;
        if (std::isspace(static_cast<unsigned char>(text[at])) == 0)
            tokens.push_back({static_cast<uint32_t>(at), static_cast<uint32_t>(end)});
    }
    return tokens;
}

std::string withPerMember(std::string text, const std::string& value) {
    std::vector<Span> tokens = jsonTokens(text);
    std::optional<size_t> opening;
    int depth = 0;
    for (size_t i = 0; i + 1 < tokens.size(); ++i) {
        std::string_view token = tokens[i].in(text);
        depth += token == "{" ? 1 : token == "}" ? -1 : 0;
        opening = !opening && token == "{" ? i : opening;
        if (depth == 1 && token == "\"per\"" && tokens[i + 1].in(text) == ":")
            return text.replace(tokens.at(i + 2).begin, tokens[i + 2].in(text).size(), value);
    }
    std::string_view lineEnd = text.find('\r') == std::string::npos ? "\n" : "\r\n";
    size_t brace = opening.value_or(0);
    return text.insert(tokens.at(brace).end, fmt::format("{}  \"per\": {}{}", lineEnd, value,
                                                         tokens.at(brace + 1).in(text) == "}" ? lineEnd : ","));
}

} // namespace

Path keepPerFlow(const Path& mainFile, const Buffers& buffers, const std::string& per) {
    if (!mainFile.isAbsolute())
        throw UsageError("save the model first; the choice is kept in a `gboml.json` beside it");
    OpenModel model(mainFile, buffers);
    Settings asked;
    asked.presentation.per = per;
    ModelPtr analysed = model.analyse({});
    if (!analysed->valid())
        throw Rejected(analysed->diagnostics);
    checkPerFlow(*analysed, model.settingsWith(asked), asked);

    Path path = mainFile.parent() / settingsFileName;
    for (const Path& above : mainFile.parent().ancestors())
        if (!exists(path) && exists(above / settingsFileName))
            path = above / settingsFileName;
    std::string text = exists(path) ? readDiskFile(path, maxModelBytes) : "{}\n";
    // What was analysed may have been an unsaved text, or one in another encoding.
    if (SettingsFile read = readSettings(std::make_shared<SourceText>(FileId{}, path, text), path.parent()); read.fault)
        throw Rejected({*read.fault}, Rejected::Cause::Settings);
    AtomicFile file(path);
    file.write(withPerMember(text, JsonWriter().value(per).text));
    file.commit();
    return path;
}

} // namespace gboml
