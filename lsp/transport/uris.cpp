#include "lsp/transport/uris.h"

#include "compiler/source/messages.h"
#include "compiler/source/paths.h"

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

std::optional<std::string> pathOfUri(std::string_view uri) {
    if (lowered(uri.substr(0, 6)) != "file:/")
        return std::nullopt;
    uri.remove_prefix(5);
    if (uri.starts_with("//"))
        uri.remove_prefix(std::min(uri.find('/', 2), uri.size()));
    std::string path;
    for (size_t at = 0; at < uri.size(); at++) {
        unsigned char byte = 0;
        bool escape = uri[at] == '%' && at + 2 < uri.size() &&
                      std::from_chars(&uri[at + 1], &uri[at + 1] + 2, byte, 16).ptr == &uri[at + 1] + 2;
        path += escape ? static_cast<char>(byte) : uri[at];
        at += escape ? 2 : 0;
    }
    return path.empty() || path.find('\0') != std::string::npos ? std::nullopt : std::optional(path);
}

void Uris::learn(const std::string& uri) {
    std::string part = uri.substr(0, uri.find_last_not_of('/') + 1);
    for (auto path = pathOfUri(part); path && *path != "/"; path = pathOfUri(part)) {
        spellings[canonicalPath(*path)] = part;
        part.erase(part.find_last_of('/'));
    }
}

std::string Uris::of(const std::string& path) const {
    if (!path.starts_with('/'))
        return path;
    for (std::string known = path; known != "/"; known = folderOf(known))
        if (auto found = spellings.find(known); found != spellings.end())
            return found->second + escaped(std::string_view(path).substr(known.size()));
    return "file://" + escaped(path);
}

} // namespace gboml
