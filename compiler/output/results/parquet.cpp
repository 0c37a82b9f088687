// The tidy table as an uncompressed Parquet file. Arrow's library is larger than all of gbomlc, and this needs little
// of the format: texts in dictionaries, plain numbers, and one page to a column chunk. The numbers of fields and
// enumerators are those of parquet.thrift.

#include "compiler/output/results/thrift.h"
#include "compiler/output/results/tidy.h"
#include "compiler/platform/disk.h"

#include <algorithm>
#include <bit>
#include <fmt/format.h>

namespace gboml {

namespace parquet {

namespace {

constexpr size_t groupRows = size_t{1} << 18;
enum Physical : uint8_t { Int64 = 2, Double = 5, Bytes = 6 };
enum Coding : uint8_t { Plain = 0, Runs = 3, DictionaryRuns = 8 };

struct Column {
    std::string_view name;
    Physical type;
    bool optional = false;
    std::string TidySeries::*text = nullptr;
};

/// The rows of one series within one row group.
struct Slice {
    const TidySeries* series;
    size_t first, count;
};

struct Chunk {
    int64_t start, dataStart, end;
};

struct Group {
    int64_t rows = 0;
    std::vector<Chunk> chunks;
};

template <class T>
void appendRaw(std::string& out, T value) {
    static_assert(std::endian::native == std::endian::little);
    out.append(reinterpret_cast<const char*>(&value), sizeof value);
}

class Writer {
public:
    Writer(const Results& results, const Path& path) : results(results), file(path) {
        if (!results.presentation.start)
            std::erase_if(columns, [](const Column& column) { return column.name == "time"; });
    }

    void run() {
        write("PAR1");
        std::vector<TidySeries> all = tidySeries(results);
        for (const TidySeries& series : all)
            for (size_t first = 0; first < series.size; first += slices.back().count) {
                if (rows == groupRows)
                    writeGroup();
                slices.push_back({&series, first, std::min(series.size - first, groupRows - rows)});
                rows += slices.back().count;
            }
        if (rows > 0)
            writeGroup();
        std::string footer = metadata();
        appendRaw(footer, static_cast<uint32_t>(footer.size()));
        write(footer + "PAR1");
        file.commit();
    }

private:
    void write(std::string_view bytes) {
        file.write(bytes);
        offset += std::ssize(bytes);
    }

    void writePage(const std::string& body, size_t count, bool isDictionary, Coding coding) {
        ThriftWriter header;
        header.int32(1, isDictionary ? 2 : 0).int32(2, std::ssize(body)).int32(3, std::ssize(body));
        header.begin(isDictionary ? 7 : 5).int32(1, static_cast<int64_t>(count)).int32(2, coding);
        if (!isDictionary)
            header.int32(3, Runs).int32(4, Runs);
        write(header.end().end().bytes);
        write(body);
    }

    void writeGroup() {
        Group& group = groups.emplace_back(Group{static_cast<int64_t>(rows)});
        for (const Column& column : columns) {
            int64_t start = offset;
            std::string body = column.text ? writeDictionary(column) : numbersOf(column);
            int64_t dataStart = offset;
            writePage(body, rows, false, column.text ? DictionaryRuns : Plain);
            group.chunks.push_back({start, dataStart, offset});
        }
        slices.clear();
        rows = 0;
    }

    /// Returns the data page: one run of 24-bit positions for each slice.
    std::string writeDictionary(const Column& column) {
        std::map<std::string_view, uint32_t> positions;
        std::string dictionary, page(1, 24);
        for (const Slice& slice : slices) {
            const std::string& text = slice.series->*column.text;
            auto [entry, added] = positions.try_emplace(text, positions.size());
            if (added) {
                appendRaw(dictionary, static_cast<uint32_t>(text.size()));
                dictionary += text;
            }
            appendVarint(page, slice.count << 1);
            appendRaw(page, entry->second);
            page.pop_back();
        }
        writePage(dictionary, positions.size(), true, Plain);
        return page;
    }

