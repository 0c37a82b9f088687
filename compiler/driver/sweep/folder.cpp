#include "compiler/driver/sweep/folder.h"

#include "compiler/platform/disk.h"
#include "compiler/platform/system.h"
#include "compiler/project/settings.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace gboml::sweep {

namespace {

using Json = nlohmann::json;

constexpr int formatVersion = 1;
constexpr size_t longestStem = 100;

/// Names that are not file names everywhere are cut down, and told apart by a hash.
std::string stemOf(const std::string& scenario) {
    std::string stem = scenario.substr(0, longestStem);
    auto isUnsafe = [](unsigned char c) { return !std::isalnum(c) && c != '_' && c != '-' && c != '.' && c != '='; };
    std::ranges::replace_if(stem, isUnsafe, '_');
    for (size_t i = 0; i < stem.size() && (stem[i] == '.' || stem[i] == '-' || stem[i] == '='); ++i)
        stem[i] = '_';
    // Windows takes `con.json` for the console.
    std::string first = lowered(stem.substr(0, stem.find('.')));
    if (onWindows &&
        (first == "con" || first == "prn" || first == "aux" || first == "nul" ||
         (first.size() == 4 && (first.starts_with("com") || first.starts_with("lpt")) && std::isdigit(first[3]))))
        stem.insert(0, "_");
    return stem == scenario ? stem : fmt::format("{}~{:016x}", stem, hashBytes(scenario));
}

std::string recordFile(const std::string& scenario) {
    return "state/" + stemOf(scenario) + ".record";
}

std::string batchFile(const std::string& name) {
    return "state/" + name + ".batch";
}

/// Throws DiskError or Json::exception.
Json readJson(const Path& path) {
    return Json::parse(readDiskFile(path, size_t{1} << 28));
}

std::string dump(const Json& json) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

} // namespace

SweepFolder::SweepFolder(const Path& path) : root(path) {
    createFolder(root);
    if (diskStamp(pathOf("sweep.json")) == 0) {
        write("sweep.json", dump({{"format", formatVersion}}));
    } else {
        Json format;
        try {
            format = readJson(pathOf("sweep.json")).at("format");
        } catch (const Json::exception&) {
            throw UsageError(
                fmt::format("{} was not written by a sweep; choose another folder", pathOf("sweep.json").native()));
        }
        if (format != formatVersion)
            throw UsageError(
                fmt::format("{} holds a sweep of format {}, and this gbomlc knows format {}; choose another folder",
                            path.native(), format.dump(), formatVersion));
    }
    createFolder(root / "results");
    createFolder(root / "state");
}

std::string SweepFolder::resultFile(const std::string& scenario) {
    return "results/" + stemOf(scenario) + ".json";
}

std::vector<std::string> SweepFolder::filesFor(const ScenarioTable& table) {
    std::vector<std::string> files{"sweep.json", "summary.csv", "summary.html"};
    for (const Scenario& scenario : table.scenarios)
        files.insert(files.end(), {resultFile(scenario.name), recordFile(scenario.name)});
    return files;
}

std::optional<ScenarioResult> SweepFolder::load(const std::string& scenario, Key fingerprint) const {
    try {
        Json record = readJson(pathOf(recordFile(scenario)));
        if (record.at("fingerprint") != fingerprint ||
            record.at("resultSize") != fileSize(pathOf(resultFile(scenario))))
            return std::nullopt;
        auto number = [](const Json& json) {
            return json.is_null() ? std::nullopt : std::optional(json.get<double>());
        };
        return ScenarioResult{.fingerprint = fingerprint,
                              .status = record.at("status"),
                              .objective = number(record.at("objective")),
                              .costs = record.at("costs").get<NamedValues>(),
                              .scalars = record.at("scalars").get<NamedValues>(),
                              .solver = record.at("solver"),
                              .message = record.at("message"),
                              .seconds = record.at("seconds"),
                              .warmStarted = record.at("warmStarted"),
                              .integer = record.contains("gap"),
                              .bound = number(record.value("bound", Json())),
                              .gap = number(record.value("gap", Json())),
                              .totals = record.value("totals", NamedValues())};
    } catch (const DiskError&) {
        return std::nullopt;
    } catch (const Json::exception&) {
        return std::nullopt;
    }
}

void SweepFolder::forget(const std::string& scenario) const {
    removeFile(pathOf(recordFile(scenario)));
    removeFile(pathOf(resultFile(scenario)));
}

void SweepFolder::store(const std::string& scenario, const ScenarioResult& result) const {
    Json record{{"fingerprint", result.fingerprint},
                {"resultSize", fileSize(pathOf(resultFile(scenario)))},
                {"status", result.status},
                {"objective", result.objective ? Json(*result.objective) : Json()},
                {"costs", result.costs},
                {"scalars", result.scalars},
                {"totals", result.totals},
                {"solver", result.solver},
                {"message", result.message},
                {"seconds", result.seconds},
                {"warmStarted", result.warmStarted}};
    if (result.integer)
        record.update({{"bound", result.bound.value_or(NAN)}, {"gap", result.gap.value_or(NAN)}});
    write(recordFile(scenario), dump(record));
}

std::vector<Batch> SweepFolder::batches() const {
    std::vector<Batch> found;
    for (const FolderEntry& entry : listFolder(root / "state"))
        if (Path file(entry.name); file.extension() == ".batch")
            found.push_back(batch(std::string(file.stem())));
    return found;
}

Batch SweepFolder::batch(const std::string& name) const {
    try {
        Json json = readJson(pathOf(batchFile(name)));
        Batch result{.name = name, .table = {.paths = json.at("paths").get<std::vector<std::string>>()}};
        result.clusters = json.value("clusters", "");
        for (const Json& task : json.at("tasks")) {
            result.table.scenarios.push_back(
                {task.at("name"), task.at("values").get<std::vector<std::string>>(), task.at("origin")});
            result.table.scenarios.back().values.resize(result.table.paths.size());
            result.fingerprints.push_back(task.at("fingerprint"));
        }
        return result;
    } catch (const std::exception& error) {
        throw DiskError(fmt::format("cannot read {}: {}", pathOf(batchFile(name)).native(), error.what()));
    }
}

void SweepFolder::storeBatch(const Batch& batch) const {
    Json tasks = Json::array();
    for (size_t i = 0; i < batch.fingerprints.size(); ++i) {
        const Scenario& scenario = batch.table.scenarios[i];
        tasks.push_back({{"name", scenario.name},
                         {"values", scenario.values},
                         {"origin", scenario.origin},
                         {"fingerprint", batch.fingerprints[i]}});
    }
    Json json{{"paths", batch.table.paths}, {"tasks", tasks}};
    if (!batch.clusters.empty())
        json["clusters"] = batch.clusters;
    write(batchFile(batch.name), dump(json));
}

void SweepFolder::forgetBatch(const std::string& name) const {
    removeFile(pathOf(batchFile(name)));
}

void SweepFolder::write(const std::string& relative, std::string_view text) const {
    createFolder((root / relative).parent());
    AtomicFile file(pathOf(relative));
    file.write(text);
    file.commit();
}

} // namespace gboml::sweep
