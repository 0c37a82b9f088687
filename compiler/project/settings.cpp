#include "compiler/project/settings.h"

#include "compiler/project/dates.h"
#include "compiler/source/messages.h"
#include "compiler/source/paths.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace gboml {

namespace {

using Json = nlohmann::json;

/// Remembers the key, so that the error can point at it.
struct KeyError : UsageError {
    KeyError(std::string key, const std::string& message) : UsageError(message), key(std::move(key)) {}
    std::string key;
};

void require(bool holds, const std::string& key, std::string_view what) {
    if (!holds)
        throw KeyError(key, fmt::format("{} must be {}", quote(key), what));
}

double numberIn(const std::string& key, const Json& value, double least, double greatest, bool whole,
                std::string_view what) {
    double number = value.is_number() ? value.get<double>() : NAN;
    require(number >= least && number <= greatest && (!whole || number == std::floor(number)), key, what);
    return number;
}

auto membersOf(const std::string& key, const Json& value) {
    require(value.is_object(), key, "an object");
    return value.items();
}

std::string valueText(const std::string& key, const Json& value) {
    if (value.is_string())
        return value.get<std::string>();
    bool numbers =
        value.is_array() && std::all_of(value.begin(), value.end(), [](const Json& j) { return j.is_number(); });
    require(value.is_number() || (numbers && !value.empty()), key,
            "a number, a list of numbers, an expression or `@file`");
    std::string text = value.dump();
    return numbers ? "{" + text.substr(1, text.size() - 2) + "}" : text;
}

void readSeverity(Settings& settings, const std::string& name, const Json& value) {
    Nearest nearest(name);
    for (const CodeInfo& info : allCodes()) {
        nearest.consider(info.name);
        if (info.name != name)
            continue;
        for (Severity severity : {Severity::Error, Severity::Warning, Severity::Hint, Severity::Off})
            if (value == severityName(severity)) {
                require(info.severity != Severity::Error || severity == Severity::Error, name,
                        "`error`: a model with this fault has no meaning");
                settings.severities[info.code] = severity;
                return;
            }
        require(false, name, "`error`, `warning`, `hint` or `off`");
    }
    throw KeyError(name, "there is no diagnostic " + quote(name) + nearest.hint());
}

void readMember(Settings& settings, const std::string& key, const Json& value, const Path& folder) {
    if (key == "horizon") {
        settings.horizon =
            static_cast<int64_t>(numberIn(key, value, 0, maxIndex, true, "a whole number from 0 to 1e15"));
    } else if (key == "lenient") {
        require(value.is_boolean(), key, "true or false");
        settings.lenient = value.get<bool>();
    } else if (key == "set") {
        for (const auto& [path, given] : membersOf(key, value))
            settings.set.push_back({path, valueText(path, given), folder});
    } else if (key == "drop") {
        require(value.is_array() &&
                    std::all_of(value.begin(), value.end(), [](const Json& j) { return j.is_string(); }),
                key, "a list of paths such as `HUB.PV`");
        for (const Json& path : value)
            settings.drop.push_back({path.get<std::string>()});
    } else if (key == "solver") {
        require(value == "auto" || value == "cbc" || value == "highs" || value == "gurobi" || value == "cplex" ||
                    value == "xpress" || value == "ipm",
                key, "`auto`, `cbc`, `highs`, `gurobi`, `cplex`, `xpress` or `ipm`");
        settings.solver = value.get<std::string>();
    } else if (key == "timeLimit") {
        settings.timeLimit = numberIn(key, value, 1e-9, 1e9, false, "a positive number of seconds");
    } else if (key == "gap") {
        settings.gap = numberIn(key, value, 0, 1e9, false, "a number of at least 0");
    } else if (key == "threads") {
        settings.threads = static_cast<int>(numberIn(key, value, 1, 1024, true, "a whole number from 1 to 1024"));
    } else if (key == "solverOptions") {
        for (const auto& [name, given] : membersOf(key, value)) {
            require(given.is_primitive() && !given.is_null(), name, "a number, a string, true or false");
            settings.solverOptions.emplace_back(name, given.is_string() ? given.get<std::string>() : given.dump());
        }
    } else if (key == "per") {
        require(value.is_string(), key, "a path such as `TOWN.demand`, or `TOWN.demand*0.001 MWh`");
        settings.presentation.per = value.get<std::string>();
    } else if (key == "start") {
        settings.presentation.start = value.is_string() ? parseDate(value.get<std::string>()) : std::nullopt;
        require(settings.presentation.start.has_value(), key, "a date such as `2015-01-01` or `2015-01-01T06:00`");
    } else if (key == "stepHours") {
        settings.presentation.stepHours = numberIn(key, value, 1e-4, 1e5, false, "a positive number of hours");
    } else if (key == "runsMegabytes") {
        settings.runsMegabytes = numberIn(key, value, 0, 1e9, false, "a number of at least 0");
    } else if (key == "entries") {
        require(value.is_array(), key, "a list of paths");
        for (const Json& path : value) {
            require(path.is_string(), key, "a list of paths");
            FoundPath found = findPath(folder, path.get<std::string>());
            if (!found.exists)
                throw KeyError(path.get<std::string>(),
                               "the entry model " + quote(found.path.native()) + " does not exist");
            settings.entries.push_back(found.path);
        }
    } else if (key == "severities") {
        for (const auto& [name, given] : membersOf(key, value))
            readSeverity(settings, name, given);
    } else if (key == "limits") {
        for (const auto& [name, given] : membersOf(key, value))
            settings.setLimit(name, given.is_number() ? given.get<double>() : NAN);
    } else if (key != "$schema") {
        Nearest nearest(key);
        for (const char* known :
             {"horizon", "lenient", "set", "drop", "solver", "timeLimit", "gap", "threads", "solverOptions", "per",
              "start", "stepHours", "runsMegabytes", "entries", "severities", "limits"})
            nearest.consider(known);
        throw KeyError(key, "unknown setting " + quote(key) + nearest.hint());
    }
}

Settings readObject(const Json& json, const Path& folder) {
    if (!json.is_object())
        throw KeyError("", "the settings must be a JSON object");
    Settings settings;
    for (const auto& [key, value] : json.items())
        if (!value.is_null())
            readMember(settings, key, value, folder);
    return settings;
}

template <class T>
void takeOver(std::optional<T>& weaker, const std::optional<T>& stronger) {
    weaker = stronger ? stronger : weaker;
}

} // namespace