    std::string numbersOf(const Column& column) const {
        std::string levels, numbers;
        bool isTime = column.name == "time";
        for (const auto& [series, first, count] : slices) {
            bool present = !column.optional || (isTime ? series->timed : static_cast<bool>(series->index));
            appendVarint(levels, count << 1);
            levels += present ? '\1' : '\0';
            for (size_t i = first; present && i < first + count; ++i)
                if (column.type == Double)
                    appendRaw(numbers, series->value(i));
                else
                    appendRaw(numbers,
                              isTime ? 1000 * timeOfStep(results.presentation, series->index(i)) : series->index(i));
        }
        if (!column.optional)
            return numbers;
        std::string page;
        appendRaw(page, static_cast<uint32_t>(levels.size()));
        return page + levels + numbers;
    }

    void describeSchema(ThriftWriter& out) const {
        out.list(2, ThriftWriter::Struct, columns.size() + 1);
        out.beginItem().text(4, "results").int32(5, std::ssize(columns)).end();
        for (const Column& column : columns) {
            out.beginItem().int32(1, column.type).int32(3, column.optional ? 1 : 0).text(4, column.name);
            if (column.text)
                out.int32(6, 0).begin(10).begin(1).end().end(); // UTF-8.
            if (column.name == "time")
                out.begin(10).begin(8).no(1).begin(2).begin(1).end().end().end().end(); // Milliseconds, in no zone.
            out.end();
        }
    }

    void describeGroup(ThriftWriter& out, const Group& group) const {
        out.beginItem().list(1, ThriftWriter::Struct, columns.size());
        for (size_t i = 0; i < columns.size(); ++i) {
            auto [start, dataStart, end] = group.chunks[i];
            out.beginItem().int64(2, start).begin(3).int32(1, columns[i].type);
            out.list(2, ThriftWriter::Int32, columns[i].text ? 3 : 2).item(Plain).item(Runs);
            if (columns[i].text)
                out.item(DictionaryRuns);
            out.list(3, ThriftWriter::Binary, 1).item(columns[i].name).int32(4, 0).int64(5, group.rows);
            out.int64(6, end - start).int64(7, end - start).int64(9, dataStart);
            if (columns[i].text)
                out.int64(11, start);
            out.end().end();
        }
        out.int64(2, group.chunks.back().end - group.chunks.front().start).int64(3, group.rows).end();
    }

    std::string metadata() const {
        ThriftWriter out;
        describeSchema(out.int32(1, 1));
        int64_t total = 0;
        for (const Group& group : groups)
            total += group.rows;
        out.int64(3, total).list(4, ThriftWriter::Struct, groups.size());
        for (const Group& group : groups)
            describeGroup(out, group);
        const Solution& solution = results.solution;
        const std::pair<std::string_view, std::string> facts[] = {
            {"status", std::string(statusName(solution.status))},
            {"objective", fmt::format("{}", solution.objective.value_or(NAN))},
            {"solver", solution.solver},
            {"horizon", std::to_string(results.compiled.model->horizon.value_or(0))},
            {"overrides", fmt::format("{}", fmt::join(results.overrides, "; "))},
            {"notes", fmt::format("{}", fmt::join(solution.notes, "; "))}};
        out.list(5, ThriftWriter::Struct, std::size(facts));
        for (const auto& [key, value] : facts)
            out.beginItem().text(1, key).text(2, value).end();
        return out.text(6, "gbomlc version " GBOMLC_VERSION).end().bytes;
    }

    const Results& results;
    AtomicFile file;
    std::vector<Column> columns{{"element", Bytes, false, &TidySeries::element},
                                {"name", Bytes, false, &TidySeries::name},
                                {"kind", Bytes, false, &TidySeries::kind},
                                {"unit", Bytes, false, &TidySeries::unit},
                                {"index", Int64, true},
                                {"time", Int64, true},
                                {"value", Double}};
    std::vector<Group> groups;
    std::vector<Slice> slices;
    size_t rows = 0;
    int64_t offset = 0;
};

} // namespace

} // namespace parquet

void writeParquet(const Results& results, const Path& path) {
    parquet::Writer(results, path).run();
}

} // namespace gboml
