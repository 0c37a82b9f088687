#pragma once

#include "compiler/ide/diagnostics.h"

namespace gboml {

/// A workspace of unsaved files, from marked-up text. `@` is the cursor, `«` and `»` enclose a range, and a line
/// `// file: NAME` starts another file; the first is `main.gboml`.
class Fixture {
public:
    explicit Fixture(std::string_view marked);

    Cursor cursor();
    /// The file with the cursor, or else the first.
    ParsedPtr file() { return cursor().file; }
    /// The first range, or else the cursor.
    Span selection() const { return ranges.empty() ? Span{offset, offset} : ranges[0].span; }
    ModelPtr model() { return snapshot.models.entry(texts[0]->file); }
    std::vector<Diagnostic> diagnostics();

    Snapshot snapshot;
    std::vector<SourcePtr> texts;
    std::vector<Location> ranges;

private:
    size_t cursorFile = 0;
    uint32_t offset = 0;
};

/// Such as `main.gboml:12-15`, sorted, for comparing.
std::vector<std::string> spelt(const std::vector<Location>& places);

} // namespace gboml
