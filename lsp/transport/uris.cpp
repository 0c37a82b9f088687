#include "lsp/transport/uris.h"

#include "compiler/platform/system.h"
#include "compiler/source/messages.h"

#include <charconv>
#include <fmt/core.h>

namespace gboml {

namespace {

std::string escaped(std::string_view path) {
    std::string text;
    for (char c : path) {
        bool plain = c > 0 && (std::isalnum(c) || std::string_view("-._~/").find(c) != std::string_view::npos);
        text += plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
    }
    return text;
}

} // namespace

std::optional<Path> pathOfUri(std::string_view uri) {
    if (lowered(uri.substr(0, 6)) != "file:/")
        return std::nullopt;
    uri.remove_prefix(5);
    // Only Windows can reach another machine's files by its name.
    bool remote = onWindows && uri.starts_with("//") && !uri.starts_with("///") && !uri.starts_with("//localhost/");
    if (uri.starts_with("//") && !remote)
        uri.remove_prefix(std::min(uri.find('/', 2), uri.size()));
    std::string path;
    for (size_t at = 0; at < uri.size(); at++) {
        unsigned char byte = 0;
        bool escape = uri[at] == '%' && at + 2 < uri.size() &&
                      std::from_chars(&uri[at + 1], &uri[at + 1] + 2, byte, 16).ptr == &uri[at + 1] + 2;
        path += escape ? static_cast<char>(byte) : uri[at];
        at += escape ? 2 : 0;
    }
    if (onWindows && path.size() >= 3 && path[0] == '/' && path[2] == ':')
        path = path.substr(1) + (path.size() == 3 ? "/" : "");
    return path.empty() || path.find('\0') != std::string::npos ? std::nullopt : std::optional(Path(path));
}

void Uris::learn(const std::string& uri) {
    std::string part = uri.substr(0, uri.find_last_not_of('/') + 1);
    for (auto path = pathOfUri(part); path && path->isAbsolute() && *path != path->root(); path = pathOfUri(part)) {
        spellings[path->canonical()] = part;
        part.erase(part.find_last_of('/'));
    }
}

std::string Uris::of(const Path& path) const {
    const std::string& text = path.text();
    if (!path.isAbsolute())
        return text;
    for (Path known = path; known != known.root(); known = known.parent())
        if (auto found = spellings.find(known); found != spellings.end())
            return found->second + escaped(std::string_view(text).substr(known.text().size()));
    if (!onWindows)
        return "file://" + escaped(text);
    // A drive is spelt as VS Code does.
    return text.starts_with("//") ? "file:" + escaped(text)
                                  : "file:///" + lowered(text.substr(0, 1)) + escaped(text.substr(1));
}

} // namespace gboml
