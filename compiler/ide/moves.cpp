#include "compiler/ide/moves.h"

#include "compiler/ide/occurrences.h"
#include "compiler/platform/disk.h"

namespace gboml {

namespace {

class Mover {
public:
    Mover(Files& files, std::span<const Move> moves) : files(files), moves(moves) {}

    /// `place` holds a path, without its quotes.
    void follow(const Location& place) {
        std::string_view written = place.span.in(place.source->text);
        const Resolution& found = files.resolve(place.source->file, written);
        if (!found.exists || isFolder(found.path))
            return;
        Path folder = files.folderOf(place.source->file), newFolder = after(place.source->path).parent(),
             target = after(found.path);
        bool absolute = Path(written).isAbsolute();
        newFolder = place.source->path.isAbsolute() ? newFolder : folder;
        if (absolute ? target == found.path : target.relativeTo(newFolder) == found.path.relativeTo(folder))
            return;
        edits.push_back({place, (absolute ? target : target.relativeTo(newFolder)).text() +
                                    (found.column.empty() ? "" : ":" + found.column)});
    }

    /// Any string of the settings that leads to a file is a path: an entry model, or a value such as `@load.csv`.
    void followSettings(const SourcePtr& source) {
        for (const Token& token : tokenize(source->text))
            if (token.kind == TokenKind::String && token.text.find('.') != std::string_view::npos)
                follow({source, {token.span.begin + (token.text[1] == '@' ? 2 : 1), token.span.end - 1}});
    }

    std::vector<TextEdit> edits;

private:
    Path after(const Path& path) const {
        for (const auto& [from, to] : moves)
            if (path == from || path.isInside(from))
                return path == from ? to : to / path.relativeTo(from);
        return path;
    }

    Files& files;
    std::span<const Move> moves;
};

} // namespace

std::vector<TextEdit> editsForMoves(Snapshot& snapshot, std::span<const Move> moves) {
    Project& project = snapshot.models.project;
    Mover mover(project.files, moves);
    std::set<Path> folders;
    for (FileId id : snapshot.models.workspace.models()) {
        ParsedPtr file = project.sources.parse(id);
        for (const SectionPtr& section : file->sections)
            for (const PathLiteral& path : pathsIn(*section))
                mover.follow(file->locate(*section, {path.span.begin + 1, path.span.end - 1}));
        for (const Path& folder : project.files.folderOf(id).ancestors())
            folders.insert(folder);
    }
    for (const Path& folder : folders)
        if (exists(folder / settingsFileName))
            mover.followSettings(project.files.text(project.files.idOf(folder / settingsFileName)).source);
    return std::move(mover.edits);
}

} // namespace gboml
