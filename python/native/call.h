// One call from Python. The interface is a handful of C functions that ctypes loads, so that one library serves every
// version of Python and cross-builds without Python's headers. Structure crosses as JSON, and numbers as arrays that
// neither side copies to text.
#pragma once

#include "compiler/driver/solving.h"
#include "compiler/output/json_writer.h"

#include <nlohmann/json.hpp>

namespace gboml::python {

/// What a call leaves behind for as long as Python holds on to it. Later calls take it as one of their subjects.
struct Handle {
    std::shared_ptr<OpenModel> model;
    std::shared_ptr<const CompiledModel> compiled;
    std::shared_ptr<Solver> solver;
    std::optional<std::stop_source> stop;

    std::string json;
    std::vector<std::shared_ptr<const void>> owners; ///< Of the arrays that `json` points at.
};

struct Call {
    /// Writes an array that Python sees in place. `owner` keeps it alive.
    template <class T>
    void writeArray(std::span<const T> items, std::shared_ptr<const void> owner) {
        json.beginObject().member("$type", (std::is_floating_point_v<T> ? "f" : "i") + std::to_string(sizeof(T)));
        json.member("address", reinterpret_cast<uintptr_t>(items.data())).member("length", items.size()).endObject();
        if (reply.owners.empty() || reply.owners.back() != owner)
            reply.owners.push_back(std::move(owner));
    }
    template <class T>
    void writeArray(std::vector<T> items) {
        auto owned = std::make_shared<const std::vector<T>>(std::move(items));
        writeArray(std::span(*owned), owned);
    }

    std::string text(const char* key) const { return arguments.value(key, ""); }
    Path path(const char* key) const { return Path(text(key)); }
    /// The array at the position that `position` holds.
    std::vector<double> array(const nlohmann::json& position) const;
    Settings settings() const;
    Host host() const;
    std::stop_token stop() const { return subjects.stop ? subjects.stop->get_token() : std::stop_token(); }
    /// Passes a line to Python, from any thread.
    void tell(std::string_view kind, std::string_view line) const;

    nlohmann::json arguments;
    std::vector<std::span<const double>> arrays;
    void (*listener)(const char* json);
    Handle subjects; ///< The members of all of them.
    Handle& reply;
    JsonWriter json; ///< Inside the reply's object.
};

using Operation = void(Call& call);

// models.cpp
Operation openModel, reopenModel, fingerprintModel, checkModel, compileModel, countModel, describeLayout, readMatrix,
    nameMatrix, exportModel;
// solves.cpp
Operation solve, evaluate, explain, differentiate, runSweep, writeResults, guardOutput;
/// Writes what a `Result` is made of, and takes the solution's arrays for that.
void writeSolution(Call& call, const CompiledModel& model, Solution& solution);
/// The inverse, for the call's model. Throws UsageError if that has changed since.
Solution solutionOf(const Call& call);
// runs.cpp
Operation checkSaving, saveResult, listSavedRuns, loadRun, removeSavedRun, compareSavedRuns;
// parts.cpp
Operation readParts, readSeries;

} // namespace gboml::python
