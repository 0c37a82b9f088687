#include "compiler/source/files.h"

#include "compiler/platform/disk.h"
#include "compiler/source/data_reader.h"
#include "compiler/source/limits.h"

namespace gboml {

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

DecodedText Files::load(Entry& file, size_t limit) {
    if (!file.text && !file.data)
        file.stamp = diskStamp(file.path);
    reads++;
    try {
        return decodeText(readDiskFile(file.path, limit));
    } catch (const DiskError& error) {
        return {{}, Encoding::Utf8, error.what()};
    }
}

const ModelText& Files::text(FileId id) {
    Entry& file = entry(id);
    if (file.text)
        return *file.text;
    if (file.buffer)
        return file.text.emplace(ModelText{file.buffer});
    DecodedText decoded = load(file, maxModelBytes);
    auto source = std::make_shared<SourceText>(id, file.path, std::move(decoded.text), decoded.encoding);
    return file.text.emplace(ModelText{source, decoded.fault});
}

const DataFile& Files::data(FileId id) {
    Entry& file = entry(id);
    if (file.data)
        return *file.data;
    DecodedText decoded = file.buffer ? DecodedText{} : load(file, maxDataBytes);
    DataReading reading = readData(file.buffer ? file.buffer->text : decoded.text);
    DataFile data{reading.series, decoded.fault};
    if (!reading.faults.empty()) {
        SourcePtr source = file.buffer ? file.buffer : std::make_shared<SourceText>(id, file.path, decoded.text);
        for (DataFault& fault : reading.faults)
            data.diagnostics.emplace_back(fault.code, Location{source, fault.span}, std::move(fault.message));
    } else if (!data.series && data.fault.empty()) {
        data.fault = "it is empty";
    }
    return file.data.emplace(std::move(data));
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
        if ((file.text || file.data) && file.path.isAbsolute())
            paths.push_back(file.path);
    return paths;
}

Resolution Files::lookUp(FileId from, std::string_view written) {
    if (auto known = ids.find(Path(written)); known != ids.end() && entry(known->second).inMemory)
        return {{known->first, "", "", true}, known->second};
    Resolution resolution{findPath(folderOf(from), written)};
    if (auto known = ids.find(resolution.path); known != ids.end() && entry(known->second).buffer)
        resolution.exists = true;
    if (resolution.exists)
        resolution.file = idOfUnsaved(resolution.path, resolution.path.parent());
    return resolution;
}

const Resolution& Files::resolve(FileId from, std::string_view written) {
    Key key = mix(static_cast<Key>(from), hashBytes(written));
    auto it = lookups.find(key);
    if (it == lookups.end())
        it = lookups.emplace(key, Lookup{from, std::string(written), lookUp(from, written)}).first;
    return it->second.resolution;
}

const std::string& Files::suggest(FileId from, std::string_view written) {
    resolve(from, written);
    std::optional<std::string>& suggestion = lookups.at(mix(static_cast<Key>(from), hashBytes(written))).suggestion;
    return suggestion ? *suggestion : suggestion.emplace(suggestPath(folderOf(from), written, pathOf(from)));
}

void Files::setBuffer(FileId id, SourcePtr buffer) {
    Entry& file = entry(id);
    // Opening or closing a buffer that is not on disk makes a file appear or vanish.
    if (!file.buffer != !buffer && diskStamp(file.path) == 0) {
        lookups.clear();
        currentGeneration++;
    }
    if (file.data)
        currentGeneration++;
    file.buffer = std::move(buffer);
    file.text.reset();
    file.data.reset();
}

bool Files::refresh(bool thorough) {
    bool changed = false;
    for (Entry& file : entries) {
        if (file.buffer || file.inMemory || (!file.text && !file.data) || diskStamp(file.path) == file.stamp)
            continue;
        file.text.reset();
        file.data.reset();
        changed = true;
    }
    // Each half-typed path leaves a lookup behind; those still in use come back when they are asked for.
    constexpr size_t mostFailures = 64;
    size_t failures = 0;
    if (thorough && !changed)
        for (const auto& [key, lookup] : lookups) {
            const Resolution& known = lookup.resolution;
            bool buffered = known.exists && entry(known.file).buffer;
            FoundPath now = findPath(folderOf(lookup.from), lookup.written);
            changed = changed || now.path != known.path || (now.exists != known.exists && !buffered);
            failures += known.exists ? 0 : 1;
        }
    if (changed || failures > mostFailures) {
        lookups.clear();
        currentGeneration++;
    }
    return changed;
}

} // namespace gboml
