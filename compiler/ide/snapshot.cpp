#include "compiler/ide/snapshot.h"

#include <algorithm>

namespace gboml {

void Snapshot::setBuffer(FileId file, SourcePtr text) {
    if (text)
        buffered.insert(file);
    else
        buffered.erase(file);
    models.project.files.setBuffer(file, std::move(text));
}

std::vector<View> Snapshot::viewsOf(const Section& section) {
    std::vector<View> views = models.viewsOf(section);
    FileId entry = entryOf(section.file);
    std::ranges::stable_partition(views, [&](const View& view) { return view.model->main->source->file == entry; });
    return views;
}

FileId Snapshot::entryOf(FileId file) const {
    const std::vector<FileId>& entries = models.workspace.entriesOf(file);
    if (entries.empty() || entries.front() == file)
        return file;
    // Of a library's importers, one that the user has open is the likeliest.
    for (FileId entry : entries)
        if (models.project.files.hasBuffer(entry))
            return entry;
    return entries.front();
}

} // namespace gboml
