#include "compiler/source/files.h"

#include "compiler/platform/disk.h"
#include "compiler/source/limits.h"
#include "compiler/source/messages.h"

namespace gboml {

namespace {

DataFile dataFileOf(DataReading reading, const ModelText& text) {
    DataFile data{reading.series, text.fault};
    for (DataFault& fault : reading.faults) {
        Diagnostic& diagnostic =
            data.diagnostics.emplace_back(fault.code, Location{text.source, fault.span}, std::move(fault.message));
        diagnostic.severity = fault.doubtful ? Severity::Warning : diagnostic.severity;
    }
    if (!data.series && data.fault.empty() && countErrors(data.diagnostics) == 0)
        data.fault = "it is empty";
    return data;
}

/// So that messages count lines as the file's writer did.
void removeDoubledReturns(std::string& text) {
    if (text.find("\r\r\n") == std::string::npos)
        return;
    size_t kept = 0;
    for (size_t at = 0; at < text.size(); at++)
        if (text.compare(at, 3, "\r\r\n") != 0)
            text[kept++] = text[at];
    text.resize(kept);
}

} // namespace

void Files::Entry::forget() {
    text.reset();
    data.reset();
    table.reset();
}

FileId Files::idOf(const Path& path) {
    Path canonical = path.canonical();
    return idOfUnsaved(canonical, canonical.parent());
}

FileId Files::idOfUnsaved(const Path& name, const Path& folder) {
    auto [it, added] = ids.try_emplace(name, static_cast<FileId>(entries.size()));
    if (added)
        entries.push_back({name, folder});
    return it->second;
}

void Files::setFolder(FileId id, const Path& folder) {
    if (entry(id).folder == folder)
        return;
    entry(id).folder = folder;
    std::erase_if(lookups, [&](const auto& known) { return known.second.from == id; });
    currentGeneration++;
}

Files::Entry& Files::ask(FileId id) {
    entry(id).asked = true;
    return entry(id);
}

DecodedText Files::load(Entry& file, size_t limit) {
    if (!file.wasRead())
        file.stamp = diskStamp(file.path);
    reads++;
    try {
        return decodeText(readDiskFile(file.path, limit));
    } catch (const DiskError& error) {
        return {{}, Encoding::Utf8, error.what()};
    }
}

const ModelText& Files::text(FileId id) {
    Entry& file = ask(id);
    if (file.text)
        return *file.text;
    if (file.buffer)
        return file.text.emplace(ModelText{file.buffer});
    DecodedText decoded = load(file, maxModelBytes);
    auto source = std::make_shared<SourceText>(id, file.path, std::move(decoded.text), decoded.encoding);
    return file.text.emplace(ModelText{source, decoded.fault});
}

ModelText Files::loadData(FileId id) {
    Entry& file = entry(id);
    if (file.buffer)
        return {file.buffer};
    DecodedText decoded = load(file, maxDataBytes);
    removeDoubledReturns(decoded.text);
    return {std::make_shared<SourceText>(id, file.path, std::move(decoded.text)), decoded.fault};
}

Files::Table& Files::tableOf(FileId id) {
    Entry& file = ask(id);
    if (!file.table) {
        ModelText text = loadData(id);
        file.table = std::make_shared<Table>(Table{text, DataTable(text.source->text)});
    }
    return *file.table;
}

std::vector<std::string> Files::columnsOf(FileId id) {
    return tableOf(id).layout.names();
}

const DataFile& Files::data(FileId id, const std::string& column) {
    if (column.empty()) {
        Entry& file = ask(id);
        if (file.data)
            return *file.data;
        DecodedText decoded = file.buffer ? DecodedText{} : load(file, maxDataBytes);
        removeDoubledReturns(decoded.text);
        DataReading reading = readData(file.buffer ? file.buffer->text : decoded.text);
        // Finding the lines is worth it only for a message.
        SourcePtr source = file.buffer || reading.faults.empty()
                               ? file.buffer
                               : std::make_shared<SourceText>(id, file.path, decoded.text);
        return file.data.emplace(dataFileOf(std::move(reading), {source, decoded.fault}));
    }
    Table& table = tableOf(id);
    auto [known, added] = table.columns.try_emplace(column);
    DataFile& data = known->second;
    if (!added)
        return data;
    std::vector<size_t> found = table.layout.find(column);
    if (found.size() == 1 || !table.text.fault.empty())
        return data = dataFileOf(found.empty() ? DataReading{} : table.layout.read(found[0]), table.text);
    Nearest nearest(column);
    for (const std::string& name : table.layout.names())
        nearest.consider(name);
    std::string name = quote(pathOf(id).name());
    data.nearestColumn = found.empty() ? nearest.best() : "";
    data.columnFault =
        !found.empty() ? name + " has several columns called " + quote(column)
        : table.layout.names().empty()
            ? name + " has no header above columns of numbers, and so no column " + quote(column)
            : name + " has no column " + quote(column) + ", only " + table.layout.listNames() + nearest.hint();
    return data;
}

std::string Files::addSeries(const SeriesPtr& series) {
    Path name("<series " + std::to_string(series->key) + ">");
    Entry& file = entry(idOfUnsaved(name, {}));
    file.data = DataFile{series};
    file.inMemory = true;
    return name.text();
}

std::vector<Path> Files::pathsRead() const {
    std::vector<Path> paths;
    for (const Entry& file : entries)
        if (file.wasRead() && file.path.isAbsolute())
            paths.push_back(file.path);
    return paths;
}

Resolution Files::findFile(FileId from, std::string_view written) {
    if (auto known = ids.find(Path(written)); known != ids.end() && entry(known->second).inMemory)
        return {{known->first, "", "", true}, known->second};
    Resolution resolution{findPath(folderOf(from), written)};
    if (auto known = ids.find(resolution.path); known != ids.end() && entry(known->second).buffer)
        resolution.exists = true;
    if (resolution.exists)
        resolution.file = idOfUnsaved(resolution.path, resolution.path.parent());
    return resolution;
}

/// A file of the whole name wins over a column; a column's name may hold colons too.
Resolution Files::lookUp(FileId from, std::string_view written) {
    Resolution whole = findFile(from, written);
    std::optional<Resolution> likeliest;
    // The colon of a drive letter parts nothing.
    for (size_t colon = written.find(':', 2); !whole.exists && colon < written.size() - 1;
         colon = written.find(':', colon + 1)) {
        Resolution table = findFile(from, written.substr(0, colon));
        table.column = written.substr(colon + 1);
        table.mended += table.mended.empty() ? "" : written.substr(colon);
        if (table.exists && !entry(table.file).inMemory)
            return table;
        if (!likeliest && !table.path.extension().empty())
            likeliest = table;
    }
    return likeliest.value_or(whole);
}

const Resolution& Files::resolve(FileId from, std::string_view written) {
    Key key = mix(static_cast<Key>(from), hashBytes(written));
    auto it = lookups.find(key);
    if (it == lookups.end())
        it = lookups.emplace(key, Lookup{from, std::string(written), lookUp(from, written)}).first;
    return it->second.resolution;
}

const std::string& Files::suggest(FileId from, std::string_view written) {
    const std::string& column = resolve(from, written).column;
    std::optional<std::string>& suggestion = lookups.at(mix(static_cast<Key>(from), hashBytes(written))).suggestion;
    if (!suggestion) {
        std::string_view file = written.substr(0, written.size() - (column.empty() ? 0 : column.size() + 1));
        suggestion = suggestPath(folderOf(from), file, pathOf(from));
        *suggestion += suggestion->empty() ? "" : written.substr(file.size());
    }
    return *suggestion;
}

void Files::setBuffer(FileId id, SourcePtr buffer) {
    Entry& file = entry(id);
    // Opening or closing a buffer that is not on disk makes a file appear or vanish.
    if (!file.buffer != !buffer && diskStamp(file.path) == 0) {
        lookups.clear();
        currentGeneration++;
    }
    if (file.data || file.table)
        currentGeneration++;
    file.buffer = std::move(buffer);
    file.forget();
}

void Files::copyFrom(const Files& other) {
    *this = other;
    for (Entry& file : entries) {
        file.asked = false;
        if (file.table) // Its columns are read on demand, so it cannot be shared.
            file.table = std::make_shared<Table>(*file.table);
    }
}

void Files::forgetUnasked() {
    for (Entry& file : entries)
        if (!file.asked && !file.inMemory)
            file.forget();
    std::erase_if(lookups, [&](const auto& known) {
        const Resolution& found = known.second.resolution;
        return !found.exists || !entry(found.file).asked;
    });
    currentGeneration++;
}

bool Files::refresh(bool thorough) {
    bool changed = false;
    for (Entry& file : entries) {
        if (file.buffer || file.inMemory || !file.wasRead() || diskStamp(file.path) == file.stamp)
            continue;
        file.forget();
        changed = true;
    }
    // Each half-typed path leaves a lookup behind; those still in use come back when they are asked for.
    constexpr size_t mostFailures = 64;
    size_t failures = 0;
    if (thorough && !changed)
        for (const auto& [key, lookup] : lookups) {
            const Resolution& known = lookup.resolution;
            Resolution now = lookUp(lookup.from, lookup.written);
            changed = changed || now.path != known.path || now.exists != known.exists;
            failures += known.exists ? 0 : 1;
        }
    if (changed || failures > mostFailures) {
        lookups.clear();
        currentGeneration++;
    }
    return changed;
}

} // namespace gboml
