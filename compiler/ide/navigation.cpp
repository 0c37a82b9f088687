#include "compiler/ide/navigation.h"

#include "compiler/ide/occurrences.h"

#include <algorithm>

namespace gboml {

std::vector<Location> definitionsAt(Snapshot& snapshot, const Cursor& cursor) {
    std::vector<Location> targets;
    Files& files = snapshot.models.project.files;
    if (auto path = pathAt(cursor.section(), cursor.local()))
        if (const Resolution& found = files.resolve(cursor.section().file, path->text); found.exists)
            targets.push_back({std::make_shared<SourceText>(found.file, found.path, ""), {}});
    for (const auto& [view, occurrence] : meaningsAt(snapshot.models, cursor)) {
        Place place = occurrence.declaration;
        const Instance* block = occurrence.target.owner;
        if (occurrence.kind == SymbolKind::Globals && block && block->head)
            place = {block->head, block->head->heading};
        // From the name of an import the way leads on to its content, and from a renamed node to the real one.
        if (occurrence.kind == SymbolKind::Block && block && place.section && place.section->isImport) {
            const Section* head = place.span != place.section->name.span  ? block->head
                                  : occurrence.declares() && block->block ? block->block->head
                                                                          : place.section;
            place = {head, head->name.span};
        }
        // What a library means by itself only counts where no importer gives it a meaning.
        if (!place.section || (view.model->context && !targets.empty()))
            continue;
        Location location = view.model->locate(place);
        if (std::ranges::none_of(targets, [&](const Location& known) {
                return known.source == location.source && known.span == location.span;
            }))
            targets.push_back(location);
    }
    return targets;
}

} // namespace gboml
