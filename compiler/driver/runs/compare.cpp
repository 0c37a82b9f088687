#include "compiler/driver/runs/compare.h"

#include "compiler/driver/open_model.h"
#include "compiler/driver/runs/line_diff.h"
#include "compiler/output/views/page.h"
#include "compiler/platform/disk.h"
#include "compiler/source/messages.h"

#include <algorithm>
#include <fmt/format.h>

namespace gboml {

namespace comparing {

namespace {

using Json = nlohmann::json;

/// The entries of two lists that have one path. The one that a list lacks is an empty object.
struct Pair {
    const Json* from;
    const Json* to;

    const Json& either() const { return to->empty() ? *from : *to; }
    Json change(const char* key) const {
        return {{"path", either().at("path")}, {"from", from->value(key, Json())}, {"to", to->value(key, Json())}};
    }
};

std::vector<Pair> pairsOf(const Json& before, const Json& after) {
    static const Json none = Json::object();
    std::map<std::string, size_t> positions;
    std::vector<Pair> pairs;
    for (const Json& entry : before) {
        positions[entry.at("path")] = pairs.size();
        pairs.push_back({&entry, &none});
    }
    for (const Json& entry : after)
        if (auto known = positions.find(entry.at("path")); known != positions.end())
            pairs[known->second].to = &entry;
        else
            pairs.push_back({&none, &entry});
    return pairs;
}

double numberOr0(const Json& json) {
    return json.is_number() ? json.get<double>() : 0;
}

double sizeOfChange(const Json& change) {
    return std::max(std::abs(numberOr0(change["to"]) - numberOr0(change["from"])),
                    numberOr0(change.value("shifted", Json())));
}

double shareOfChange(const Json& change) {
    return sizeOfChange(change) /
           (std::max(std::abs(numberOr0(change["from"])), std::abs(numberOr0(change["to"]))) + 1e-3);
}

/// Without what lies within the solvers' tolerance, and largest first.
Json ranked(std::vector<Json> changes, double (*size)(const Json&)) {
    std::erase_if(changes, [](const Json& change) { return shareOfChange(change) <= 1e-6; });
    std::ranges::stable_sort(changes, std::greater(), size);
    return changes;
}

std::vector<Json> figureChanges(const RunContent& a, const RunContent& b, const char* key) {
    std::vector<Json> changes;
    for (const Pair& pair : pairsOf(a.details.at(key), b.details.at(key))) {
        Json& change = changes.emplace_back(pair.change("value"));
        change["unit"] = pair.either().value("unit", "");
        if (!pair.either().contains("peak"))
            continue;
        change.update({{"peakFrom", pair.from->value("peak", Json())}, {"peakTo", pair.to->value("peak", Json())}});
        if (pair.from->value("size", Json()) != pair.to->value("size", Json()))
            continue;
        // Equal totals can hide a dispatch that has moved in time.
        double shifted = 0;
        size_t first = pair.from->at("first"), second = pair.to->at("first"), size = pair.to->at("size");
        for (size_t i = 0; i < size; ++i)
            shifted += std::abs(a.arrays[RunValues].at(first + i) - b.arrays[RunValues].at(second + i));
        change["shifted"] = shifted;
    }
    return changes;
}

Json valueOf(const Json& parameter) {
    if (parameter.empty())
        return nullptr;
    if (parameter.contains("value"))
        return parameter["value"].is_number() ? parameter["value"] : Json("not finite");
    std::string file = parameter.value("file", "");
    return fmt::format("{}, mean {}{}", counted(parameter.at("length"), "value"),
                       shortNumber(parameter.at("mean").is_number() ? parameter["mean"].get<double>() : NAN),
                       file.empty() || file.starts_with('<') ? "" : ", from " + file);
}

/// Those that were changed come before those that only follow from them.
Json parameterChanges(const Json& a, const Json& b) {
    std::vector<Json> changes;
    for (const Pair& pair : pairsOf(a.at("parameters"), b.at("parameters")))
        if (pair.from->value("hash", "") != pair.to->value("hash", ""))
            changes.push_back(
                {{"path", pair.either().at("path")},
                 {"from", valueOf(*pair.from)},
                 {"to", valueOf(*pair.to)},
                 {"derived", pair.from->value("definition", Json()) == pair.to->value("definition", Json()) &&
                                 !pair.either().contains("file")}});
    std::ranges::stable_partition(changes, [](const Json& change) { return change["derived"] == false; });
    return changes;
}

Json textChanges(const Json& a, const Json& b, const Path& model) {
    Json files = Json::array();
    auto add = [&](std::string_view name, const std::string& before, const std::string& after) {
        Json lines = Json::array();
        for (const ChangedLine& line : changedLines(before, after))
            lines.push_back({{"added", line.added}, {"line", line.line}, {"text", line.text}});
        if (!lines.empty())
            files.push_back({{"file", name}, {"lines", lines}});
    };
    add(model.name(), a.at("text"), b.at("text"));
    Json libraries = a.at("libraries");
    libraries.update(b.at("libraries"));
    for (const auto& [name, text] : libraries.items())
        add(name, a["libraries"].value(name, ""), b["libraries"].value(name, ""));
    auto addedTexts = [](const Json& details) {
        std::string all;
        for (const Json& addition : details.at("settings").at("additions"))
            all += addition.at("text").get<std::string>() + '\n';
        return all;
    };
    add("added blocks", addedTexts(a), addedTexts(b));
    return files;
}

Json settingsOf(const SavedRun& run, const Json& details) {
    const Json& settings = details.at("settings");
    std::vector<std::string> options;
    for (const Json& option : settings.at("solverOptions"))
        options.push_back(option.at(0).get<std::string>() + '=' + option.at(1).get<std::string>());
    auto joined = [](const std::vector<std::string>& parts) {
        return parts.empty() ? Json() : Json(fmt::format("{}", fmt::join(parts, "; ")));
    };
    Json list = Json::array();
    auto add = [&](const char* name, const Json& value) { list.push_back({{"path", name}, {"value", value}}); };
    add("model", run.model.name());
    add("horizon", run.horizon);
    add("overrides", joined(run.overrides));
    add("solver", run.solver);
    add("solver options", joined(options));
    add("time limit", settings.value("timeLimit", Json()));
    add("gap asked for", settings.value("gap", Json()));
    add("gbomlc", run.version);
    return list;
}

/// A comparison may be passed on, so it names no folder. Of the notes it keeps those on the model.
Json headOf(const SavedRun& run, const Json& details) {
    Json head = describeRun(run);
    head.update(
        {{"model", run.model.name()}, {"perUnit", details.value("perUnit", Json())}, {"notes", details.at("remarks")}});
    return head;
}

Json compare(const SavedRun& first, const SavedRun& second) {
    RunContent a = readRunContent(first), b = readRunContent(second);
    Json settings = Json::array(), before = settingsOf(first, a.details), after = settingsOf(second, b.details);
    for (const Pair& pair : pairsOf(before, after))
        if (*pair.from != *pair.to)
            settings.push_back(pair.change("value"));
    Json json{{"first", headOf(first, a.details)},
              {"second", headOf(second, b.details)},
              {"settings", settings},
              {"parameters", parameterChanges(a.details, b.details)},
              {"text", textChanges(a.details, b.details, second.model)}};
    for (std::string_view key : {"costs", "scalars", "series"})
        json[std::string(key)] =
            first.objective && second.objective
                ? ranked(figureChanges(a, b, std::string(key).c_str()), key == "costs" ? sizeOfChange : shareOfChange)
                : Json::array();
    return json;
}

} // namespace

} // namespace comparing

nlohmann::json compareRuns(const SavedRun& first, const SavedRun& second) {
    try {
        return comparing::compare(first, second);
    } catch (const nlohmann::json::exception&) {
        throw DiskError(fmt::format("the run {} or {} is damaged", quote(first.label()), quote(second.label())));
    }
}

void exportComparison(const SavedRun& first, const SavedRun& second, const Path& path) {
    if (path.extension() != ".html")
        throw UsageError("cannot tell the format of " + quote(path.native()) + "; a comparison is written as .html");
    for (const SavedRun* run : {&first, &second})
        (run->model.isAbsolute() ? currentInputsOf(run->model) : InputFiles()).refuseReplacing(path);
    writePage(Page::Sweep, {{"comparison", compareRuns(first, second)}}, path);
}

} // namespace gboml
