#pragma once

#include "compiler/source/data_table.h"
#include "compiler/source/diagnostic.h"
#include "compiler/source/paths.h"
#include "compiler/source/series.h"

#include <deque>
#include <map>
#include <unordered_map>

namespace gboml {

struct ModelText {
    SourcePtr source;  ///< Never null; empty when there is a fault.
    std::string fault; ///< Why the file cannot be read.
};

struct DataFile {
    SeriesPtr series;  ///< Null after an error.
    std::string fault; ///< Why there is nothing to read; faults of the content are in `diagnostics`.
    std::vector<Diagnostic> diagnostics;
    std::string columnFault; ///< Why the wanted column cannot be told.
    std::string nearestColumn;
};

/// Where a path written in a model leads.
struct Resolution : FoundPath {
    FileId file{};
    std::string column; ///< What follows the `:` of `table.csv:wind`.
};

/// All access to input files. Each is read once until it changes, and an editor's buffer hides the disk.
/// Not thread-safe; the texts and series that it hands out are immutable.
class Files {
public:
    /// Two paths of one file give one id.
    FileId idOf(const Path& path);
    /// A text that is not on disk, whose relative paths start at `folder`.
    FileId idOfUnsaved(const Path& name, const Path& folder);
    const Path& pathOf(FileId file) const { return entry(file).path; }
    const Path& folderOf(FileId file) const { return entry(file).folder; }

    /// Has the relative paths of a text that is not on disk start elsewhere.
    void setFolder(FileId file, const Path& folder);

    const ModelText& text(FileId file);
    /// All numbers of a file, or one column of a table.
    const DataFile& data(FileId file, const std::string& column = {});
    /// The headings of a table; none for another file.
    std::vector<std::string> columnsOf(FileId file);
    /// The reference is valid until the next `refresh`.
    const Resolution& resolve(FileId from, std::string_view written);
    /// For a path that leads nowhere: one that leads to such a file nearby, or nothing.
    const std::string& suggest(FileId from, std::string_view written);

    /// What a model writes after `import` to read these numbers, which are in no file.
    std::string addSeries(const SeriesPtr& series);

    /// The files that were read as a model, data or settings.
    std::vector<Path> pathsRead() const;
    bool hasBuffer(FileId file) const { return entry(file).buffer != nullptr; }
    /// Null returns to the disk.
    void setBuffer(FileId file, SourcePtr buffer);

    /// Notices what changed on disk, and says whether anything did. Only a thorough one retries paths that failed.
    bool refresh(bool thorough);

    /// Makes this a copy of `other` in which no file has been asked for yet.
    void copyFrom(const Files& other);
    /// What has not been asked for since is read from disk again, and paths that led nowhere are tried again.
    void forgetUnasked();

    /// Changes whenever a data file, or the meaning of a path, may have.
    Key generation() const { return currentGeneration; }
    /// How often a file was read from disk.
    int64_t diskReads() const { return reads; }

private:
    struct Table {
        ModelText text;
        DataTable layout;
        std::map<std::string, DataFile> columns;
    };
    struct Entry {
        bool wasRead() const { return text || data || table; }
        void forget();

        Path path;
        Path folder;
        SourcePtr buffer;
        std::optional<ModelText> text;
        std::optional<DataFile> data;
        std::shared_ptr<Table> table;
        uint64_t stamp = 0;
        bool inMemory = false;
        bool asked = false;
    };
    struct Lookup {
        FileId from;
        std::string written;
        Resolution resolution;
        std::optional<std::string> suggestion;
    };

    Entry& entry(FileId file) { return entries[static_cast<size_t>(file)]; }
    const Entry& entry(FileId file) const { return entries[static_cast<size_t>(file)]; }
    Entry& ask(FileId file);
    DecodedText load(Entry& file, size_t limit);
    ModelText loadData(FileId file);
    Table& tableOf(FileId file);
    Resolution findFile(FileId from, std::string_view written);
    Resolution lookUp(FileId from, std::string_view written);

    std::deque<Entry> entries;
    std::unordered_map<Path, FileId> ids;
    std::unordered_map<Key, Lookup> lookups;
    Key currentGeneration = 0;
    int64_t reads = 0;
};

} // namespace gboml
