#include "compiler/driver/runs/run_file.h"

#include "compiler/driver/runs/numbers.h"
#include "compiler/platform/disk.h"
#include "compiler/project/dates.h"
#include "compiler/source/hash.h"
#include "compiler/source/paths.h"

#include <array>
#include <fmt/core.h>
#include <sstream>

namespace gboml {

namespace {

constexpr int runFormat = 1;
constexpr std::string_view runMagic = "gbomlc-run";

using RunParts = std::array<std::string, 3>;

std::string damageOf(const Path& file) {
    return fmt::format("the run {} is damaged", displayPath(file));
}

/// The first `count` of summary, details and numbers.
RunParts readParts(const Path& file, size_t count) {
    auto read = [&](size_t size) {
        try {
            return readDiskFile(file, size, true);
        } catch (const DiskError& error) {
            throw DiskError(fmt::format("cannot read the run {}: {}", displayPath(file), error.what()));
        }
    };
    constexpr size_t longestLine = 256;
    std::string bytes = read(longestLine);
    size_t at = bytes.find('\n');
    std::istringstream line(bytes.substr(0, at));
    std::string magic;
    int format = 0;
    if (line >> magic >> format && magic == runMagic && format > runFormat)
        throw DiskError(
            fmt::format("the run {} has format {}, and this gbomlc knows format {}; read it with a newer one",
                        displayPath(file), format, runFormat));
    std::array<uint64_t, 3> sizes{}, checksums{};
    uint64_t total = ++at, wanted = 0, actual = fileSize(file);
    for (size_t i = 0; i < sizes.size(); ++i) {
        line >> sizes[i] >> checksums[i];
        total += std::min(sizes[i], actual);
        wanted = i < count ? total : wanted;
    }
    // A file that was cut short still has a summary, by which it can be found and removed.
    if (!line || at == 0 || magic != runMagic || format != runFormat || (count > 1 && total != actual))
        throw DiskError(damageOf(file));
    bytes = read(wanted);
    RunParts parts;
    for (size_t i = 0; i < count; at += sizes[i++]) {
        if (at <= bytes.size())
            parts[i] = bytes.substr(at, sizes[i]);
        if (at > bytes.size() || hashBytes(parts[i]) != checksums[i])
            throw DiskError(damageOf(file));
    }
    return parts;
}

void writeParts(const Path& path, const std::array<std::string_view, 3>& parts) {
    AtomicFile file(path);
    file.write(fmt::format("{} {}", runMagic, runFormat));
    for (std::string_view part : parts)
        file.write(fmt::format(" {} {}", part.size(), hashBytes(part)));
    file.write("\n");
    for (std::string_view part : parts)
        file.write(part);
    file.commit();
}

std::string lineOf(const nlohmann::json& json) {
    return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

nlohmann::json summaryOf(const SavedRun& run) {
    auto number = [](std::optional<double> value) { return value ? nlohmann::json(*value) : nlohmann::json(); };
    return {{"name", run.name},
            {"model", (run.model.isAbsolute() ? run.model.relativeTo(run.file.parent()) : run.model).text()},
            {"onDisk", run.model.isAbsolute()},
            {"time", run.time},
            {"version", run.version},
            {"status", run.status},
            {"objective", number(run.objective)},
            {"bound", number(run.bound)},
            {"gap", number(run.gap)},
            {"solver", run.solver},
            {"seconds", run.seconds},
            {"horizon", run.horizon},
            {"overrides", run.overrides},
            {"notes", run.notes},
            {"error", run.error}};
}

} // namespace

void failAsDamaged(const SavedRun& run) {
    throw DiskError(damageOf(run.file));
}

nlohmann::json describeRun(const SavedRun& run) {
    nlohmann::json json = summaryOf(run);
    json.erase("onDisk");
    std::string time = formatDate(run.time / 1000) + 'Z';
    time[time.find(' ')] = 'T';
    json.update({{"id", run.id},
                 {"model", displayPath(run.model)},
                 {"time", time},
                 {"superseded", run.superseded},
                 {"bytes", fileSize(run.file)}});
    return json;
}

SavedRun readRunSummary(const Path& file) {
    SavedRun run{file, std::string(file.stem())};
    try {
        nlohmann::json json = nlohmann::json::parse(readParts(file, 1)[0]);
        auto number = [&](const char* key) {
            return json.at(key).is_null() ? std::nullopt : std::optional(json[key].get<double>());
        };
        run.model = Path(json.at("model").get<std::string>());
        if (json.at("onDisk").get<bool>())
            run.model = (file.parent() / run.model).normal();
        run.objective = number("objective");
        run.bound = number("bound");
        run.gap = number("gap");
        json.at("name").get_to(run.name);
        json.at("time").get_to(run.time);
        json.at("version").get_to(run.version);
        json.at("status").get_to(run.status);
        json.at("solver").get_to(run.solver);
        json.at("seconds").get_to(run.seconds);
        json.at("horizon").get_to(run.horizon);
        json.at("overrides").get_to(run.overrides);
        json.at("notes").get_to(run.notes);
        json.at("error").get_to(run.error);
        return run;
    } catch (const DiskError& error) {
        return {.file = file, .id = run.id, .fault = error.what()};
    } catch (const nlohmann::json::exception&) {
        return {.file = file, .id = run.id, .fault = damageOf(file)};
    }
}

RunContent readRunContent(const SavedRun& run, bool withArrays) {
    RunParts parts = readParts(run.file, withArrays ? 3 : 2);
    RunContent content{nlohmann::json::parse(parts[1], nullptr, false)};
    for (std::string_view numbers = parts[2]; !numbers.empty();) {
        std::optional<std::vector<double>> array = unpackNumbers(numbers);
        if (!array)
            failAsDamaged(run);
        content.arrays.push_back(std::move(*array));
    }
    if (!content.details.is_object() || (withArrays && content.arrays.size() < RunData))
        failAsDamaged(run);
    return content;
}

void writeRunFile(const SavedRun& run, const nlohmann::json& details, std::string_view numbers) {
    writeParts(run.file, {lineOf(summaryOf(run)), lineOf(details), numbers});
}

void rewriteRunSummary(const SavedRun& run) {
    RunParts parts = readParts(run.file, 3);
    writeParts(run.file, {lineOf(summaryOf(run)), parts[1], parts[2]});
}

} // namespace gboml