void Presentation::overlay(const Presentation& stronger) {
    takeOver(per, stronger.per);
    takeOver(start, stronger.start);
    takeOver(stepHours, stronger.stepHours);
}

void Settings::overlay(const Settings& stronger) {
    // Options are written for one solver, and another would refuse them.
    if (solver && stronger.solver && *solver != *stronger.solver)
        solverOptions.clear();
    takeOver(horizon, stronger.horizon);
    takeOver(lenient, stronger.lenient);
    takeOver(solver, stronger.solver);
    takeOver(timeLimit, stronger.timeLimit);
    takeOver(gap, stronger.gap);
    takeOver(threads, stronger.threads);
    takeOver(runsMegabytes, stronger.runsMegabytes);
    presentation.overlay(stronger.presentation);
    for (const Assignment& assignment : stronger.set) {
        std::erase_if(set, [&](const Assignment& old) { return old.path == assignment.path; });
        set.push_back(assignment);
    }
    for (const Drop& dropped : stronger.drop) {
        std::erase_if(drop, [&](const Drop& old) { return old.path == dropped.path; });
        drop.push_back(dropped);
    }
    additions.insert(additions.end(), stronger.additions.begin(), stronger.additions.end());
    for (const auto& option : stronger.solverOptions) {
        std::erase_if(solverOptions, [&](const auto& old) { return old.first == option.first; });
        solverOptions.push_back(option);
    }
    for (const auto& [code, severity] : stronger.severities)
        severities[code] = severity;
    for (const auto& [name, value] : stronger.limits)
        limits[name] = value;
}

bool Settings::names(const std::string& path) const {
    return std::ranges::count(set, path, &Assignment::path) + std::ranges::count(drop, path, &Drop::path) > 0;
}

void Settings::setLimit(const std::string& name, double value) {
    if (name != "matrix" && name != "work" && name != "instances")
        throw KeyError(name, "unknown limit " + quote(name) + "; there are `matrix`, `work` and `instances`");
    require(value >= 1 && value <= (name == "work" ? maxIndex : Limits::largestMatrix), name,
            name == "work" ? "a number from 1 to 1e15" : "a number from 1 to 2e9");
    limits[name] = static_cast<int64_t>(value);
}

Limits Settings::effectiveLimits() const {
    Limits result;
    for (const auto& [name, value] : limits)
        (name == "matrix" ? result.matrix : name == "work" ? result.work : result.instances) = value;
    return result;
}

Settings settingsFromJson(std::string_view json, const Path& folder) {
    return readObject(Json::parse(json, nullptr, false), folder);
}

SettingsFile readSettings(const SourcePtr& source, const Path& folder) {
    auto fault = [&](size_t at, size_t length, const std::string& message) {
        at = std::min(at, source->text.size());
        Span span{static_cast<uint32_t>(at), static_cast<uint32_t>(std::min(at + length, source->text.size()))};
        return SettingsFile{{}, Diagnostic(Code::BadSettings, {source, span}, message)};
    };
    try {
        SettingsFile file{readObject(Json::parse(source->text, nullptr, true, true), folder)};
        for (Assignment& assignment : file.settings.set) {
            assignment.stored = true;
            assignment.optional = file.settings.entries.size() > 1;
        }
        for (Drop& dropped : file.settings.drop)
            dropped = {dropped.path, true, file.settings.entries.size() > 1};
        return file;
    } catch (const Json::parse_error& error) {
        std::string_view what = error.what();
        return fault(error.byte > 0 ? error.byte - 1 : 0, 1,
                     fmt::format("this is not valid JSON{}", what.substr(what.find(": "))));
    } catch (const Json::exception&) {
        return fault(0, 1, "a number is too large");
    } catch (const KeyError& error) {
        size_t at = source->text.find('"' + error.key + '"');
        return at == std::string::npos ? fault(0, 1, error.what()) : fault(at, error.key.size() + 2, error.what());
    }
}

} // namespace gboml
