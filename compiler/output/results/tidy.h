#pragma once

#include "compiler/output/results/results.h"

namespace gboml {

/// The rows that one variable, parameter, objective or detail has in the tidy table, which has one for each value.
struct TidySeries {
    std::string element;
    std::string name;
    std::string kind;
    std::string unit;
    size_t size = 0;
    std::function<double(size_t)> value;
    std::function<int64_t(size_t)> index; ///< Empty for a scalar.
    bool timed = false;                   ///< Its index counts steps of the horizon, which has a start.
};

std::vector<TidySeries> tidySeries(const Results& results);

/// When a step begins, in seconds since 1970.
int64_t timeOfStep(const Presentation& presentation, int64_t step);

// Both throw DiskError.
void writeTidyCsv(const Results& results, const Path& path);
void writeParquet(const Results& results, const Path& path);

} // namespace gboml
